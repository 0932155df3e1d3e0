#include "symmetry/conditions/weighing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/selection.hpp"
#include "jetflow/error.hpp"
#include "symmetry/conditions/assembly.hpp"
#include "symmetry/conditions/gsvd.hpp"
#include "symmetry/conditions/patch_conditions.hpp"
#include "symmetry/nullspace/criterion.hpp"

namespace jetflow {
namespace {

using AllConditions = std::vector<std::unique_ptr<PatchConditions>>;

/// The normals of a patch in a jet space that may be of a lower order than theirs.
NormalBlock block_of(const Normals& normals, const NormalPatch& patch, const JetSpace& space) {
  const NormalBlock whole = normals.block(patch.first, patch.tests.cols(), 0);
  const Index columns = space.dimension();
  const Index dropped = whole.points.cols() - columns;
  NormalBlock block{whole.points.leftCols(columns),
                    RowMatrix(whole.points.rows(), (normals.codimension - dropped) * columns)};
  for (Index k = 0; k < normals.codimension - dropped; ++k) {
    block.vectors.middleCols(k * columns, columns) = whole.vectors.middleCols(k * whole.points.cols(), columns);
  }
  return block;
}

/// How well the size of an error is known, as the degrees of freedom ν of a variance, which is good to √(2/ν).
/// `noise_variance` is the part 1/ν that comes from measuring the noise on finitely many rows.
double scale_degrees(double modelled_share, double noise_variance) {
  constexpr double of_linearised_noise = 300;  // First-order propagation, with sampled errors: good to 4% in size.
  constexpr double of_last_terms = 12;         // An extrapolation of the fit's last terms: good to 20%.
  const double spread = std::lerp(1 / std::sqrt(of_last_terms), 1 / std::sqrt(of_linearised_noise), modelled_share);
  return 1 / (spread * spread + noise_variance);
}

/// Counts the conditions and the degrees of freedom, as a whole and for each patch.
void tally(const AllConditions& patches, double noise_trust, Conditions& conditions) {
  Index modelled_rows = 0;
  double noise_variance = 0;  // Welch–Satterthwaite, for the sum over the patches.
  for (const std::unique_ptr<PatchConditions>& patch : patches) {
    const double degrees = patch->degrees_of_freedom();
    const double own_variance = patch->knows_covariance() ? 1 / patch->noise_degrees_of_freedom() : 0;
    conditions.rows += patch->rows();
    conditions.degrees_of_freedom += degrees;
    if (patch->knows_covariance()) modelled_rows += patch->rows();
    noise_variance += degrees * degrees * own_variance;
    conditions.regions.push_back(
        {.region = patch->region(),
         .degrees_of_freedom = degrees,
         .scale_degrees_of_freedom = scale_degrees(patch->knows_covariance() ? noise_trust : 0, own_variance)});
  }
  conditions.modelled_share = noise_trust * static_cast<double>(modelled_rows) / static_cast<double>(conditions.rows);
  conditions.scale_degrees_of_freedom =
      scale_degrees(conditions.modelled_share, noise_variance / std::pow(conditions.degrees_of_freedom, 2));
}

/// `unit` brings the rows from units of their error back to about those of the spreads.
void gather(const AllConditions& patches, const Matrix& fields, double unit, Conditions& conditions) {
  const Matrix zero = Matrix::Zero(conditions.factor.rows(), conditions.factor.cols());
  for_each_index(std::ssize(patches), [&](Index i) {
    const WeightedRows part = patches[i]->weighted(fields);
    conditions.regions[i].factor = part.factor.size() > 0 ? Matrix(unit * part.factor) : zero;
    conditions.regions[i].error = part.factor.size() > 0 ? Matrix(unit * part.error) : zero;
  });
  conditions.factor = conditions.error = zero;
  for (const RegionConditions& part : conditions.regions) {
    conditions.factor = stacked_factor(conditions.factor, part.factor);
    conditions.error = stacked_factor(conditions.error, part.error);
  }
}

/// A few unit fields that span, or are drawn from, those that may be generators: at least the best one.
Matrix likely_generators(const Conditions& conditions) {
  const RankedFields ranked = rank_against_error(conditions.factor, conditions.error);
  Index count = 1;
  while (count < ranked.residuals.size() &&
         ranked.residuals[count] < ranked_bounds(conditions, count + 1, default_significance).holds) {
    ++count;
  }
  Matrix fields = orthogonal_factor(ranked.fields.leftCols(count), count);
  if (count <= most_weighted_fields) return fields;
  std::mt19937_64 random;
  return fields * random_signs(count, most_weighted_fields, random) / std::sqrt(count);
}

/// A break that is as large as the error of the fitted points leaves a residual as large as the error of the
/// conditions.
double gain_of(const Conditions& conditions, const Matrix& fields, double value_error) {
  const double gain =
      (conditions.error * fields).norm() / (fields.norm() * typical_residual(conditions.factor) * value_error);
  return gain > 0 && gain < 1 ? gain : 1;
}

}  // namespace

Conditions weighted_conditions(const Normals& normals, const Ansatz& ansatz, const Matrix& suspected) {
  constexpr int rounds = 2;
  require_same_variables(ansatz, normals.evidence.space);
  if (!normals.patches) {
    Conditions conditions = assemble_conditions(normals, ansatz);
    require_usable(conditions);
    return conditions;
  }
  const NormalPatches& model = *normals.patches;
  const JetSpace space = normals.evidence.space.with_order(model.order);
  const WorkingBasis basis(ansatz);
  const ProlongedAnsatz prolonged(basis, space);
  AllConditions patches(model.size);
  for_each_index(model.size, [&](Index i) {
    NormalPatch patch = model.patch(i);
    const NormalBlock block = block_of(normals, patch, space);
    patches[i] = std::make_unique<PatchConditions>(std::move(patch), block, prolonged, model.round_off);
  });

  Conditions conditions{normals.evidence, ansatz, 0, Matrix::Zero(basis.size(), basis.size())};
  tally(patches, model.noise_trust, conditions);
  gather(patches, suspected.colwise().normalized(), model.slope_error, conditions);
  require_usable(conditions);
  for (int round = 0; round < rounds && conditions.modelled_share > 0 && suspected.size() == 0; ++round) {
    gather(patches, likely_generators(conditions), model.slope_error, conditions);
  }
  conditions.gain =
      gain_of(conditions, suspected.size() > 0 ? suspected : likely_generators(conditions), model.value_error);
  return conditions;
}

void require_weighing_memory(Context& context, const Normals& normals, const Ansatz& ansatz) {
  constexpr double error_samples = 16;  // For each site, once they are averaged.
  if (!normals.patches) return;
  const auto coefficients = static_cast<double>(ansatz.functions.size() * ansatz.variables.size());
  const double quantities = normals.evidence.space.with_order(normals.patches->order + 1).dimension();
  const double rows = static_cast<double>(normals.size) * normals.codimension;
  const double squares = 7 * static_cast<double>(normals.patches->size) * coefficients;
  try {
    context.require_memory(sizeof(double) * coefficients * (rows * (quantities + error_samples) + squares),
                           fmt::format("the conditions on {} coefficients", coefficients));
  } catch (const UserError& error) {
    throw UserError(fmt::format("{}; name fewer variables with --dependent, or lower --ansatz-degree", error.what()));
  }
}

}  // namespace jetflow
