#include "symmetry/algebra/marks.hpp"

#include <algorithm>
#include <cmath>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/tidy_number.hpp"
#include "core/numerics/dense.hpp"
#include "symmetry/algebra/field_samples.hpp"

namespace jetflow {
namespace {

/// A mark needs a fit within ten times the generators' error, but within these bounds: however poor the generators, a
/// loose fit could be chance.
constexpr double least_mark_tolerance = 1e-9;
constexpr double most_mark_tolerance = 5e-3;

/// Points from a few places throughout the normals.
RowMatrix some_points(const Normals& normals) {
  constexpr Index places = 16;
  const Index count = std::min<Index>(16, normals.size / places + 1);
  RowMatrix points(places * count, normals.evidence.space.dimension());
  for (Index k = 0; k < places; ++k) {
    points.middleRows(k * count, count) = normals.block(k * (normals.size - count) / (places - 1), count, 0).points;
  }
  return points;
}

/// Q = η − Σ ξ_i·u_i of sampled fields, for each dependent variable. It is zero for a field that slides. Steep points
/// are weighted down, as their slopes are the least sure.
Matrix characteristics(const Matrix& fields, const RowMatrix& points, const JetSpace& space,
                       const WorkingBasis& basis) {
  const int n = space.independent_count();
  const Index count = points.rows();
  Matrix all = fields.bottomRows(space.dependent_count() * count);
  for (int u = 0; u < space.dependent_count(); ++u) {
    auto q = all.middleRows(u * count, count);
    Vector steepness = Vector::Ones(count);
    for (int i = 0; i < n; ++i) {
      const Vector slopes = points.col(space.column({u, {i}})) * (basis.scale(i) / basis.scale(n + u));
      q -= slopes.asDiagonal() * fields.middleRows(i * count, count);
      steepness += slopes.cwiseAbs();
    }
    q = steepness.cwiseInverse().asDiagonal() * q;
  }
  return all;
}

/// Goes through the fields in order, and asks of each whether the earlier ones that move solutions can cancel its Q.
void find_sliding(std::vector<Effect>& effects, Matrix fields, Matrix q, double tolerance) {
  const Vector sizes = fields.colwise().stableNorm();
  fields *= sizes.cwiseInverse().asDiagonal();
  q *= sizes.cwiseInverse().asDiagonal();
  std::vector<Index> movers;
  for (Index k = 0; k < fields.cols(); ++k) {
    if (effects[k].vanishes) continue;
    const Matrix earlier = q(Eigen::all, movers);
    const Vector weights = least_squares(earlier, -q.col(k));
    const double length = (fields.col(k) + fields(Eigen::all, movers) * weights).norm();
    effects[k].slides = (q.col(k) + earlier * weights).norm() <= tolerance * length;
    if (!effects[k].slides) {
      movers.push_back(k);
      continue;
    }
    for (Index j = 0; j < weights.size(); ++j) {
      const double unit = sizes[k] / sizes[movers[j]];
      const double doubt = tolerance / earlier.col(j).norm();
      if (std::abs(weights[j]) <= doubt) continue;
      effects[k].partners.push_back({tidy_number(weights[j] * unit, doubt * unit), generator_name(movers[j])});
    }
  }
}

bool are_proportional(const Vector& a, const Vector& b) {
  return (a * b.dot(a) / a.squaredNorm() - b).norm() <= 1e-10 * b.norm();
}

/// The function by which the terms of `base` become those of `field`. `values` has the sources at a few points.
std::optional<Index> multiplier(const TidyField& field, const TidyField& base, const Matrix& values) {
  if (field.parts.size() != base.parts.size()) return std::nullopt;
  const auto ratio = [&](std::size_t l) -> Vector {
    return values.col(field.parts[l].function).cwiseQuotient(values.col(base.parts[l].function));
  };
  const double factor = field.parts[0].value / base.parts[0].value;
  for (std::size_t l = 0; l < field.parts.size(); ++l) {
    const TidyField::Part& mine = field.parts[l];
    const TidyField::Part& theirs = base.parts[l];
    const double tolerance = mine.tolerance + std::abs(factor) * theirs.tolerance + 1e-12 * std::abs(mine.value);
    if (mine.direction != theirs.direction || std::abs(mine.value - factor * theirs.value) > tolerance ||
        !ratio(l).isApprox(ratio(0), 1e-10)) {
      return std::nullopt;
    }
  }
  for (Index function = 0; function < values.cols(); ++function) {
    if (are_proportional(ratio(0), values.col(function))) return function;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Effect> effects_on_data(const ReadableBasis& readable, const WorkingBasis& basis, const Normals& normals) {
  std::vector<Effect> effects(readable.fields.size());
  if (normals.size == 0) return effects;
  const RowMatrix points = some_points(normals);
  const Matrix fields = sample_fields(basis.functions(), readable.working, points);
  const double tolerance =
      std::clamp(10 * readable.working_errors.maxCoeff(), least_mark_tolerance, most_mark_tolerance);
  for (Index k = 0; k < fields.cols(); ++k) {
    effects[k].vanishes = fields.col(k).lpNorm<Eigen::Infinity>() <= tolerance * readable.working.col(k).norm();
  }
  // Every symmetry of a single solution slides along it, so there the mark would say nothing.
  const JetSpace& space = normals.evidence.space;
  if (space.order > 0 && space.independent_count() > 0 && normals.evidence.question != Question::solution) {
    find_sliding(effects, fields, characteristics(fields, points, space, basis), tolerance);
  }
  return effects;
}

std::vector<std::optional<FieldMultiple>> find_multiples(const std::vector<TidyField>& fields,
                                                         const WorkingBasis& basis) {
  const Matrix values = evaluate(Program(basis.sources()), basis.box_points(32));
  std::vector<std::optional<FieldMultiple>> multiples(fields.size());
  for (Index k = 0; k < std::ssize(fields) && values.rows() > 1; ++k) {
    for (Index base = 0; base < k && !multiples[k]; ++base) {
      if (const auto function = multiplier(fields[k], fields[base], values)) multiples[k] = {*function, base};
    }
  }
  return multiples;
}

}  // namespace jetflow
