#include "data/formats/tables/dialect.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "data/formats/tables/dates.hpp"
#include "data/formats/tables/numbers.hpp"
#include "data/formats/tables/records.hpp"

namespace jetflow::input {
namespace {

/// Pieces of numbers such as `5;2` are what a wrong delimiter leaves.
bool is_debris(std::string_view cell) {
  if (cell.find_first_not_of("0123456789+-.eE\t;|, ") != std::string_view::npos) return false;
  const bool has_inner_blank = cell.find_first_of(" \t") != std::string_view::npos;
  return std::ranges::any_of(cell, is_digit) && (has_inner_blank ? !any_stamp(cell) : !is_value(cell));
}

/// The sample's rows under one delimiter.
struct Split {
  char delimiter = ',';
  std::vector<Cells> rows;  ///< Those of the commonest width.
  std::size_t widest = 0;
  std::ptrdiff_t score = 0;
};

Split split_sample(std::string_view sample, char delimiter) {
  std::map<std::size_t, Split> by_width;
  for (Records records(sample, delimiter); records.next();) {
    const Cells& cells = records.cells();
    const auto values = std::min<std::ptrdiff_t>(2, std::ranges::count_if(cells, is_value));
    if (cells.size() < 2 || values == 0) continue;
    Split& split = by_width[cells.size()];
    split.rows.push_back(cells);
    split.score += std::ranges::any_of(cells, is_debris) ? values : 2 * values;
  }
  Split best;
  for (auto& [width, split] : by_width) {
    if (split.score >= best.score) best = std::move(split);
    best.widest = width;
  }
  best.delimiter = delimiter;
  return best;
}

Split best_split(std::string_view sample, const Reading& reading) {
  if (reading.delimiter) return split_sample(sample, *reading.delimiter);
  Split best;
  for (const char delimiter : delimiters) {
    if (delimiter != ' ' && sample.find(delimiter) == std::string_view::npos) continue;
    Split split = split_sample(sample, delimiter);
    // A later delimiter must be clearly better, not just by a title that happens to fit.
    if (9 * split.score > 10 * best.score) best = std::move(split);
  }
  return best;
}

std::optional<std::size_t> split_stamp_in(const Cells& row) {
  for (std::size_t column = 0; column + 1 < row.size(); ++column) {
    const Stamp day = any_stamp(row[column]).value_or(Stamp{});
    const Stamp clock = any_stamp(row[column + 1]).value_or(Stamp{});
    if (day.has_date && !day.has_clock && clock.has_clock && !clock.has_date) return column;
  }
  return std::nullopt;
}

void choose_decimal(Dialect& dialect, const std::vector<Cells>& rows) {
  std::size_t points = 0;
  std::size_t commas = 0;
  for (const Cells& cells : rows) {
    for (const std::string_view cell : cells) {
      if (const std::optional<char> mark = proven_decimal(cell)) ++(*mark == '.' ? points : commas);
    }
  }
  dialect.decimal = commas > points ? ',' : '.';
  dialect.decimal_is_proven = (points == 0) != (commas == 0);
  dialect.has_decimal_evidence = points + commas > 0;
}

}  // namespace

std::string Dialect::description() const {
  static constexpr std::array<std::string_view, delimiters.size()> names{"tabs", "semicolons", "bars", "commas",
                                                                         "spaces"};
  const std::size_t known = delimiters.find(delimiter);
  return (known < names.size() ? std::string(names[known]) : fmt::format("\"{}\"", delimiter)) +
         (decimal == ',' ? " and decimal commas" : "");
}

bool is_value(std::string_view cell) { return may_be_number(cell) || complex_number(cell) || any_stamp(cell); }

std::string_view middle_sample(std::string_view text) {
  constexpr std::size_t least_size = 4096;
  constexpr int least_lines = 16;
  if (text.size() <= 4 * least_size) return text;
  std::string_view rest = text.substr(text.size() / 2);
  take_line(rest);
  const std::string_view later_text = rest;
  int lines = 0;
  while (!rest.empty() && (lines < least_lines || later_text.size() - rest.size() < least_size)) {
    if (const std::string_view line = take_line(rest); !line.empty() && comment_sign_length(line) == 0) ++lines;
  }
  return lines < least_lines ? text.substr(0, 64 * least_size) : text_before(later_text, rest);
}

Dialect detect_dialect(std::string_view text, const Reading& reading) {
  Split split = best_split(middle_sample(text), reading);
  // The middle of a table may be one long gap.
  if (split.rows.empty()) split = best_split(text.substr(0, std::size_t{1} << 16), reading);
  if (split.rows.empty()) {
    refuse("found no rows of numbers in two or more columns{}",
           reading.delimiter ? " with that --delimiter" : "; if there are some, name their --delimiter");
  }
  Dialect dialect{.delimiter = split.delimiter, .width = split.rows.front().size(), .widest = split.widest};
  if (dialect.width > limits::columns) refuse("the table has more than the limit of {} columns", limits::columns);
  for (std::size_t column = 0; column < dialect.width; ++column) {
    const auto values = std::ranges::count_if(split.rows, [&](const Cells& row) { return is_value(row[column]); });
    dialect.holds_values.push_back(2 * values > std::ssize(split.rows));
  }
  for (const Cells& row : split.rows) dialect.filled_width = std::max(dialect.filled_width, filled_width(row));
  if (dialect.delimiter == ' ') dialect.split_stamp = split_stamp_in(split.rows.front());
  if (reading.decimal) {
    dialect.decimal = *reading.decimal;
    dialect.decimal_is_proven = dialect.has_decimal_evidence = true;
  } else {
    choose_decimal(dialect, split.rows);
  }
  return dialect;
}

}  // namespace jetflow::input
