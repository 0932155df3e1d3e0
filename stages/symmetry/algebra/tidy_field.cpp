#include "symmetry/algebra/tidy_field.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "core/formulas/tidy_number.hpp"
#include "support/text.hpp"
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

/// The field over its coefficient in `unit_row`, which then has no error.
MeasuredField in_units_of(MeasuredField field, Index unit_row) {
  field.scale(1 / field.values()[unit_row]);
  Measured unit = field.coefficients.row(unit_row);
  unit[0] = 0;
  field.coefficients -= Vector(field.values()) * unit;
  field.coefficients.row(unit_row) = Measured::Unit(unit.size(), 0);
  return field;
}

/// How far the coefficient in `row` may be rounded.
double rounding_tolerance(const MeasuredField& field, Index row) {
  const double size = std::abs(field.values()[row]);
  const double error = standard_error(field.coefficients.row(row));
  return std::min(tolerated_errors, field.allowed_errors(error / size, odds_of_fraction)) * error +
         division_error * size;
}

std::optional<Fraction> fraction_at(const MeasuredField& field, Index row) {
  return simple_fraction(field.values()[row], rounding_tolerance(field, row));
}

/// Holds the coefficient in `row` at `value`, and refits the others.
void hold(MeasuredField& field, Index row, double value) {
  const Measured exact = value * Measured::Unit(field.coefficients.cols(), 0);
  field.constrain(field.coefficients.row(row) - exact);
  field.coefficients.row(row) = exact;
}

/// The first firm coefficient of those to which the most others stand in a simple ratio.
Index best_unit_row(const std::vector<Index>& rows, const MeasuredField& field) {
  const std::vector<Index> firm = firm_support(field);
  std::vector<Index> candidates;
  for (const Index row : rows) {
    if (std::ranges::binary_search(firm, row) && candidates.size() < most_trial_units) candidates.push_back(row);
  }
  const auto simple_ratios = [&](Index unit_row) {
    const MeasuredField ratios = in_units_of(field, unit_row);
    return std::ranges::count_if(rows, [&](Index row) { return fraction_at(ratios, row).has_value(); });
  };
  return std::ranges::max(candidates, {}, simple_ratios);
}

/// Holds the coefficients that are simple fractions at those, and returns a common denominator worth clearing.
int hold_fractions(MeasuredField& field, const std::vector<TidyField::Part*>& parts, const WorkingBasis& basis) {
  int common = 1;
  for (TidyField::Part* part : parts) {
    const std::optional<Fraction> fraction = fraction_at(field, user_row(*part, basis));
    if (!fraction) continue;
    hold(field, user_row(*part, basis), static_cast<double>(fraction->numerator) / fraction->denominator);
    part->tolerance = 0;
    common = std::lcm(common, fraction->denominator);
  }
  return common <= largest_cleared_denominator ? common : 1;
}

}  // namespace

TidyField tidy_field(const MeasuredField& measured, const WorkingBasis& basis) {
  std::vector<TidyField::Part> parts = nonzero_parts(measured, basis);
  std::vector<Index> rows;
  std::vector<TidyField::Part*> by_precision;
  for (TidyField::Part& part : parts) {
    rows.push_back(user_row(part, basis));
    by_precision.push_back(&part);
  }
  MeasuredField field = in_units_of(measured, best_unit_row(rows, measured));
  for (TidyField::Part& part : parts) {
    part.estimate = field.values()[user_row(part, basis)];
    part.error = standard_error(field.coefficients.row(user_row(part, basis)));
    part.tolerance = tolerated_errors * part.error + division_error * std::abs(part.estimate);
  }
  std::ranges::stable_sort(by_precision, {},
                           [](const TidyField::Part* part) { return part->error / std::abs(part->estimate); });

  const double factor = std::copysign(hold_fractions(field, by_precision, basis), parts.front().estimate);
  field.scale(factor);
  for (TidyField::Part& part : parts) {
    part.value = field.values()[user_row(part, basis)];
    part.estimate *= factor;
    part.error *= std::abs(factor);
    part.tolerance *= std::abs(factor);
  }
  for (TidyField::Part* part : by_precision) {
    const Index row = user_row(*part, basis);
    const double value = field.values()[row];
    const double tolerance = rounding_tolerance(field, row);
    part->text = tidy_number(value, tolerance);
    const double shown = parse_number(part->text).value_or(value);
    if (std::abs(shown - value) <= tolerance) hold(field, row, shown);
  }
  return {std::move(parts), field.mix};
}

}  // namespace jetflow
