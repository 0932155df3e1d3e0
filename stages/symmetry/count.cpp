#include "symmetry/count.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "numerics/dense.hpp"

namespace jetflow {
namespace {

constexpr const char* better_data = "more points, less noise or a wider region would decide";

/// The residual of the next field over that of the last of `count`, which is taken as 1 at least.
double gap_after(const Vector& ratios, Index count) {
  if (count == ratios.size()) return std::numeric_limits<double>::infinity();
  return ratios[count] / (count == 0 ? 1 : std::max(1.0, ratios[count - 1]));
}

/// Data from a solver have smooth errors that no fit can see. So fields that hold to many digits, and far better than
/// any other, are not dismissed for missing the estimated error. Returns how many there are, or 0.
Index nearly_exact_fields(const RankedFields& ranked, double norm) {
  constexpr double many_digits = 1e-5;
  constexpr double far_better = 2000;
  const Vector shares = ranked.residuals.cwiseQuotient(ranked.fields.colwise().norm().transpose()) / norm;
  Index best = 0;
  for (Index count = 1; count < shares.size() && shares[count - 1] < many_digits; ++count) {
    if (gap_after(ranked.residuals, count) > std::max(far_better, best > 0 ? gap_after(ranked.residuals, best) : 0)) {
      best = count;
    }
  }
  return best;
}

/// The sizes, relative to ‖P‖, of the error in the generators' conditions and of the next field's residual.
struct Separation {
  double error;
  double next;
};

Separation separation(const Conditions& conditions, const RankedFields& ranked, Index count, double norm) {
  const Index size = ranked.fields.cols();
  const Matrix frame = orthogonal_factor(ranked.fields.leftCols(count), size);
  const Matrix error = conditions.error * frame.leftCols(count);
  const Matrix rest = triangular_factor(conditions.factor * frame.rightCols(size - count));
  const Matrix inverse = solve_upper(rest, Matrix::Identity(rest.rows(), rest.rows()));
  const auto largest = [](const Matrix& a) { return std::sqrt(symmetric_eigen(a.transpose() * a).values.maxCoeff()); };
  return {largest(error) / norm, 1 / (largest(inverse) * norm)};
}

/// Whether generators that hold within the error could be doing so by chance.
std::string doubt_of_resolution(const Conditions& conditions, const RankedFields& ranked, Index count, double norm) {
  if (count == 0) return {};
  if (count == ranked.fields.cols()) {
    const bool exact = conditions.error.norm() <= 1e-6 * std::max(1.0, norm);
    return exact ? "" : fmt::format("every field of the ansatz holds within the error; {}", better_data);
  }
  const auto [error, next] = separation(conditions, ranked, count, norm);
  if (std::getenv("JF_DEBUG")) fmt::print(stderr, "SEP {:.2e} {:.2e} dof {:.0f}\n", error, next, conditions.freedom);
  if (next < 1.5 * error) {
    return fmt::format("the error is as large as the residual of fields that are no symmetries; {}", better_data);
  }
  return {};
}

}  // namespace

RatioBounds ratio_bounds(const Conditions& conditions) {
  // A few samples of the error give only its order of magnitude.
  if (conditions.freedom == 0) return {5, 25};
  // With f degrees of freedom a generator's ratio is √(χ²/f) ≈ 1 ± 1/√(2f), if the noise is just as it was modelled.
  const double holds = std::lerp(1.4, 1.1, conditions.modelled_share) + 2.5 / std::sqrt(2 * conditions.freedom);
  return {holds, holds * std::lerp(3.0, 1.7, conditions.modelled_share)};
}

Count count_by_error(const Conditions& conditions, const RankedFields& ranked, double norm, std::optional<int> asked) {
  constexpr double misjudged_error = 30;
  const Vector& ratios = ranked.residuals;
  const auto [holds, fails] = ratio_bounds(conditions);
  Index held = (ratios.array() <= holds).count();
  const Index nearly_exact = nearly_exact_fields(ranked, norm);
  if (nearly_exact > held && ratios[nearly_exact - 1] <= misjudged_error) held = nearly_exact;

  Index count = held;
  for (Index more = held + 1; more <= ratios.size() && ratios[more - 1] < fails; ++more) {
    if (gap_after(ratios, more) > (held == 0 ? 1 : 10) * gap_after(ratios, count)) count = more;
  }
  if (nearly_exact > count && gap_after(ratios, nearly_exact) > gap_after(ratios, count)) count = nearly_exact;
  if (asked) count = *asked;

  if (count > held && count == nearly_exact) {
    return {count, fmt::format("the generators hold to many digits, yet miss by {:.2g} times the error that the data "
                               "show; if a solver made the data, tighten its tolerance",
                               ratios[count - 1])};
  }
  if (count > held && asked) {
    return {count, fmt::format("only {} of the {} fields asked for hold within the error", held, count)};
  }
  if (count < held) {
    return {count, fmt::format("{} fields hold within the error, and which {} are the best is chance", held, count)};
  }
  if (held < ratios.size() && ratios[held] < fails) {
    return {count, fmt::format("a field misses being a symmetry by only {:.2g} times the error; {}", ratios[held],
                               better_data)};
  }
  return {count, doubt_of_resolution(conditions, ranked, count, norm)};
}

Count count_by_gap(const Vector& residuals, std::optional<int> asked) {
  // The least ratio of neighbouring singular values that is a gap, and that is a clear one.
  constexpr double least_gap = 8;
  constexpr double clear_gap = 30;
  Vector gaps = Vector::Ones(residuals.size() + 1);  // After the first k values.
  for (Index k = 1; k < residuals.size(); ++k) gaps[k] = residuals[k] / residuals[k - 1];
  Index widest = 0;
  if (gaps.maxCoeff(&widest) < least_gap) widest = 0;
  const Index count = asked.value_or(widest);

  const double gap = std::exchange(gaps[count], 1);
  if (count == 0) {
    return {0,
            "no generator stands out in the spectrum, and without an error estimate that cannot tell data with no "
            "symmetry from poor data; the default pipeline estimates the error"};
  }
  if (gap < clear_gap || (!asked && gap < clear_gap / least_gap * gaps.maxCoeff())) {
    return {count, fmt::format("the gap in the spectrum, a factor of {:.2g}, does not settle the number of generators; "
                               "more points would help, and so would the default pipeline, which estimates the error",
                               gap)};
  }
  return {count};
}

}  // namespace jetflow
