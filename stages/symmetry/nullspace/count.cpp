#include "symmetry/nullspace/count.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/numerics/dense.hpp"

namespace jetflow {
namespace {

constexpr const char* better_data = "more points, less noise or a wider region would decide";

/// An exact equation has at least this gap, unless polynomials imitate its functions down to round-off.
constexpr double exact_gap = 1e4;

/// A field nearly holds when its relative residual is below `small`, and the next one's is `far` times larger.
struct Nearness {
  double small;
  double far;
};

constexpr Nearness many_digits{1e-5, 2000};
constexpr Nearness few_digits{1e-3, 300};

/// The residual of the next field over that of the last of `count`, which is taken as 1 at least.
double gap_after(const Vector& ratios, Index count) {
  if (count == ratios.size()) return std::numeric_limits<double>::infinity();
  return ratios[count] / (count == 0 ? 1 : std::max(1.0, ratios[count - 1]));
}

/// The residual of a ranked field, as a share of ‖P‖.
double relative_residual(const RankedFields& ranked, Index field, double norm) {
  return ranked.residuals[field] / (ranked.fields.col(field).norm() * norm);
}

/// Up to which field past the first `held` the residuals are small, and far below that of the next. Data from a solver
/// have smooth errors that no fit can see, so such fields may well be symmetries of what was solved.
Index nearly_held(const RankedFields& ranked, Index held, double norm, Nearness nearness) {
  auto [small, far] = nearness;
  Index best = held;
  for (Index count = held + 1; count < ranked.residuals.size() && relative_residual(ranked, count - 1, norm) < small;
       ++count) {
    if (gap_after(ranked.residuals, count) <= far) continue;
    far = gap_after(ranked.residuals, count);
    best = count;
  }
  return best;
}

/// The fields that hold within the error. An estimated error may be off by a few times, which a vast gap outweighs.
Index held_fields(const RankedFields& ranked, double holds, double norm) {
  const Vector& ratios = ranked.residuals;
  constexpr double misjudged_error = 5;
  constexpr double vast_gap = 1e6;
  const Index nearly = (ratios.array() <= misjudged_error).count();
  const bool decided =
      nearly > 0 && relative_residual(ranked, nearly - 1, norm) < 1 / vast_gap && gap_after(ratios, nearly) > vast_gap;
  if (decided) return nearly;
  // Several generators share one set of weights, which suits none of them exactly.
  constexpr double shared_weights = 1.3;
  const Index held = (ratios.array() <= holds).count();
  return held < 2 ? held : (ratios.array() <= shared_weights * holds).count();
}

/// The count to report when fields lie between the bounds: theirs too, if the gap after them is much the wider.
Index likeliest_count(const Vector& ratios, Index held, double fails) {
  const double much = held == 0 ? 1 : 10;
  Index count = held;
  for (Index more = held + 1; more < ratios.size() && ratios[more - 1] < fails; ++more) {
    if (gap_after(ratios, more) > much * gap_after(ratios, count)) count = more;
  }
  return count;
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
    constexpr double small_error = 1e-3;  // With no field to compare with, beside conditions of size 1.
    const bool exact = conditions.error.norm() <= small_error * std::sqrt(conditions.rows * count);
    return exact ? "" : fmt::format("every field of the ansatz holds within the error; {}", better_data);
  }
  const auto [error, next] = separation(conditions, ranked, count, norm);
  // Where the next field nearly holds too, the data are close to something simpler, as any small patch is. Residuals
  // then fall steeply from field to field, and the next in that chain could hide under the error.
  constexpr double steepest_fall = 1e4;
  if (next < error * std::clamp(0.075 / std::pow(next, 0.75), 1.5, steepest_fall)) {
    return fmt::format("the error could hide the residual of a field that is no symmetry; {}", better_data);
  }
  return {};
}

}  // namespace

RatioBounds ratio_bounds(const Conditions& conditions) {
  // A few samples of the error give only its order of magnitude.
  if (conditions.degrees_of_freedom == 0) return {5, 25};
  // With f degrees of freedom a generator's ratio is √(χ²/f) ≈ 1 ± 1/√(2f), if the noise is just as it was modelled.
  const double holds =
      std::lerp(1.9, 1.1, conditions.modelled_share) + 2.5 / std::sqrt(2 * conditions.degrees_of_freedom);
  return {holds, holds * std::lerp(2.4, 1.7, conditions.modelled_share)};
}

Count count_by_error(const Conditions& conditions, const RankedFields& ranked, double norm, std::optional<int> asked) {
  const Vector& ratios = ranked.residuals;
  const auto [holds, fails] = ratio_bounds(conditions);
  // When P is nothing but round-off, there is no gap to find.
  const bool all_exact = norm < 1e-10 * std::sqrt(conditions.rows) && ratios.maxCoeff() < 10 * holds;
  const Index held = all_exact ? ratios.size() : held_fields(ranked, holds, norm);
  if (asked && *asked > held) {
    return {*asked, fmt::format("only {} of the {} fields asked for hold within the error", held, *asked)};
  }
  if (asked && *asked < held) {
    return {*asked, fmt::format("{} fields hold within the error, and which {} are the best is chance", held, *asked)};
  }
  if (conditions.evidence.question == Question::known_equation && gap_after(ratios, held) < exact_gap) {
    return {held, fmt::format("a further field misses being a symmetry by only {:.2g} times the round-off; lower "
                              "--ansatz-degree, or name the functions with --ansatz-functions",
                              ratios[held])};
  }
  if (const Index near = nearly_held(ranked, 0, norm, many_digits); held == 0 && near > 0) {
    return {asked.value_or(near),
            fmt::format("a field holds to many digits, yet misses by {:.2g} times the error that the data "
                        "show; if a solver made the data, tighten its tolerance",
                        ratios[near - 1])};
  }
  if (held < ratios.size() && ratios[held] < fails) {
    return {
        asked.value_or(likeliest_count(ratios, held, fails)),
        fmt::format("a field misses being a symmetry by only {:.2g} times the error; {}", ratios[held], better_data)};
  }
  Count count{held, doubt_of_resolution(conditions, ranked, held, norm)};
  if (const Index near = nearly_held(ranked, held, norm, few_digits); near > held) {
    count.caveat = fmt::format(
        "{} beyond the error but small, at {:.1g}; if the data have smooth errors, as a coarse "
        "simulation has, see --count {}",
        near == held + 1 ? "the residual of one more field is" : "the residuals of more fields are",
        relative_residual(ranked, near - 1, norm), near);
  }
  return count;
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
  // True generators have like errors. Where the values below the gap spread widely, some may only nearly hold.
  constexpr double like_errors = 20;
  constexpr double vast_gap = 1e4;
  const bool spread = residuals[count - 1] > like_errors * residuals[0] && gap < vast_gap;
  if (gap < clear_gap || (!asked && (spread || gap < clear_gap / least_gap * gaps.maxCoeff()))) {
    return {count, fmt::format("the gap in the spectrum, a factor of {:.2g}, does not settle the number of generators; "
                               "more points would help, and so would the default pipeline, which estimates the error",
                               gap)};
  }
  return {count};
}

}  // namespace jetflow
