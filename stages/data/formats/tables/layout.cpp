#include "data/formats/tables/layout.hpp"

#include <algorithm>
#include <cctype>

#include "data/formats/names.hpp"
#include "data/formats/tables/header.hpp"
#include "data/formats/tables/numbers.hpp"
#include "data/formats/tables/records.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// The text from its first line that could be a row of data.
std::string_view from_first_row(std::string_view text, const Dialect& dialect) {
  for (Records records(text, dialect.delimiter); records.next();) {
    if (is_data_row(records.cells(), dialect, true)) return text_from(text, records.line());
  }
  refuse("found no row of numbers without text among them");
}

/// The text from its first complete row, if that comes soon.
std::string_view from_first_full_row(std::string_view text, const Dialect& dialect) {
  constexpr int most_rows = 100;
  Records records(text, dialect.delimiter);
  for (int row = 0; row < most_rows && records.next(); ++row) {
    if (is_data_row(records.cells(), dialect, false)) return text_from(text, records.line());
  }
  return text;
}

/// A row or two of settings may have a header of their own, and by chance the table's width. Gives the text from the
/// first row below them.
std::string_view past_settings(std::string_view rows, std::string_view preamble, const Dialect& dialect) {
  constexpr int most_settings = 2;
  Records records(rows, dialect.delimiter);
  for (int row = 0; row <= most_settings && records.next(); ++row) {
    if (is_data_row(records.cells(), dialect, true)) continue;
    const bool is_new_header = could_be_header(records.line(), dialect) &&
                               std::ranges::none_of(records.cells(), is_value) &&
                               preamble.find(records.line()) == std::string_view::npos;
    if (is_new_header && !preamble.empty()) return from_first_full_row(text_from(rows, records.line()), dialect);
  }
  return rows;
}

/// Rows of numbers above the table, of another width, are a second table or its own first part.
void account_for_numbers_above(const Layout& layout, const Reading& reading) {
  constexpr int most_counts = 2;  // A line or two may give the size of the grid.
  int lines = 0;
  std::string_view first;
  for (Records records(layout.preamble, layout.dialect.delimiter); records.next();) {
    if (records.cells().size() < 2 || !std::ranges::all_of(records.cells(), may_be_number)) continue;
    if (lines++ == 0) first = records.line();
  }
  if (lines == 0) return;
  const std::string place = fmt::format("line {}, {},", layout.line_of(first), excerpt(first));
  if (lines > most_counts) {
    refuse("{} starts rows of another width than the table from line {}; to read only that, give --skip", place,
           layout.line_of(layout.body));
  }
  if (!layout.has_names) reading.warn(fmt::format("left out {} which is not as wide as the table", place));
}

/// Below the header, a row that is no row of units is data even if it is faulty: it must not vanish unseen.
bool is_faulty_data_row(const Cells& cells, const Dialect& dialect) {
  if (cells.size() == 1 && !is_value(cells.front())) return false;  // A rule or a marker.
  const auto is_no_unit = [](std::string_view cell) { return cell.empty() || cell == "-" || cell == "1"; };
  const auto is_no_text = [](std::string_view cell) { return is_missing(cell) || is_value(cell); };
  if (std::ranges::all_of(cells, is_no_text)) return !std::ranges::all_of(cells, is_no_unit);
  const auto is_datum = [&](std::string_view cell) { return !is_no_unit(cell) && is_value(cell); };
  return (cells.size() == dialect.width || is_value(cells.front())) && std::ranges::any_of(cells, is_datum);
}

std::string_view from_first_row_below(std::string_view header, std::string_view full_rows, const Layout& layout) {
  const std::string_view between = text_from(text_before(layout.text, full_rows), header).substr(header.size());
  for (Records records(between, layout.dialect.delimiter); records.next();) {
    if (is_faulty_data_row(records.cells(), layout.dialect)) return text_from(layout.text, records.line());
  }
  return full_rows;
}

