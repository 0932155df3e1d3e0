#include "equation/fitted/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>
#include <utility>

namespace jetflow {

double weighted_quantile(const Vector& values, const Vector& weights, double share) {
  std::vector<std::pair<double, double>> sorted;
  sorted.reserve(values.size());
  for (Index i = 0; i < values.size(); ++i) sorted.emplace_back(values[i], weights[i]);
  std::ranges::sort(sorted);
  double remaining = share * weights.sum();
  for (const auto& [value, weight] : sorted) {
    remaining -= weight;
    if (remaining <= 0) return value;
  }
  return sorted.empty() ? 0 : sorted.back().first;
}

std::vector<Index> draw_by_weight(const Vector& weights, Index count) {
  std::vector<Index> drawn;
  const double step = weights.sum() / count;
  Index position = 0;
  double reached = weights[0];
  for (Index k = 0; k < count; ++k) {
    // One draw in each step, at a place that never falls into rhythm with the rows of a grid.
    const double target = step * (k + std::fmod((k + 1) * std::numbers::phi, 1.0));
    while (reached < target && position + 1 < weights.size()) reached += weights[++position];
    drawn.push_back(position);
  }
  return drawn;
}

std::vector<Index> random_order(Index count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<Index> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (Index i = count - 1; i > 0; --i) std::swap(order[i], order[random() % (i + 1)]);
  return order;
}

double root_mean_square(const Vector& values) { return values.stableNorm() / std::sqrt(values.size()); }

double standard_deviation(const Vector& values) { return root_mean_square(values.array() - values.mean()); }

}  // namespace jetflow
