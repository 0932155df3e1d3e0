#include "symmetry/nullspace/exceptions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/numerics/dense.hpp"
#include "manifold/patches/regions.hpp"
#include "support/text.hpp"
#include "symmetry/nullspace/count.hpp"

namespace jetflow {
namespace {

/// Exceptions hold at most this share of the rows.
constexpr double trimmed_share = 0.25;

double total_rows(const Conditions& conditions) {
  Index rows = 0;
  for (const RegionConditions& part : conditions.regions) rows += part.region.rows;
  return static_cast<double>(rows);
}

/// Each region is tested at the level that gives all of them together the significance.
bool fails_in(const RegionConditions& part, const Conditions& conditions, const Matrix& fields, double significance) {
  const double ratio = ratio_of(part.factor, part.error, fields);
  const double level = significance / static_cast<double>(conditions.regions.size());
  return ratio > 1 && ratio > ratio_bounds(part.degrees_of_freedom, part.scale_degrees_of_freedom, level).fails;
}

Conditions pooled_regions(const Conditions& conditions, const std::vector<Index>& chosen) {
  Conditions pooled{.evidence = conditions.evidence,
                    .rows = conditions.rows,
                    .scale_degrees_of_freedom = conditions.scale_degrees_of_freedom,
                    .gain = conditions.gain};
  for (const Index i : chosen) {
    const RegionConditions& part = conditions.regions[i];
    pooled.factor = stacked_factor(pooled.factor, part.factor);
    pooled.error = stacked_factor(pooled.error, part.error);
    pooled.degrees_of_freedom += part.degrees_of_freedom;
  }
  return pooled;
}

/// The field after the best `count` when each region weighs as its rows do, however exact it is.
Vector majority_field(const Conditions& conditions, Index count) {
  Matrix gram = Matrix::Zero(conditions.factor.rows(), conditions.factor.cols());
  for (const RegionConditions& part : conditions.regions) {
    const Matrix unit = part.factor.normalized();
    gram.noalias() += static_cast<double>(part.region.rows) * unit.transpose() * unit;
  }
  return symmetric_eigen(gram).vectors.col(count);
}

/// The regions in which the field has the least relative residual, up to all but the trimmed share of the rows.
std::vector<Index> best_regions(const Conditions& conditions, const Vector& field) {
  std::vector<double> residuals;
  residuals.reserve(conditions.regions.size());
  for (const RegionConditions& part : conditions.regions)
    residuals.push_back((part.factor.normalized() * field).norm());
  std::vector<Index> order(residuals.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return residuals[i]; });
  double spare = trimmed_share * total_rows(conditions);
  while (order.size() > 1) {
    spare -= static_cast<double>(conditions.regions[order.back()].region.rows);
    if (spare < 0) break;
    order.pop_back();
  }
  return order;
}

}  // namespace

std::vector<Region> failing_regions(const Conditions& conditions, const Matrix& fields, double significance) {
  std::vector<Region> regions;
  for (const RegionConditions& part : conditions.regions) {
    if (fails_in(part, conditions, fields, significance)) regions.push_back(part.region);
  }
  return regions;
}

bool are_exceptions(const std::vector<Region>& regions, const Conditions& conditions) {
  Index rows = 0;
  for (const Region& region : regions) rows += region.rows;
  return rows > 0 && static_cast<double>(rows) <= trimmed_share * total_rows(conditions);
}

// Least trimmed squares, by concentration steps: fit the best regions, then choose the best regions for that fit.
std::string exception_to_symmetry(const Conditions& conditions, Index count, const Criterion& criterion) {
  constexpr int steps = 2;
  if (conditions.regions.size() < 2 || count == conditions.factor.cols()) return {};
  Vector field = majority_field(conditions, count);
  for (int step = 0; step < steps; ++step) {
    const Conditions best = pooled_regions(conditions, best_regions(conditions, field));
    field = rank_against_error(best.factor, best.error).fields.col(count);
  }
  std::vector<Index> kept;
  std::vector<Region> odd;
  for (Index i = 0; i < std::ssize(conditions.regions); ++i) {
    const RegionConditions& part = conditions.regions[i];
    if (fails_in(part, conditions, field, criterion.significance)) {
      odd.push_back(part.region);
    } else {
      kept.push_back(i);
    }
  }
  if (!are_exceptions(odd, conditions)) return {};
  const Conditions rest = pooled_regions(conditions, kept);
  const Count found = count_by_error(rest, rank_against_error(rest.factor, rest.error), svd(rest.factor).values,
                                     std::nullopt, criterion);
  if (!found.doubt.empty() || found.generators <= count) return {};
  const Index more = found.generators - count;
  return fmt::format("{} in all the data but {}, where {}; leave those rows out with --where to see {}",
                     counted(more, count > 0 ? "further field" : "field") + (more == 1 ? " holds" : " hold"),
                     regions_text(odd, conditions.evidence.space), more == 1 ? "it fails" : "they fail",
                     more == 1 ? "it" : "them");
}

}  // namespace jetflow
