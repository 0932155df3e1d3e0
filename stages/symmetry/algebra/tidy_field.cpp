#include "symmetry/algebra/tidy_field.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "core/formulas/tidy_number.hpp"
#include "symmetry/algebra/sparsify.hpp"

namespace jetflow {
namespace {

/// Beyond this, fractions read better than the whole numbers that they would become.
constexpr int largest_cleared_denominator = 12;

constexpr std::size_t most_trial_units = 12;

/// What dividing a number by itself may leave.
constexpr double division_error = 1e-15;

std::vector<TidyField::Part> nonzero_parts(const MeasuredField& field, const WorkingBasis& basis) {
  std::vector<TidyField::Part> parts;
  for (int direction = 0; direction < basis.direction_count(); ++direction) {
    for (Index function = 0; function < basis.function_count(); ++function) {
      const TidyField::Part part{direction, function};
      if (field.values()[user_row(part, basis)] != 0) parts.push_back(part);
    }
  }
  std::ranges::sort(parts, {}, [&](const TidyField::Part& part) {
    return std::tuple(part.direction, -basis.level(part.function), part.function);
  });
  return parts;
}

/// Gives each part its coefficient's ratio to the one in `unit_row`.
void measure_against(std::vector<TidyField::Part>& parts, Index unit_row, const MeasuredField& field,
                     const WorkingBasis& basis) {
  const Measured unit = field.coefficients.row(unit_row);
  for (TidyField::Part& part : parts) {
    const Measured coefficient = field.coefficients.row(user_row(part, basis));
    part.value = coefficient[0] / unit[0];
    part.tolerance = tolerated_errors * standard_error(coefficient - part.value * unit) / std::abs(unit[0]) +
                     division_error * std::abs(part.value);
  }
}

/// The first firm coefficient of those to which the most others stand in a simple ratio.
Index best_unit_row(std::vector<TidyField::Part> parts, const MeasuredField& field, const WorkingBasis& basis) {
  const std::vector<Index> firm = firm_support(field);
  std::vector<Index> candidates;
  for (const TidyField::Part& part : parts) {
    const Index row = user_row(part, basis);
    if (std::ranges::binary_search(firm, row) && candidates.size() < most_trial_units) candidates.push_back(row);
  }
  const auto simple_ratios = [&](Index row) {
    measure_against(parts, row, field, basis);
    return std::ranges::count_if(
        parts, [](const TidyField::Part& part) { return simple_fraction(part.value, part.tolerance).has_value(); });
  };
  return std::ranges::max(candidates, {}, simple_ratios);
}

int common_denominator(const std::vector<TidyField::Part>& parts) {
  int common = 1;
  for (const TidyField::Part& part : parts) {
    common = std::lcm(common, simple_fraction(part.value, part.tolerance).value_or(Fraction{}).denominator);
  }
  return common <= largest_cleared_denominator ? common : 1;
}

}  // namespace

TidyField tidy_field(const MeasuredField& field, const WorkingBasis& basis) {
  std::vector<TidyField::Part> parts = nonzero_parts(field, basis);
  const Index unit_row = best_unit_row(parts, field, basis);
  measure_against(parts, unit_row, field, basis);
  const double factor = std::copysign(common_denominator(parts), parts.front().value);
  for (TidyField::Part& part : parts) {
    if (const auto fraction = simple_fraction(part.value, part.tolerance)) {
      part.value = static_cast<double>(fraction->numerator) / fraction->denominator;
      part.tolerance = 0;
    }
    part.value *= factor;
    part.tolerance *= std::abs(factor);
    part.text = tidy_number(part.value, part.tolerance + division_error * std::abs(part.value));
  }
  return {std::move(parts), field.mix * factor / field.values()[unit_row]};
}

}  // namespace jetflow