/// pandas heads columns that have no names with 0, 1, 2, …, after an empty cell if it writes its index too.
void skip_numbered_header(Layout& layout) {
  Records records(layout.body, layout.dialect.delimiter);
  records.next();
  const Cells first = records.cells();
  const std::size_t index_columns = first.front().empty() ? 1 : 0;
  for (std::size_t i = index_columns; i < first.size(); ++i) {
    if (first[i] != std::to_string(i - index_columns)) return;
  }
  // A table of whole numbers may well begin with such a row.
  const auto has_fraction = [](std::string_view cell) { return cell.find_first_of(".,") != std::string_view::npos; };
  if (!records.next() || !std::all_of(records.cells().begin() + 1, records.cells().end(), has_fraction)) return;
  layout.body = text_from(layout.text, records.line());
  if (index_columns > 0) layout.names.front() = "index";
}

/// Takes a line such as `x,0,0.1,0.2` for the header. With an empty first cell it has passed for a row.
bool take_numeric_header(Layout& layout, const Reading& reading) {
  const auto is_positional = [](const std::string& name) { return name.starts_with("column") && name != "column1"; };
  if (!reading.columns.empty() || std::ranges::any_of(reading.wanted, is_positional)) return false;
  std::optional<Names> names;
  for (std::string_view rest = layout.preamble; !rest.empty();) {
    std::string_view line = without_blanks(take_line(rest));
    if (line.empty()) continue;
    line.remove_prefix(comment_sign_length(line));
    names = numeric_headings(line, layout.dialect);
  }
  if (Records records(layout.body, layout.dialect.delimiter);
      !names && records.next() && records.cells().front().empty()) {
    names = numeric_headings(records.line(), layout.dialect);
    if (!names || !records.next()) return false;
    layout.body = text_from(layout.body, records.line());
  }
  if (!names) return false;
  names->resize(layout.names.size());
  layout.names = std::move(*names);
  return true;
}

/// A last line above the data that has several cells was meant as their header.
void refuse_unfitting_header(const Layout& layout) {
  std::string_view line;
  Cells cells;
  for (Records records(layout.preamble, layout.dialect.delimiter); records.next();) {
    line = records.line();
    cells = records.cells();
  }
  const std::size_t names = filled_width(cells);
  if (names < 2 || std::ranges::any_of(cells, is_value)) return;
  const std::size_t width = layout.dialect.filled_width;
  refuse("line {} has {} but the rows below have {}; {}", layout.line_of(line), counted(names, "name"),
         counted(width, "cell"),
         names < width && layout.dialect.delimiter == ',' ? advice_on_long_rows(layout.dialect)
                                                          : "name the columns with --columns");
}

/// A line such as "$$EOE", "=====" or "END DATA".
bool is_end_marker(const Records& records, const Dialect& dialect) {
  const std::string line = folded(records.line());
  const bool is_row =
      records.cells().size() >= dialect.filled_width && std::ranges::all_of(records.cells(), is_missing);
  if (is_row || std::ranges::any_of(line, is_digit)) return false;
  return line.empty() || std::ispunct(static_cast<unsigned char>(line.front())) != 0 || line.starts_with("end");
}

/// Removes a marker that follows the last row, with whatever comes after it, and returns it.
std::string_view cut_at_marker(Layout& layout) {
  constexpr std::size_t longest_notes = 1 << 15;
  std::string_view tail = layout.body;
  if (tail.size() > longest_notes) {
    tail.remove_prefix(tail.size() - longest_notes);
    take_line(tail);
  }
  std::string_view marker;
  bool follows_row = false;
  for (Records records(tail, layout.dialect.delimiter); records.next();) {
    const bool is_row = is_data_row(records.cells(), layout.dialect, true);
    if (is_row) marker = {};
    if (!is_row && follows_row && marker.empty() && is_end_marker(records, layout.dialect)) marker = records.line();
    follows_row = is_row;
  }
  if (!marker.empty()) layout.body = text_before(layout.body, marker);
  return marker;
}

}  // namespace

