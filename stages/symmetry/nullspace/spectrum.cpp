#include "symmetry/nullspace/spectrum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/numerics/dense.hpp"
#include "core/numerics/selection.hpp"
#include "symmetry/nullspace/count.hpp"

namespace jetflow {
namespace {

/// Past this angle to the truth, a generator says little.
constexpr double largest_useful_error = 0.2;

constexpr int deviation_count = 24;

/// An error e in P·c, spread over f independent conditions, moves c by e / (σ·√f) along a field whose residual is σ.
/// The signs are unknown, so drawn.
std::vector<Matrix> draw_deviations(const RankedFields& ranked, Index count, double least_residual, double freedom) {
  const Index others = ranked.fields.cols() - count;
  const Vector residuals = ranked.residuals.cwiseMax(least_residual);
  const Matrix sizes = residuals.tail(others).cwiseInverse() * residuals.head(count).transpose() /
                       std::sqrt(deviation_count * std::max(1.0, freedom));
  std::mt19937_64 random(1);
  std::vector<Matrix> deviations(deviation_count);
  for (Matrix& deviation : deviations) {
    deviation = ranked.fields.rightCols(others) * Matrix(sizes.cwiseProduct(random_signs(others, count, random)));
  }
  return deviations;
}

/// Makes the basis orthonormal: ranked fields can be nearly parallel where some have almost no error.
void orthonormalize_basis(Nullspace& nullspace) {
  if (nullspace.basis.cols() == 0) return;
  const Matrix triangle = triangular_factor(nullspace.basis);
  const Matrix frame = orthogonal_factor(nullspace.basis, nullspace.basis.cols());
  const auto change = [&](Matrix& fields) {
    fields = solve_upper_transposed(triangle, fields.transpose()).transpose();
  };
  change(nullspace.basis);
  for (Matrix& deviation : nullspace.deviations) {
    change(deviation);
    deviation -= frame * (frame.transpose() * deviation);
  }
}

double largest_error(const Nullspace& nullspace) {
  Vector variances = Vector::Zero(nullspace.basis.cols());
  for (const Matrix& deviation : nullspace.deviations) variances += deviation.colwise().squaredNorm();
  return variances.size() == 0 ? 0 : std::sqrt(variances.maxCoeff());
}

}  // namespace

double describe_spectrum(const Conditions& conditions, const Svd& plain, Nullspace& nullspace) {
  const double norm = plain.values[0] > 0 ? plain.values[0] : 1;
  for (Index k = 0; k < plain.values.size(); ++k) {
    nullspace.singular_values.push_back(plain.values[k] / norm);
    if (conditions.error.size() == 0) continue;
    nullspace.error_floor.push_back(std::hypot((conditions.error * plain.v.col(k)).norm() / norm, round_off_level));
  }
  return norm;
}

Nullspace find_nullspace(const Conditions& conditions, std::optional<int> asked) {
  Nullspace nullspace{.evidence = conditions.evidence, .ansatz = conditions.ansatz, .unknowns = conditions.unknowns};
  const Svd plain = svd(conditions.factor);
  const double norm = describe_spectrum(conditions, plain, nullspace);
  const bool knows_error = conditions.error.size() > 0;
  const RankedFields ranked =
      knows_error ? rank_against_error(conditions.factor, conditions.error)
                  : RankedFields{plain.v.rowwise().reverse(), plain.values.reverse().cwiseMax(round_off_level * norm)};
  const Count count =
      knows_error ? count_by_error(conditions, ranked, norm, asked) : count_by_gap(ranked.residuals, asked);
  nullspace.caveat = count.caveat;
  nullspace.basis = ranked.fields.leftCols(count.generators);
  nullspace.deviations = draw_deviations(ranked, count.generators, knows_error ? 1 : 0, conditions.degrees_of_freedom);
  orthonormalize_basis(nullspace);

  std::vector<std::string>& doubts = nullspace.evidence.doubts;
  if (count.generators > 0 && 4 * conditions.rows < 5 * conditions.factor.cols()) {
    doubts.push_back(fmt::format("{} conditions are too few for {} coefficients; use more points or a smaller ansatz",
                                 conditions.rows, conditions.factor.cols()));
  } else if (!count.doubt.empty()) {
    doubts.push_back(count.doubt);
  } else if (largest_error(nullspace) > largest_useful_error) {
    doubts.emplace_back("the generators are poorly determined; more points, less noise or a wider region would help");
  }
  if (doubts.empty()) nullspace.verdict = count.generators > 0 ? Verdict::clear : Verdict::none;
  return nullspace;
}

}  // namespace jetflow
