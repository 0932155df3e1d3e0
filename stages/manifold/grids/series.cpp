#include "manifold/grids/series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "core/numerics/quantile.hpp"
#include "core/statistics/distributions.hpp"

namespace jetflow {
namespace {

Vector steps_of(const Vector& values) { return values.tail(values.size() - 1) - values.head(values.size() - 1); }

/// Von Neumann's test. Independent errors make successive differences twice as large, in the mean square, as the
/// deviations from the mean; a smooth series makes them far smaller.
bool follows_on(const Samples& samples, double significance) {
  const Vector times = samples.places.col(0);
  Eigen::ArrayXd successive = Eigen::ArrayXd::Zero(samples.values.cols());
  Eigen::ArrayXd deviations = successive;
  double freedom = 0;
  for (Index first = 0, last = 0; first < times.size(); first = last) {
    while (last < times.size() && times[last] == times[first]) ++last;
    const Matrix group = samples.values.middleRows(first, last - first);
    successive +=
        (group.bottomRows(group.rows() - 1) - group.topRows(group.rows() - 1)).colwise().squaredNorm().array();
    deviations += (group.rowwise() - group.colwise().mean()).colwise().squaredNorm().array();
    freedom += static_cast<double>(group.rows() - 1);
  }
  return (successive < 2 * deviations * (1 - normal_quantile(significance) / std::sqrt(freedom))).any();
}

}  // namespace

std::optional<Vector> even_sequence(const Vector& values, double rounding) {
  const Vector counts = Vector::LinSpaced(values.size(), -1, 1);
  const Vector offsets = values.array() - values.mean();
  const Vector line = counts * (counts.dot(offsets) / counts.squaredNorm());
  // The fitted line is itself off by up to the rounding.
  if (values.size() < 3 || (line - offsets).cwiseAbs().maxCoeff() > 2 * rounding) return std::nullopt;
  return line.array() + values.mean();
}

Index spread_time_stamps(Samples& samples, double significance) {
  const Vector times = samples.places.col(0);
  const Vector steps = steps_of(times);
  if (times.size() < 3 || steps.minCoeff() != 0 || steps.maxCoeff() == 0) return 1;
  const double tick = (steps.array() > 0).select(steps, std::numeric_limits<double>::infinity()).minCoeff();
  const std::optional<Vector> even = even_sequence(times, tick / 2);
  if (!even || !follows_on(samples, significance)) return 1;
  samples.places.col(0) = *even;
  return std::lround(tick / ((*even)[1] - (*even)[0]));
}

std::optional<double> unwrap(std::vector<Grid>& series, Index variable) {
  for (const double turn : {2 * std::numbers::pi, 360.0}) {
    // Every step must be plainly either a jump of one turn or none.
    bool jumps = false;
    bool is_plain = true;
    for (const Grid& run : series) {
      const Vector values = run.values.col(variable);
      const Eigen::ArrayXd turns = steps_of(values).array().abs() / turn;
      jumps = jumps || (turns > 0.5).any();
      is_plain = is_plain && ((turns - turns.round()).abs() < 0.25).all() &&
                 values.maxCoeff() - values.minCoeff() < 1.25 * turn;
    }
    if (!jumps || !is_plain) continue;
    for (Grid& run : series) {
      auto values = run.values.col(variable);
      for (Index k = 1; k < values.size(); ++k) values[k] -= turn * std::round((values[k] - values[k - 1]) / turn);
    }
    return turn;
  }
  return std::nullopt;
}

std::vector<Grid> split_at_gaps(const Grid& series) {
  // Of the steps between random times, the share 2⁻ᵏ is more than k times the median.
  const double longest = -std::log2(default_significance);
  constexpr Index neighbors = 17;
  const Vector steps = steps_of(series.axes[0]);
  const Index width = std::min(neighbors, steps.size());
  std::vector<Grid> stretches;
  for (Index first = 0, last = 0; last <= steps.size(); ++last) {
    const Index around = std::clamp<Index>(last - width / 2, 0, steps.size() - width);
    if (last < steps.size() && steps[last] <= longest * median(steps.segment(around, width))) continue;
    const Index count = last + 1 - first;
    stretches.push_back({{series.axes[0].segment(first, count)},
                         series.values.middleRows(first, count),
                         series.variances.middleRows(first, count),
                         series.parameters,
                         series.run});
    first = last + 1;
  }
  return stretches;
}

}  // namespace jetflow
