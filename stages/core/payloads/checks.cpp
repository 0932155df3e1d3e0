#include "core/payloads/checks.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/numerics/limits.hpp"
#include "jetflow/conditions.hpp"
#include "jetflow/frames.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/nullspace.hpp"
#include "jetflow/stencils.hpp"
#include "jetflow/symmetries.hpp"

namespace jetflow {
namespace {

bool all_finite(const std::vector<double>& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool lists(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

void check_finite_rows(const RowMatrix& values, std::string_view member) {
  if (std::isfinite(values.sum())) return;
  for (Index row = 0; row < values.rows(); ++row) {
    require_that(values.row(row).allFinite(), "row {} of {} has a value that is not finite", row, member);
  }
}

void check_runs(const PointCloud& cloud) {
  require_that(cloud.runs.empty() || std::ssize(cloud.runs) == cloud.size(), "runs must have a number for each row");
  for (const std::int32_t run : cloud.runs) {
    require_that(run >= 0 && run < std::ssize(cloud.run_names), "run {} has no name in run_names", run);
  }
}

void check_uncertainties(const PointCloud& cloud) {
  const Index variables = cloud.space.with_order(0).dimension() + std::ssize(cloud.parameters);
  require_that(cloud.rounding.empty() || std::ssize(cloud.rounding) == variables,
               "rounding has {} entries for {} variables; clear it when the columns change", cloud.rounding.size(),
               variables);
  for (const Rounding& rounding : cloud.rounding) {
    require_that(
        rounding.absolute >= 0 && rounding.relative >= 0 && std::isfinite(rounding.absolute + rounding.relative),
        "a rounding is negative or not finite");
  }
  if (cloud.errors.size() == 0) return;
  require_that(cloud.errors.rows() == cloud.size() && cloud.errors.cols() == cloud.space.dependent_count(),
               "errors is {}×{}, but must be {}×{}: a row for each point and a column for each dependent variable",
               cloud.errors.rows(), cloud.errors.cols(), cloud.size(), cloud.space.dependent_count());
  check_finite_rows(cloud.errors, "errors");
  require_that(cloud.errors.minCoeff() >= 0, "errors has a negative value");
}

/// Whether the rows are in the cloud is for the stages that see both to tell.
void check_stencils(const Stencils& stencils) {
  const auto& starts = stencils.starts;
  require_that(starts.size() > 0 && starts[0] >= 0 && starts[starts.size() - 1] <= stencils.rows.size(),
               "starts must lie within rows, and end with the end of the last stencil");
  for (Index i = 0; i < stencils.size(); ++i) require_that(starts[i] < starts[i + 1], "stencil {} is empty", i);
}

void check_frames(const Frames& frames) {
  require_that(frames.dimension > 0 && frames.tangents.cols() % frames.dimension == 0,
               "rows of {} numbers cannot hold {} tangents each", frames.tangents.cols(), frames.dimension);
  check_finite_rows(frames.tangents, "tangents");
}

void check_block(const NormalBlock& block, Index count, Index coordinates, Index codimension) {
  require_that(block.points.rows() == count && block.points.cols() == coordinates,
               "a block's points must have a row for each point asked for, and {} columns", coordinates);
  require_that(block.vectors.rows() == count && block.vectors.cols() == coordinates * codimension,
               "a block's vectors must have a row for each point asked for, and {}·{} columns", codimension,
               coordinates);
  require_that(block.points.allFinite(), "a block's points have a value that is not finite");
  require_that(block.vectors.allFinite(), "a block's vectors have a value that is not finite");
}

Normals guard_normals(const std::shared_ptr<const Normals>& normals, const std::string& origin) {
  check_from(origin, [&] {
    check_evidence(normals->evidence);
    require_that(normals->size >= 0 && normals->codimension >= 0 && normals->replicas >= 0,
                 "size, codimension and replicas must not be negative");
    require_that(normals->block != nullptr, "block is not set");
  });
  Normals guarded = *normals;
  guarded.patches = guard_patches(normals, origin);
  guarded.block = [normals, origin, coordinates = normals->evidence.space.dimension()](Index first, Index count,
                                                                                       int estimate) {
    NormalBlock block = normals->block(first, count, estimate);
    if (count > 0) check_from(origin, [&] { check_block(block, count, coordinates, normals->codimension); });
    return block;
  };
  return guarded;
}

/// The number of coefficients.
Index check_unknowns(const Unknowns& unknowns, const Ansatz& ansatz, const Evidence& evidence) {
  check_evidence(evidence);
  check_ansatz(ansatz);
  require_that(unknowns.kind != Unknowns::point_field || ansatz.variables == evidence.space.with_order(0).names(),
               "the ansatz and the evidence have other variables");
  return std::ssize(unknowns.components.empty() ? ansatz.variables : unknowns.components) *
         std::ssize(ansatz.functions);
}

void check_matrix(const Matrix& matrix, Index rows, Index columns, std::string_view member) {
  require_that(matrix.rows() == rows && matrix.cols() == columns, "{} is {}×{}, but must be {}×{}", member,
               matrix.rows(), matrix.cols(), rows, columns);
  require_that(matrix.allFinite(), "{} has a value that is not finite", member);
}

void check_conditions(const Conditions& conditions) {
  const Index size = check_unknowns(conditions.unknowns, conditions.ansatz, conditions.evidence);
  check_matrix(conditions.factor, size, size, "factor");
  if (conditions.error.size() > 0) check_matrix(conditions.error, size, size, "error");
  require_that(conditions.rows >= 0 && conditions.degrees_of_freedom >= 0,
               "rows and degrees_of_freedom must be numbers, and not negative");
  require_that(conditions.modelled_share >= 0 && conditions.modelled_share <= 1, "modelled_share must be from 0 to 1");
  require_that(conditions.scale_degrees_of_freedom >= 0, "scale_degrees_of_freedom must be a number, and not negative");
  require_that(conditions.gain > 0 && conditions.gain <= 1, "gain must be above 0, and at most 1");
  for (const RegionConditions& part : conditions.regions) {
    check_region(part.region, conditions.evidence.space);
    require_that(part.region.low.size() == conditions.regions.front().region.low.size(),
                 "all regions must bound the same variables");
    check_matrix(part.factor, size, size, "a region's factor");
    check_matrix(part.error, size, size, "a region's error");
    require_that(part.degrees_of_freedom >= 0 && part.scale_degrees_of_freedom >= 0,
                 "a region's degrees of freedom must be numbers, and not negative");
  }
}

void check_spectrum(const std::vector<double>& singular_values, const std::vector<double>& error_floor) {
  require_that(all_finite(singular_values), "a singular value is not finite");
  require_that(error_floor.empty() || error_floor.size() == singular_values.size(),
               "error_floor must be empty, or as long as singular_values");
}

void check_nullspace(const Nullspace& nullspace) {
  const Index size = check_unknowns(nullspace.unknowns, nullspace.ansatz, nullspace.evidence);
  const Index count = nullspace.basis.cols();
  require_that(count <= size, "basis has more columns than there are coefficients");
  if (count > 0) check_matrix(nullspace.basis, size, count, "basis");
  for (Index i = 0; i < count; ++i) require_that(!nullspace.basis.col(i).isZero(0), "column {} of basis is zero", i);
  for (const Matrix& deviation : nullspace.deviations)
    check_matrix(deviation, nullspace.basis.rows(), count, "a deviation");
  if (nullspace.certain && nullspace.certain->cols() > 0)
    check_matrix(*nullspace.certain, size, nullspace.certain->cols(), "certain");
  check_spectrum(nullspace.singular_values, nullspace.error_floor);
}

void check_generator(const Generator& generator, const std::vector<std::string>& directions) {
  require_that(!std::isnan(generator.error), "a generator's error is not a number");
  for (const Term& term : generator.terms) {
    require_that(std::isfinite(term.coefficient), "a generator has a coefficient that is not finite");
    require_that(lists(directions, term.direction), R"(the direction "{}" is no variable)", term.direction);
  }
  for (const TidyTerm& term : generator.tidy_terms) {
    require_that(std::isfinite(term.value) && !std::isnan(term.error), "a tidy term is not finite");
    require_that(lists(directions, term.direction), R"(the direction "{}" is no variable)", term.direction);
  }
}

void check_symmetries(const Symmetries& symmetries) {
  check_evidence(symmetries.evidence);
  const std::vector<std::string> directions = symmetries.evidence.space.with_order(0).names();
  for (const Generator& generator : symmetries.generators) check_generator(generator, directions);
  const Index count = std::ssize(symmetries.generators);
  for (const Bracket& bracket : symmetries.brackets) {
    require_that(std::min(bracket.left, bracket.right) >= 0 && std::max(bracket.left, bracket.right) < count &&
                     std::ssize(bracket.coefficients) <= count,
                 "a bracket names a generator that is not there");
  }
  check_spectrum(symmetries.singular_values, symmetries.error_floor);
}

const PayloadCheck cloud_check(check_cloud);
const PayloadCheck stencils_check(check_stencils);
const PayloadCheck frames_check(check_frames);
const PayloadCheck normals_check(guard_normals);
const PayloadCheck ansatz_check(check_ansatz);
const PayloadCheck conditions_check(check_conditions);
const PayloadCheck nullspace_check(check_nullspace);
const PayloadCheck symmetries_check(check_symmetries);

}  // namespace

void check_space(const JetSpace& space) {
  require_that(!space.dependent.empty() && space.independent_count() + space.dependent_count() <= limits::variables,
               "name at least one dependent variable, and at most {} variables in all", limits::variables);
  require_that(space.order >= 0 && space.order <= limits::order, "the jet order is {}, but must be from 0 to {}",
               space.order, limits::order);
}

void check_cloud(const PointCloud& cloud) {
  check_space(cloud.space);
  const Index named = cloud.space.dimension() + std::ssize(cloud.parameters);
  require_that(cloud.points.cols() == named, "the matrix has {} columns, but {} are named", cloud.points.cols(), named);
  std::vector<std::string> names = cloud.space.with_order(0).names();
  names.insert(names.end(), cloud.parameters.begin(), cloud.parameters.end());
  require_that(names.size() <= limits::variables, "name at most {} variables in all", limits::variables);
  require_that(std::set(names.begin(), names.end()).size() == names.size(), "two columns have the same name");
  require_that(cloud.size() > 0, "the matrix has no rows");
  require_that(cloud.dimension.value_or(1) > 0, "dimension must be positive");
  check_finite_rows(cloud.points, "the matrix");
  check_runs(cloud);
  check_uncertainties(cloud);
  for (const std::string& input : cloud.inputs) {
    require_that(lists(cloud.space.dependent, input), R"(inputs names "{}", which is no dependent variable)", input);
  }
}

void check_ansatz(const Ansatz& ansatz) {
  require_that(!ansatz.variables.empty() && !ansatz.functions.empty(), "an ansatz needs variables and functions");
  if (ansatz.centre.empty() && ansatz.scale.empty()) return;
  require_that(ansatz.centre.size() == ansatz.variables.size() && ansatz.scale.size() == ansatz.variables.size(),
               "centre and scale must both be empty, or have a number for each variable");
  require_that(all_finite(ansatz.centre) && all_finite(ansatz.scale) && std::ranges::min(ansatz.scale) > 0,
               "centre must be finite, and scale finite and positive");
}

void check_evidence(const Evidence& evidence) {
  check_space(evidence.space);
  for (const Relation& relation : evidence.relations) {
    for (const Relation::Summand& term : relation.terms) {
      require_that(std::isfinite(term.coefficient), "a relation has a coefficient that is not finite");
    }
  }
}

}  // namespace jetflow
