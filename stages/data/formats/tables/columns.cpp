#include "data/formats/tables/columns.hpp"

#include <algorithm>
#include <cmath>

#include "data/formats/labels.hpp"
#include "data/formats/tables/dates.hpp"
#include "data/formats/times.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

using Stamps = std::vector<std::optional<Stamp>>;

[[noreturn]] void refuse_cell(const Layout& layout, std::size_t column, std::string_view cell, std::string_view fault) {
  refuse("line {}, column {}: {} {}", layout.line_of(cell), excerpt(layout.names[column]), excerpt(cell), fault);
}

/// The column's own cells have the first word, since a table may have been pasted together.
std::optional<char> decimal_of_column(const Cells& cells, const Dialect& dialect) {
  std::optional<char> other;
  for (const std::string_view cell : cells) {
    const std::optional<char> mark = proven_decimal(cell);
    if (mark == dialect.decimal) return mark;
    if (mark) other = mark;
  }
  if (other) return other;
  return dialect.decimal_is_proven ? std::optional(dialect.decimal) : std::nullopt;
}

/// The stamps up to the first cell that is none under this order.
Stamps leading_stamps(const Cells& cells, DateOrder order) {
  Stamps stamps;
  for (const std::string_view cell : cells) {
    const std::optional<Stamp> stamp = parse_stamp(cell, order);
    if (!stamp && !is_missing(cell)) break;
    stamps.push_back(stamp);
  }
  return stamps;
}

bool has_dotted_day(std::string_view cell) {
  const std::size_t end = cell.find_first_not_of("0123456789");
  return (end == 1 || end == 2) && cell[end] == '.';
}

/// Under the one order of day, month and year that fits every cell.
Stamps stamps_of(const Layout& layout, std::size_t column, const Cells& cells, std::optional<DateOrder> given) {
  const auto same_day = [](const std::optional<Stamp>& a, const std::optional<Stamp>& b) {
    return !a || !b || a->instant.day == b->instant.day;
  };
  Stamps best;
  for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
    if (given && order != *given) continue;
    // Unless the user says otherwise, only the day is followed by a point: 01.02.2024 is in February.
    if (order == DateOrder::mdy && !given && best.size() == cells.size() && std::ranges::any_of(cells, has_dotted_day))
      continue;
    Stamps stamps = leading_stamps(cells, order);
    if (stamps.size() == cells.size() && best.size() == cells.size()) {
      const auto differing = std::ranges::mismatch(stamps, best, same_day).in1;
      if (differing == stamps.end()) continue;
      refuse_cell(layout, column, cells[differing - stamps.begin()],
                  "can be read in more than one way; give --date-order dmy, mdy or ymd");
    }
    if (stamps.size() > best.size()) best = std::move(stamps);
  }
  if (best.size() < cells.size())
    refuse_cell(layout, column, cells[best.size()], "is not a date or time like the rest");
  return best;
}

void require_one_time_scale(const Layout& layout, std::size_t column, const Cells& cells, const Stamps& stamps) {
  constexpr double most_of_a_day = 20 * 3600;
  std::optional<Stamp> previous;
  for (std::size_t row = 0; row < stamps.size(); ++row) {
    const std::optional<Stamp>& stamp = stamps[row];
    if (!stamp) continue;
    if (previous && (stamp->has_date != previous->has_date || stamp->has_zone != previous->has_zone)) {
      refuse_cell(layout, column, cells[row], "and the time before it must both have a date and a zone, or both not");
    }
    if (previous && !stamp->has_date && previous->instant.seconds_since(stamp->instant) > most_of_a_day) {
      refuse_cell(layout, column, cells[row], "seems to be past midnight; add the dates");
    }
    previous = stamp;
  }
}

/// Beside 00:01.5, the cell 00:01 is one second.
void settle_stopwatch(Stamps& stamps) {
  if (std::ranges::none_of(stamps, [](const std::optional<Stamp>& stamp) { return stamp && stamp->is_stopwatch; }))
    return;
  for (std::optional<Stamp>& stamp : stamps) {
    if (stamp && stamp->is_short) stamp->instant.second /= 60;
  }
}