void cut_footer(Layout& layout, const Reading& reading) {
  constexpr int most_lines = 50;
  std::string_view footer = cut_at_marker(layout);
  for (int i = 0; i < most_lines; ++i) {
    const std::size_t last = layout.body.find_last_not_of("\r\n");
    const std::size_t end_above = layout.body.find_last_of("\r\n", last);
    if (last == std::string_view::npos || end_above == std::string_view::npos) break;
    const std::string_view line = layout.body.substr(end_above + 1, last - end_above);
    if (Records records(line, layout.dialect.delimiter); records.next()) {
      const Cells& cells = records.cells();
      const auto values = std::ranges::count_if(cells, is_value);
      // "Rows: 25600" has a number, but no row of a table that begins with numbers looks like it.
      const bool is_remark = layout.dialect.holds_values.front() && !is_value(cells.front()) &&
                             !is_missing(cells.front()) && filled_width(cells) < layout.dialect.filled_width;
      const bool closes_quote = std::ranges::count(line, '"') % 2 == 1;
      if ((values > 0 && !is_remark) || std::ranges::all_of(cells, is_missing) || closes_quote) break;
      footer = line;
    }
    layout.body = layout.body.substr(0, end_above + 1);
  }
  if (footer.empty()) return;
  reading.warn(fmt::format("left out the text from line {} on: {}", layout.line_of(footer), excerpt(footer)));
}

bool is_data_row(const Cells& cells, const Dialect& dialect, bool may_have_gaps) {
  if (may_have_gaps && cells.size() == dialect.width && is_value(cells.front())) return true;
  if (cells.size() < dialect.filled_width || cells.size() > dialect.widest) return false;
  bool has_value = false;
  for (std::size_t column = 0; column < std::min(cells.size(), dialect.width); ++column) {
    if (!dialect.holds_values[column] || (may_have_gaps && is_missing(cells[column]))) continue;
    if (!is_value(cells[column])) return false;
    has_value = true;
  }
  return has_value;
}

std::string_view advice_on_long_rows(const Dialect& dialect) {
  if (dialect.delimiter == ',') return "a number or text with a comma in it needs quotes, or another delimiter";
  return "text with the delimiter in it needs quotes";
}

Layout find_layout(std::string_view text, const VectorColumns& vectors, const Reading& reading) {
  std::string_view rest = text;
  for (int i = 0; i < reading.skipped_lines && !rest.empty(); ++i) take_line(rest);
  if (without_blanks(rest).empty()) refuse("the file is empty{}", rest.size() < text.size() ? " after --skip" : "");

  Layout layout{text, detect_dialect(rest, reading)};
  layout.dialect.vectors = vectors;
  layout.body = from_first_row(rest, layout.dialect);
  layout.preamble = text_before(rest, layout.body);
  if (count_line_ends(layout.preamble) > limits::lines_above_data) {
    refuse("more than {} lines come before the data; pass them with --skip", limits::lines_above_data);
  }
  const std::string_view full_rows =
      past_settings(from_first_full_row(layout.body, layout.dialect), layout.preamble, layout.dialect);
  if (auto header = choose_header(text_before(rest, full_rows), full_rows, layout.dialect, reading.wanted)) {
    layout.body = from_first_row_below(header->line, full_rows, layout);
    layout.preamble = text_before(rest, layout.body);
    layout.names = std::move(header->names);
    layout.has_names = true;
    while (layout.names.size() > layout.dialect.filled_width && layout.names.back().empty()) layout.names.pop_back();
  } else {
    layout.names.resize(layout.dialect.filled_width);
    skip_numbered_header(layout);
    layout.has_names = take_numeric_header(layout, reading);
    if (reading.columns.empty() && !layout.has_names) refuse_unfitting_header(layout);
  }
  account_for_numbers_above(layout, reading);
  return layout;
}

}  // namespace jetflow::input
