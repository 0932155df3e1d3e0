#include "symmetry/conditions/weighing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "symmetry/conditions/assembly.hpp"
#include "symmetry/conditions/patch_conditions.hpp"
#include "symmetry/nullspace/count.hpp"

namespace jetflow {
namespace {

using AllConditions = std::vector<std::unique_ptr<PatchConditions>>;

/// Enough for each patch to fix the coefficients alone or, when the patches are many, for a few of them to.
Index least_tests(const Atlas& atlas, Index coefficients) {
  constexpr Index fewest = 8;
  const Index alone = 3 * coefficients / (2 * std::min(atlas.codimension(), atlas.evidence.space.dependent_count()));
  return std::max(fewest, alone / std::max<Index>(1, std::ssize(atlas.patches) / 8));
}

/// The points are held in the user's units, so an offset costs digits.
double evaluation_roundoff(const Atlas& atlas) {
  double offset = 0;
  for (Index variable = 0; variable < atlas.scale.size(); ++variable) {
    offset = std::max(offset, std::abs(atlas.centre[variable]) / atlas.scale[variable]);
  }
  return std::numeric_limits<double>::epsilon() * (8 + offset);
}

/// Over main axes the chart's coordinates are noisy too, and the noise of one value is correlated with the others'.
double trust_in_noise_model(const Atlas& atlas) {
  const bool is_graph = atlas.evidence.question == Question::solution || atlas.family_rank > 0;
  return is_graph ? 1 : 0.4;
}

void gather(const AllConditions& patches, const Matrix& fields, Conditions& conditions) {
  std::vector<WeightedRows> parts(patches.size());
  for_each_index(std::ssize(patches), [&](Index i) { parts[i] = patches[i]->weighted(fields); });
  conditions.factor.setZero();
  conditions.error.setZero();
  for (const WeightedRows& part : parts) {
    conditions.factor = stacked_factor(conditions.factor, part.factor);
    conditions.error = stacked_factor(conditions.error, part.error);
  }
}

/// A few unit fields that span, or are drawn from, those that may be generators: at least the best one.
Matrix likely_generators(const Conditions& conditions) {
  constexpr Index most = 4;
  const RankedFields ranked = rank_against_error(conditions.factor, conditions.error);
  const Index count = std::max<Index>(1, (ranked.residuals.array() <= ratio_bounds(conditions).holds).count());
  Matrix fields = orthogonal_factor(ranked.fields.leftCols(count), count);
  if (count <= most) return fields;
  std::mt19937_64 random;
  return fields * random_signs(count, most, random) / std::sqrt(count);
}

}  // namespace

Conditions weighted_conditions(const Atlas& atlas, const Ansatz& ansatz, const Matrix& suspected) {
  constexpr int rounds = 2;
  require_same_variables(ansatz, atlas.evidence.space);
  if (atlas.family_rank == 0 && atlas.prolongation > 0 && std::ranges::any_of(atlas.patches, &Patch::white)) {
    // A field tangent to a graph is tangent to its prolongations. Their conditions would add nothing but noise.
    Atlas graph = atlas;
    graph.evidence.space.order = graph.prolongation = 0;
    Conditions conditions = weighted_conditions(graph, ansatz, suspected);
    conditions.evidence = atlas.evidence;
    return conditions;
  }
  const WorkingBasis basis(ansatz);
  const ProlongedAnsatz prolonged(basis, atlas.evidence.space);
  AllConditions patches(atlas.patches.size());
  for_each_index(std::ssize(patches), [&](Index i) {
    patches[i] = std::make_unique<PatchConditions>(atlas, i, prolonged, least_tests(atlas, basis.size()),
                                                   evaluation_roundoff(atlas));
  });

  const Matrix zero = Matrix::Zero(basis.size(), basis.size());
  Conditions conditions{atlas.evidence, ansatz, 0, zero, zero};
  Index modelled_rows = 0;
  for (const std::unique_ptr<PatchConditions>& patch : patches) {
    conditions.rows += patch->rows();
    conditions.degrees_of_freedom += patch->freedom();
    if (patch->knows_covariance()) modelled_rows += patch->rows();
  }
  conditions.modelled_share =
      trust_in_noise_model(atlas) * static_cast<double>(modelled_rows) / static_cast<double>(conditions.rows);
  gather(patches, suspected.colwise().normalized(), conditions);
  require_usable(conditions);
  for (int round = 0; round < rounds && modelled_rows > 0 && suspected.size() == 0; ++round) {
    gather(patches, likely_generators(conditions), conditions);
  }
  // From units of the error back to about those of the spreads.
  const double unit = median(slope_errors(atlas));
  conditions.factor *= unit;
  conditions.error *= unit;
  return conditions;
}

double weighing_memory(const Atlas& atlas, const Ansatz& ansatz) {
  const auto coefficients = static_cast<Index>(ansatz.functions.size() * ansatz.variables.size());
  const int germs = atlas.evidence.space.with_order(atlas.prolongation + 1).dimension();
  double held = 0;
  double largest = 0;
  for (const Patch& patch : atlas.patches) {
    const Index tests = std::max(least_tests(atlas, coefficients), patch.white ? patch.expansion.basis.size() : 0);
    const double numbers = static_cast<double>(tests * atlas.codimension() * coefficients) * (6.0 * germs + 64);
    held += (patch.white ? numbers : 0) + 5 * static_cast<double>(coefficients * coefficients);
    largest = std::max(largest, numbers);
  }
  return sizeof(double) * (held + 2 * largest);
}

}  // namespace jetflow
