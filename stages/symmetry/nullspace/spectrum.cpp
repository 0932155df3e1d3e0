#include "symmetry/nullspace/spectrum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/tidy_number.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/selection.hpp"
#include "manifold/patches/regions.hpp"
#include "symmetry/nullspace/count.hpp"
#include "symmetry/nullspace/exceptions.hpp"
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

/// An error that `is_systematic`, as a solver's is, does not average out over the conditions.
void add_deviations(const Conditions& conditions, const RankedFields& ranked, bool is_systematic,
                    Nullspace& nullspace) {
  constexpr Index most_exact_entries = 2'000'000;
  // Where only the size of the error is known, no coefficient is trusted beyond the whole field's error.
  constexpr double shapeless_share = 1 / tolerated_errors;
  const Index count = nullspace.basis.cols();
  const Matrix others = ranked.fields.rightCols(ranked.fields.cols() - count);
  const Matrix sizes = shift_sizes(ranked, count, conditions.error.size() > 0 ? 1 : 0,
                                   is_systematic ? 1 : conditions.degrees_of_freedom);
  const bool is_exact =
      !is_systematic && conditions.modelled_share > 0 && sizes.size() * nullspace.basis.size() <= most_exact_entries;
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

/// Why the generators do not stand. Empty when they do.
std::string doubt_of(const Conditions& conditions, const Count& count, const Nullspace& nullspace,
                     double significance) {
  if (count.generators > 0 &&
      static_cast<double>(conditions.factor.cols()) > most_fitted_share * static_cast<double>(conditions.rows)) {
    return fmt::format("{} conditions are too few for {} coefficients; use more points or a smaller ansatz",
                       conditions.rows, conditions.factor.cols());
  }
  if (!count.doubt.empty()) return count.doubt;
  if (largest_error(nullspace) > largest_useful_error) {
    return "the generators are poorly determined; more points, less noise or a wider region would help";
  }
  const std::vector<Region> failing = failing_regions(conditions, nullspace.basis, significance);
  if (failing.empty()) return {};
  return fmt::format("the generators hold on the whole, but fail in {}; leave those rows out with --where",
                     regions_text(failing, conditions.evidence.space));
}

/// States what a break would have had to be to show, and drops candidates that the data had no power to test.
void add_resolution(const Conditions& conditions, const RankedFields& ranked, double significance,
                    Nullspace& nullspace) {
  const Index count = std::max<Index>(1, nullspace.basis.cols());
  const double holds = ranked_bounds(conditions, count, significance).holds;
  const double passed = nullspace.verdict == Verdict::clear ? std::max(holds, ranked.residuals[count - 1]) : holds;
  const double resolution = resolution_of(conditions, ranked.fields.leftCols(count), passed);
  nullspace.evidence.resolution = std::max(resolution, nullspace.evidence.resolution.value_or(0));
  if (nullspace.verdict != Verdict::ambiguous || nullspace.list_all || resolution <= largest_useful_error) return;
  nullspace.basis.resize(nullspace.basis.rows(), 0);
  nullspace.deviations.clear();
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

Nullspace find_nullspace(const Conditions& measured, std::optional<int> asked, const Criterion& criterion) {
  const Conditions conditions = with_tolerance(measured, criterion);
  Nullspace nullspace{.evidence = conditions.evidence, .ansatz = conditions.ansatz, .unknowns = conditions.unknowns};
  const Svd plain = svd(conditions.factor);
  const double norm = describe_spectrum(conditions, plain, nullspace);
  const bool knows_error = conditions.error.size() > 0;
  const RankedFields ranked =
      knows_error ? rank_against_error(conditions.factor, conditions.error)
                  : RankedFields{plain.v.rowwise().reverse(), plain.values.reverse().cwiseMax(round_off_level * norm)};
  const Count count = knows_error ? count_by_error(conditions, ranked, plain.values, asked, criterion)
                                  : count_by_gap(ranked.residuals, asked);
  nullspace.caveat = count.caveat;
  nullspace.basis = ranked.fields.leftCols(count.generators);
  nullspace.list_all = asked || !knows_error || conditions.evidence.question == Question::known_equation;
  // A ranked field has an error of 1, of which the tolerance may be the greater part.
  const bool is_systematic = criterion.tolerance > 0 && (measured.error.size() == 0 ||
                                                         (measured.error * ranked.fields.col(0)).squaredNorm() < 0.5);
  add_deviations(conditions, ranked, is_systematic, nullspace);
  orthonormalize_basis(nullspace);

  std::vector<std::string>& doubts = nullspace.evidence.doubts;
  if (std::string doubt = doubt_of(conditions, count, nullspace, criterion.significance); !doubt.empty()) {
    doubts.push_back(std::move(doubt));
  }
  const Index settled = count.doubt.empty() ? count.generators : 0;
  if (std::string odd = exception_to_symmetry(conditions, settled, criterion); !odd.empty())
    nullspace.caveat = std::move(odd);
  if (doubts.empty()) nullspace.verdict = count.generators > 0 ? Verdict::clear : Verdict::none;
  if (knows_error && conditions.evidence.question != Question::known_equation) {
    add_resolution(conditions, ranked, criterion.significance, nullspace);
  }
  return nullspace;
}

}  // namespace jetflow
