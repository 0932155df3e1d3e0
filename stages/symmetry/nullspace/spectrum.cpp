#include "symmetry/nullspace/spectrum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/tidy_number.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/selection.hpp"
#include "symmetry/nullspace/count.hpp"
#include "symmetry/nullspace/useful_error.hpp"

namespace jetflow {
namespace {

/// An error e in P·c, spread over f independent conditions, moves c by e / (σ·√f) along a field whose residual is σ.
/// One row for each such field, one column for each generator.
Matrix shift_sizes(const RankedFields& ranked, Index count, double least_residual, double freedom) {
  const Vector residuals = ranked.residuals.cwiseMax(least_residual);
  return residuals.tail(residuals.size() - count).cwiseInverse() * residuals.head(count).transpose() /
         std::sqrt(std::max(1.0, freedom));
}

/// The shifts are independent, so one deviation for each is an exact square root of the covariance.
std::vector<Matrix> exact_deviations(const Matrix& others, const Matrix& sizes) {
  std::vector<Matrix> deviations;
  for (Index generator = 0; generator < sizes.cols(); ++generator) {
    for (Index other = 0; other < sizes.rows(); ++other) {
      deviations.emplace_back(Matrix::Zero(others.rows(), sizes.cols())).col(generator) =
          sizes(other, generator) * others.col(other);
    }
  }
  return deviations;
}

/// A few sums of all shifts with random signs. They give the size of the error, but only roughly its shape.
std::vector<Matrix> sampled_deviations(const Matrix& others, const Matrix& sizes) {
  constexpr int samples = 24;
  std::mt19937_64 random(1);
  std::vector<Matrix> deviations(samples);
  for (Matrix& deviation : deviations) {
    const Matrix signs = random_signs(sizes.rows(), sizes.cols(), random);
    deviation = others * Matrix(sizes.cwiseProduct(signs) / std::sqrt(samples));
  }
  return deviations;
}

void add_deviations(const Conditions& conditions, const RankedFields& ranked, Nullspace& nullspace) {
  constexpr Index most_exact_entries = 2'000'000;
  // Where only the size of the error is known, no coefficient is trusted beyond the whole field's error.
  constexpr double shapeless_share = 1 / tolerated_errors;
  const Index count = nullspace.basis.cols();
  const Matrix others = ranked.fields.rightCols(ranked.fields.cols() - count);
  const Matrix sizes = shift_sizes(ranked, count, conditions.error.size() > 0 ? 1 : 0, conditions.degrees_of_freedom);
  const bool is_exact = conditions.modelled_share > 0 && sizes.size() * nullspace.basis.size() <= most_exact_entries;
  nullspace.deviations = is_exact ? exact_deviations(others, sizes) : sampled_deviations(others, sizes);
  nullspace.unmodelled_share = shapeless_share * (is_exact ? 1 - conditions.modelled_share : 1);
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
  nullspace.list_all = asked || !knows_error || conditions.evidence.question == Question::known_equation;
  add_deviations(conditions, ranked, nullspace);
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
