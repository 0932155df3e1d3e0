#include "equation/search/waves.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

#include "core/formulas/operations.hpp"

namespace jetflow {
namespace {

/// Frequencies are tried at twice the density that tells waves apart, up to this number.
constexpr double oversampling = 2;
constexpr Index most_frequencies = 4000;

using Phasors = Eigen::ArrayXcd;

/// The highest peak of the periodogram of each column of some samples at scattered places.
class Periodogram {
 public:
  struct Peak {
    std::complex<double> amplitude;
    Vector frequencies;
  };

  /// No peak lies above the frequencies `limits`.
  Periodogram(const Matrix& places, const Vector& steps, Vector limits, const Matrix& samples)
      : places_(&places),
        steps_(&steps),
        limits_(std::move(limits)),
        samples_(&samples),
        peaks_(samples.cols()),
        current_(places.cols()) {
    scan(0, Phasors::Ones(places.rows()));
  }

  const Peak& peak(Index column) const { return peaks_[column]; }

  /// −2·log of the chance that one guess picks the right frequency.
  double price() const { return 2 * std::log(tried_); }

  /// The column with the highest peak, among `count` from `first` on.
  Index highest(Index first, Index count) const {
    const auto begin = peaks_.begin() + first;
    return std::ranges::max_element(begin, begin + count, {},
                                    [](const Peak& peak) { return std::abs(peak.amplitude); }) -
           peaks_.begin();
  }

 private:
  void scan(Index axis, const Phasors& outer) {
    if (axis == places_->cols()) {
      record(outer);
      return;
    }
    const Eigen::ArrayXd along = places_->col(axis);
    const double extent = std::max(along.maxCoeff() - along.minCoeff(), (*steps_)[axis]);
    const double spacing = 2 * std::numbers::pi / (oversampling * extent);
    const Index count = std::min(most_frequencies, std::lround(std::numbers::pi / ((*steps_)[axis] * spacing)));
    const auto turned = [&](double frequency) -> Phasors {
      return along.unaryExpr([=](double place) { return std::polar(1.0, -frequency * place); });
    };
    // A wave and its opposite are the same.
    const Index lowest = axis == 0 ? 0 : -count;
    const Phasors turn = turned(spacing);
    Phasors phasors = outer * turned(static_cast<double>(lowest) * spacing);
    for (Index k = lowest; k <= count; ++k, phasors *= turn) {
      current_[axis] = static_cast<double>(k) * spacing;
      scan(axis + 1, phasors);
    }
  }

  void record(const Phasors& phasors) {
    if (current_.isZero(0)) return;
    ++tried_;
    if ((current_.array().abs() > limits_.array()).any()) return;
    for (Index column = 0; column < samples_->cols(); ++column) {
      const std::complex<double> sum = (phasors * samples_->col(column).array()).sum();
      if (std::norm(sum) > std::norm(peaks_[column].amplitude)) peaks_[column] = {sum, current_};
    }
  }

  const Matrix* places_;
  const Vector* steps_;
  Vector limits_;
  const Matrix* samples_;
  std::vector<Peak> peaks_;
  Vector current_;
  double tried_ = 1;
};

/// The distance between neighbouring residuals on each axis.
Vector residual_steps(const Regression& regression) {
  const auto& block = regression.blocks().blocks().front();
  const Grid& grid = regression.form().grids()[block.grid];
  Vector steps(grid.axes.size());
  for (Index axis = 0; axis < steps.size(); ++axis) {
    const Index windows = regression.form().operators(block.grid).windows[axis];
    steps[axis] = (grid.axes[axis].maxCoeff() - grid.axes[axis].minCoeff()) * static_cast<double>(block.length) /
                  static_cast<double>(windows);
  }
  return steps;
}

/// Half the Nyquist frequency of each axis. Quadrature cannot integrate a quicker wave, which would then fit the
/// quadrature's own error.
Vector frequency_limits(const Grid& grid) {
  Vector limits(grid.axes.size());
  for (Index axis = 0; axis < limits.size(); ++axis) {
    const Vector& nodes = grid.axes[axis];
    limits[axis] = std::numbers::pi / 2 * static_cast<double>(nodes.size()) / (nodes.maxCoeff() - nodes.minCoeff());
  }
  return limits;
}

}  // namespace

std::vector<std::vector<LawTerm>> strongest_waves(const Regression& regression, const std::vector<LawTerm>& carriers,
                                                  const Matrix& residuals) {
  const Vector steps = residual_steps(regression);
  const Index axes = steps.size();
  std::vector<WeakTerm> terms = weak_terms(carriers);
  for (int axis = 0; axis < axes; ++axis) terms.push_back({Expression::variable(axis), {}});
  const BlockSums& blocks = regression.blocks();
  const Matrix means = blocks.weights().cwiseInverse().asDiagonal() * blocks(regression.averages(terms));
  const Index count = std::ssize(carriers);
  const Matrix sums = blocks(residuals);
  Matrix samples(blocks.size(), count * residuals.cols());
  for (Index k = 0; k < samples.cols(); ++k)
    samples.col(k) = sums.col(k / count).cwiseProduct(means.col(k % count).normalized());
  const Matrix places = means.rightCols(axes);
  const Periodogram periodogram(places, steps, frequency_limits(regression.form().grids().front()), samples);

  Expression phase;
  for (int axis = 0; axis < axes; ++axis)
    phase = phase + regression.maker().constant(axis) * Expression::variable(axis);
  phase = phase + regression.maker().constant(axes);
  std::vector<std::vector<LawTerm>> waves;
  const auto add_wave = [&](Index column) {
    const auto& [amplitude, frequencies] = periodogram.peak(column);
    const double share = 2 * std::norm(amplitude) / sums.col(column / count).squaredNorm();
    if (!(share * static_cast<double>(blocks.size()) > periodogram.price())) return;
    const LawTerm& carrier = carriers[column % count];
    const Expression shape = carrier.shape * call("sin", phase);
    std::vector<LawTerm>& family = waves.emplace_back();
    // Beside other terms, the wave may have any phase.
    for (const double shift : {std::numbers::pi / 2, 0.0}) {
      Vector constants(axes + 1);
      constants << frequencies, std::arg(amplitude) + shift;
      family.push_back(regression.maker().make(shape, carrier.by, carrier.price + periodogram.price(), constants));
    }
  };
  for (Index first = 0; first < samples.cols(); first += count) {
    add_wave(first);
    if (const Index highest = periodogram.highest(first, count); highest != first) add_wave(highest);
  }
  return waves;
}

}  // namespace jetflow
