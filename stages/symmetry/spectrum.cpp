#include "symmetry/spectrum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "numerics/dense.hpp"

namespace jetflow {
namespace {

/// What round-off leaves of P·c for a true generator c, relative to ‖P‖·‖c‖.
constexpr double round_off_level = 4e-15;

/// Against a known error: a generator's residual is at most the first multiple of it, and for a clear verdict every
/// other field's is at least the second.
constexpr double null_ratio = 5;
constexpr double clear_ratio = 25;

/// With an unknown error: the least ratio of neighbouring singular values that is a gap, and that is a clear one.
constexpr double least_gap = 8;
constexpr double clear_gap = 30;

/// Past this angle to the truth, a generator says little.
constexpr double largest_useful_error = 0.2;

constexpr int deviation_count = 24;

/// Fields from the worst to the best, and the residual of each in the unit that the analysis uses.
struct Spectrum {
  Matrix fields;
  Vector residuals;
  Index count = 0;
  std::string doubt;
};

/// The generalised singular values of (R, F), with F raised to round-off.
Spectrum against_error(const Conditions& conditions, double largest, std::optional<int> count) {
  const Index size = conditions.factor.cols();
  Matrix stack(conditions.error.rows() + size, size);
  stack << conditions.error, round_off_level * largest * Matrix::Identity(size, size);
  const Matrix error = triangular_factor(std::move(stack));
  const Svd ratios = svd(solve_upper_transposed(error, conditions.factor.transpose()).transpose());

  const Index null = (ratios.values.array() <= null_ratio).count();
  Spectrum spectrum{solve_upper(error, ratios.v), ratios.values, count.value_or(null)};
  if (spectrum.count > null) {
    spectrum.doubt = fmt::format("only {} of the {} fields asked for are symmetries within the error", null, *count);
  } else if (spectrum.count < size && ratios.values[size - spectrum.count - 1] < clear_ratio) {
    spectrum.doubt = fmt::format(
        "a further field misses being a symmetry by only {:.2g} times the error; more points, less noise or a wider "
        "region would decide",
        ratios.values[size - spectrum.count - 1]);
  }
  return spectrum;
}

Spectrum by_largest_gap(const Svd& plain, double largest, std::optional<int> count) {
  const Index size = plain.values.size();
  Spectrum spectrum{plain.v, plain.values.cwiseMax(round_off_level * largest)};
  Vector gaps = Vector::Ones(size + 1);  // Above the last k values.
  for (Index k = 1; k < size; ++k) gaps[k] = spectrum.residuals[size - k - 1] / spectrum.residuals[size - k];
  Index widest = 0;
  if (gaps.maxCoeff(&widest) < least_gap) widest = 0;
  spectrum.count = count.value_or(widest);

  const double gap = std::exchange(gaps[spectrum.count], 1);
  if (spectrum.count == 0) {
    spectrum.doubt =
        "no generator stands out in the spectrum, and without an error estimate that cannot tell data with no symmetry "
        "from poor data; the default pipeline estimates the error";
  } else if (gap < clear_gap || (!count && gap < clear_gap / least_gap * gaps.maxCoeff())) {
    spectrum.doubt = fmt::format(
        "the gap in the spectrum, a factor of {:.2g}, does not settle the number of generators; more points would "
        "help, and so would the default pipeline, which estimates the error",
        gap);
  }
  return spectrum;
}

/// An error of size e in P·c moves c by e / σ along a field whose residual is σ. The signs are unknown, so drawn.
std::vector<Matrix> draw_deviations(const Spectrum& spectrum, double least_residual) {
  const Index others = spectrum.fields.cols() - spectrum.count;
  const Vector residuals = spectrum.residuals.cwiseMax(least_residual);
  std::mt19937_64 random(1);
  std::vector<Matrix> deviations;
  Matrix moves(others, spectrum.count);
  for (int sample = 0; sample < deviation_count; ++sample) {
    for (Index j = 0; j < spectrum.count; ++j) {
      for (Index i = 0; i < others; ++i) {
        moves(i, j) = (random() % 2 == 0 ? 1 : -1) * residuals[others + j] / residuals[i];
      }
    }
    deviations.emplace_back(spectrum.fields.leftCols(others) * moves / std::sqrt(deviation_count));
  }
  return deviations;
}

double largest_relative_error(const Nullspace& nullspace) {
  double largest = 0;
  for (Index j = 0; j < nullspace.basis.cols(); ++j) {
    double variance = 0;
    for (const Matrix& deviation : nullspace.deviations) variance += deviation.col(j).squaredNorm();
    largest = std::max(largest, std::sqrt(variance) / nullspace.basis.col(j).norm());
  }
  return largest;
}

}  // namespace

Nullspace find_nullspace(const Conditions& conditions, std::optional<int> count) {
  const Svd plain = svd(conditions.factor);
  const double largest = plain.values[0] > 0 ? plain.values[0] : 1;
  const bool knows_error = conditions.error.size() > 0;
  const Spectrum spectrum =
      knows_error ? against_error(conditions, largest, count) : by_largest_gap(plain, largest, count);

  Nullspace nullspace{conditions.evidence, conditions.ansatz};
  nullspace.basis = spectrum.fields.rightCols(spectrum.count);
  nullspace.deviations = draw_deviations(spectrum, knows_error ? 1 : 0);
  for (Index k = 0; k < plain.values.size(); ++k) {
    nullspace.singular_values.push_back(plain.values[k] / largest);
    if (!knows_error) continue;
    nullspace.error_floor.push_back(std::hypot((conditions.error * plain.v.col(k)).norm() / largest, round_off_level));
  }

  std::vector<std::string>& doubts = nullspace.evidence.doubts;
  if (conditions.rows < 2 * conditions.factor.cols()) {
    doubts.push_back(fmt::format("{} conditions are too few for {} coefficients; use more points or a smaller ansatz",
                                 conditions.rows, conditions.factor.cols()));
  } else if (!spectrum.doubt.empty()) {
    doubts.push_back(spectrum.doubt);
  } else if (largest_relative_error(nullspace) > largest_useful_error) {
    doubts.emplace_back("the generators are poorly determined; more points, less noise or a wider region would help");
  }
  if (doubts.empty()) nullspace.verdict = spectrum.count > 0 ? Verdict::clear : Verdict::none;
  return nullspace;
}

}  // namespace jetflow