void add_days(Stamps& clocks, const Stamps& days) {
  for (std::size_t row = 0; row < clocks.size(); ++row) {
    std::optional<Stamp>& clock = clocks[row];
    const std::optional<Stamp>& day = days[row];
    if (!day) clock.reset();
    if (!clock || !day) continue;
    clock->instant.day += day->instant.day;
    clock->has_date = true;
  }
}

}  // namespace

Values number_column(ColumnCells& source, std::size_t column) {
  const Layout& layout = source.layout;
  const Cells cells = source.of(column);
  const std::optional<char> decimal = decimal_of_column(cells, layout.dialect);
  std::vector<double> numbers(cells.size(), missing_value);
  PrintedDigits digits;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const std::string_view cell = cells[row];
    const std::optional<std::string> spelling = respelled_number(cell, decimal.value_or('.'));
    if (!spelling) {
      if (is_missing(cell) || !std::isfinite(plain_number(cell, '.').value_or(0))) continue;
      refuse_cell(layout, column, cell,
                  may_be_number(cell) ? "has another decimal mark than the rest of its column"
                                      : "is not a number; correct it, or empty the cell to leave the row out");
    }
    if (!decimal && cell.find(',') != std::string_view::npos) {
      refuse_cell(layout, column, cell,
                  "may have a decimal comma or a thousands separator; give --decimal comma or --decimal point");
    }
    numbers[row] = plain_number(*spelling, '.').value_or(missing_value);
    digits.add(*spelling);
  }
  return {array_of(std::move(numbers)), std::nullopt, digits.rounding()};
}

Values complex_column(ColumnCells& source, std::size_t column) {
  std::vector<double> real;
  std::vector<double> imaginary;
  for (const std::string_view cell : source.of(column)) {
    std::optional<std::complex<double>> number = complex_number(cell);
    if (!number) number = is_missing(cell) ? missing_value : plain_number(cell, '.');
    if (!number) refuse_cell(source.layout, column, cell, "is not a complex number like the rest");
    real.push_back(number->real());
    imaginary.push_back(number->imag());
  }
  return {array_of(std::move(real)), array_of(std::move(imaginary))};
}

Values date_column(ColumnCells& source, std::size_t column, std::optional<std::size_t> day_column, Reading& reading) {
  const Layout& layout = source.layout;
  const Cells cells = source.of(column);
  const Cells days = day_column ? source.of(*day_column) : Cells();
  Stamps stamps = stamps_of(layout, column, cells, reading.date_order);
  settle_stopwatch(stamps);
  if (day_column) add_days(stamps, stamps_of(layout, *day_column, days, reading.date_order));
  require_one_time_scale(layout, column, cells, stamps);
  Instants instants;
  instants.reserve(stamps.size());
  for (const std::optional<Stamp>& stamp : stamps)
    instants.push_back(stamp ? std::optional(stamp->instant) : std::nullopt);
  std::vector<double> times = scaled_times(instants, reading);
  const std::size_t zero = std::ranges::find(times, 0.0) - times.begin();
  if (zero < times.size() && reading.time_scale && reading.time_scale->unit == 1) {
    const std::string day = days.empty() ? "" : std::string(days[zero]) + ' ';
    reading.record(layout.names[column], fmt::format("seconds since {}{}", day, cells[zero]));
  }
  return {array_of(std::move(times))};
}

Values label_column(ColumnCells& source, std::size_t column, bool is_numeric) {
  const Cells cells = source.of(column);
  // Among words, "none" is a label like any other.
  return numbered_labels({std::ssize(cells)}, [&](Count row) {
    return is_numeric && is_missing(cells[row]) ? std::string_view() : without_blanks(cells[row]);
  });
}

}  // namespace jetflow::input
