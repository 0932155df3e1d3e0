#include "symmetry/nullspace/count.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace jetflow {
namespace {

constexpr const char* better_data = "more points, less noise or a wider region would decide";

/// An exact equation has at least this gap, unless polynomials imitate its functions down to round-off.
constexpr double exact_gap = 1e4;

/// Levels for `Counter::chance_of_gap`: for fields that have passed the test on their residual as well, and for those
/// whose only evidence is the gap.
constexpr double gap_level = 0.05;
constexpr double wide_gap_level = default_significance;

/// The default tolerance of many solvers.
constexpr double coarse_tolerance = 1e-3;

/// The residual of the next field over that of the last of `count`, which is taken as 1 at least.
double gap_after(const Vector& ratios, Index count) {
  if (count == ratios.size()) return std::numeric_limits<double>::infinity();
  return ratios[count] / (count == 0 ? 1 : std::max(1.0, ratios[count - 1]));
}

class Counter {
 public:
  Counter(const Conditions& conditions, const RankedFields& ranked, const Vector& singular_values,
          const Criterion& criterion)
      : conditions_(&conditions), ranked_(&ranked), ascending_(singular_values.reverse()), criterion_(criterion) {}

  Count count(std::optional<int> asked) const {
    const Index held = held_fields();
    if (asked && *asked > held) {
      return {*asked, fmt::format("only {} of the {} fields asked for hold within the error", held, *asked)};
    }
    if (asked && *asked < held) {
      return {*asked,
              fmt::format("{} fields hold within the error, and which {} are the best is chance", held, *asked)};
    }
    if (held == size()) return {held, doubt_of_all_fields()};
    if (conditions_->evidence.question == Question::known_equation) return {held, doubt_of_exact_count(held)};
    if (const Index near = nearly_held(0, unstated_tolerance, gap_level); held == 0 && near > 0) {
      return {asked.value_or(near),
              fmt::format("a field holds to many digits, yet misses by {:.2g} times the error that the data show; if a "
                          "solver made the data, tighten its tolerance, or accept its error with --tolerance {:.0e}",
                          ratio(near), tolerance_for(near))};
    }
    if (ratio(held + 1) < bounds(held + 1).fails) {
      return {asked.value_or(likeliest_count(held)),
              fmt::format("a field misses being a symmetry by only {:.2g} times the error; {}", ratio(held + 1),
                          better_data)};
    }
    return {held, doubt_of_gap(held), caveat_of_near_fields(held)};
  }

 private:
  Index size() const { return ascending_.size(); }

  // These three are of the last of the `count` best fields.
  double ratio(Index count) const { return ranked_->residuals[count - 1]; }
  RatioBounds bounds(Index count) const { return ranked_bounds(*conditions_, count, criterion_.significance); }
  double break_of(Index count) const {
    return break_size(*conditions_, ratio(count) / ranked_->fields.col(count - 1).norm());
  }

  /// Any small piece of a smooth function has a chain of near-symmetries, with ever smaller singular values. This is
  /// the chance that the chain beyond the `count` best fields goes on down to `value` in one step. On a logarithmic
  /// scale its steps s are taken as exponential. Their mean is estimated as Σs²/2Σs, which the short steps within
  /// clusters of like fields hardly lower.
  double chance_of_gap(Index count, double value) const {
    if (ascending_[count] <= value) return 1;
    const Eigen::ArrayXd chain = ascending_.tail(size() - count).array().log();
    const Eigen::ArrayXd steps = chain.tail(chain.size() - 1) - chain.head(chain.size() - 1);
    if (steps.sum() == 0) return 0;
    return std::pow(value / ascending_[count], 2 * steps.sum() / steps.square().sum());
  }

  /// The most fields, beyond the `held` ones, whose breaks are within a tolerance that was not stated, and far below
  /// the next. Data from a solver have smooth errors that no fit can see, so those may be symmetries of what was
  /// solved.
  Index nearly_held(Index held, double tolerance, double level) const {
    Index near = held;
    for (Index count = held + 1; !criterion_.tolerance && count < size() && break_of(count) <= tolerance; ++count) {
      if (chance_of_gap(count, ascending_[count - 1]) < level) near = count;
    }
    return near;
  }

  Index held_fields() const {
    // When P is nothing but round-off, there is no gap to find.
    const bool is_round_off = ascending_[size() - 1] < 1e-10 * std::sqrt(conditions_->rows);
    if (is_round_off && ratio(size()) < 10 * bounds(size()).holds) return size();
    Index held = 0;
    for (Index count = 1; count <= size() && ratio(count) < bounds(count).fails; ++count) {
      // Between the bounds, a field is granted the unstated tolerance.
      const bool is_granted = !criterion_.tolerance && count < size() && break_of(count) <= unstated_tolerance &&
                              chance_of_gap(count, ascending_[count - 1]) < wide_gap_level;
      if (ratio(count) <= bounds(count).holds || is_granted) held = count;
    }
    return held;
  }

  /// Of the counts that the bounds leave open, the one before the widest gap.
  Index likeliest_count(Index held) const {
    Index likeliest = held;
    for (Index count = held + 1; count < size() && ratio(count) < bounds(count).fails; ++count) {
      if (gap_after(ranked_->residuals, count) > gap_after(ranked_->residuals, likeliest)) likeliest = count;
    }
    return likeliest;
  }

  /// The power of ten that would let `count` fields hold.
  double tolerance_for(Index count) const {
    const double largest = largest_residual(conditions_->factor, ranked_->fields.leftCols(count));
    return std::pow(10, std::ceil(std::log10(2 * break_size(*conditions_, largest))));
  }

  std::string doubt_of_all_fields() const {
    constexpr double small_error = 1e-3;  // No field is left to compare with, so this is beside conditions of size 1.
    if (conditions_->error.norm() <= small_error * std::sqrt(conditions_->rows * size())) return {};
    return fmt::format("every field of the ansatz holds within the error; {}", better_data);
  }

  std::string doubt_of_exact_count(Index held) const {
    if (gap_after(ranked_->residuals, held) >= exact_gap) return {};
    return fmt::format(
        "a further field misses being a symmetry by only {:.2g} times the round-off; lower --ansatz-degree, or name "
        "the functions with --ansatz-functions",
        ratio(held + 1));
  }

  std::string doubt_of_gap(Index held) const {
    if (held == 0) return {};
    const double error = largest_residual(conditions_->error, ranked_->fields.leftCols(held));
    if (chance_of_gap(held, error) < gap_level) return {};
    return fmt::format("the error could hide the residual of a field that is no symmetry; {}", better_data);
  }

  std::string caveat_of_near_fields(Index held) const {
    const Index near = nearly_held(held, coarse_tolerance, wide_gap_level);
    if (near == held) return {};
    return fmt::format(
        "{} beyond the error but small, at {:.1g}; if the data have smooth errors, as a coarse simulation has, see "
        "--count {} or --tolerance {:.0e}",
        near == held + 1 ? "the residual of one more field is" : "the residuals of more fields are", break_of(near),
        near, tolerance_for(near));
  }

  const Conditions* conditions_;
  const RankedFields* ranked_;
  Vector ascending_;  ///< The singular values.
  Criterion criterion_;
};

}  // namespace

Count count_by_error(const Conditions& conditions, const RankedFields& ranked, const Vector& singular_values,
                     std::optional<int> asked, const Criterion& criterion) {
  return Counter(conditions, ranked, singular_values, criterion).count(asked);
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
