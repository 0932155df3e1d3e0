#include "data/formats/tables/table.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "data/formats/names.hpp"
#include "data/formats/tables/body.hpp"
#include "data/formats/tables/columns.hpp"
#include "data/formats/tables/dates.hpp"
#include "data/formats/tables/signed_labels.hpp"
#include "data/formats/tables/unfolding.hpp"
#include "data/formats/tables/vector_cells.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {

/// What the columns' loaders share.
struct Table {
  Text text;
  Layout layout;
  Body body;
  ColumnCells cells{layout};
  std::vector<std::optional<Stamp>> stamps;  ///< For each column of dates or times, one of them.
  bool has_index = false;
};

namespace {

bool is_index_name(std::string_view name) {
  return name.empty() || name.starts_with("Unnamed: ") || folded(name) == "index";
}

/// Gives every column a name, and returns whether the first holds row numbers.
bool name_columns(Layout& layout, const Names& given) {
  Names& names = layout.names;
  bool has_index = is_index_name(names.front()) && (layout.has_names || !names.front().empty());
  if (!given.empty()) {
    has_index = has_index && given.size() + 1 == names.size();
    if (given.size() != names.size() && !has_index) {
      refuse("--columns has {} but the table has {}", counted(std::ssize(given), "name"),
             counted(std::ssize(names), "column"));
    }
    std::ranges::copy_backward(given, names.end());
    layout.has_names = true;
  }
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (names[column].empty()) names[column] = positional_name(column);
  }
  return has_index;
}

bool is_complex_column(const Tally& tally) {
  return tally.others > 0 &&
         std::ranges::all_of(tally.first_others, [](auto cell) { return complex_number(cell).has_value(); });
}

Variable::Kind kind_of(const Tally& tally) {
  const auto most_others = [&](const auto& test) {
    return 2 * std::ranges::count_if(tally.first_others, test) > std::ssize(tally.first_others);
  };
  if ((tally.numbers > 0 && tally.numbers >= tally.others) || most_others(may_be_number) || is_complex_column(tally))
    return Variable::Kind::number;
  const auto is_stamp = [](std::string_view cell) { return any_stamp(cell).has_value(); };
  return most_others(is_stamp) ? Variable::Kind::date : Variable::Kind::other;
}

/// A column of plain numbers holds dates if every one of them is one, as 20240229 is.
std::optional<Stamp> compact_stamp(Table& table, std::size_t column) {
  constexpr double least = 1e7;
  const Tally& tally = table.body.tallies[column];
  if (tally.others > 0 || tally.numbers < 3) return std::nullopt;
  double first = missing_value;
  for (Count row = 0; std::isnan(first); ++row)
    table.body.numbers.slice(1, static_cast<Count>(column)).read(row, 1, &first);
  std::optional<Stamp> stamp = first < least ? std::nullopt : any_stamp(fmt::format("{}", first));
  const auto fits = [](std::string_view cell) { return any_stamp(cell) || is_missing(cell); };
  return stamp && std::ranges::all_of(table.cells.of(column), fits) ? stamp : std::nullopt;
}

std::optional<Stamp> sample_stamp(Table& table, std::size_t column) {
  const Tally& tally = table.body.tallies[column];
  if (kind_of(tally) != Variable::Kind::date) return compact_stamp(table, column);
  // Midnight may be written as a bare date.
  std::optional<Stamp> sample;
  for (const std::string_view cell : tally.first_others) {
    if (const std::optional<Stamp> stamp = any_stamp(cell); stamp && (!sample || stamp->has_clock)) sample = stamp;
  }
  return sample;
}

bool holds_days(const std::optional<Stamp>& stamp) { return stamp && !stamp->has_clock; }
bool holds_clock(const std::optional<Stamp>& stamp) { return stamp && !stamp->has_date; }

/// The column beside this one that passes the test, or else the only one in the table that does.
template <class Test>
std::optional<std::size_t> partner_of(const Table& table, std::size_t column, const Test& test) {
  const auto& stamps = table.stamps;
  for (const std::size_t beside : {column - 1, column + 1}) {
    if (beside < stamps.size() && test(stamps[beside])) return beside;
  }
  if (std::ranges::count_if(stamps, test) != 1) return std::nullopt;
  return std::ranges::find_if(stamps, test) - stamps.begin();
}

/// Dates and times of day in two columns are one time, whichever is named.
Values time_column(Table& table, std::size_t column, Reading& reading) {
  if (holds_clock(table.stamps[column])) {
    return date_column(table.cells, column, partner_of(table, column, holds_days), reading);
  }
  if (const auto clock = partner_of(table, column, holds_clock); clock && holds_days(table.stamps[column])) {
    // With one row a day, the other column may be a measurement, such as the sunrise.
    const Cells days = table.cells.of(column);
    if (std::ranges::adjacent_find(days) != days.end() || folded(table.layout.names[*clock]).starts_with("time")) {
      return date_column(table.cells, *clock, column, reading);
    }
  }
  return date_column(table.cells, column, std::nullopt, reading);
}

/// Text among numbers, or numbers with something attached, as in "1.5 m".
std::string doubt_about_text(const Tally& tally, const Layout& layout) {
  if (tally.others == 0) return {};
  const std::string_view cell = tally.first_others.front();
  const std::string_view rest = cell.substr(std::min(cell.size(), cell.find_first_not_of("+-($0123456789")));
  const bool starts_as_decimal =
      rest.size() < cell.size() && rest.size() > 1 && rest[0] == layout.dialect.decimal && is_digit(rest[1]);
  if (tally.numbers == 0 && !starts_as_decimal) return {};
  return fmt::format("line {} has {}", layout.line_of(cell), excerpt(cell));
}

Variable column_variable(const std::shared_ptr<Table>& table, std::size_t column, Reading& reading) {
  const Tally& tally = table->body.tallies[column];
  Variable variable{table->layout.names[column], kind_of(tally), "number", {table->body.numbers.shape.front()}};
  const bool is_numeric = variable.kind == Variable::Kind::number;
  variable.load_labels = [table, column, is_numeric] { return label_column(table->cells, column, is_numeric); };
  variable.load = [table, column] { return number_column(table->cells, column); };
  if (table->stamps[column]) {
    variable.kind = Variable::Kind::date;
    variable.type = "date";
    // A compact date that only --where uses is compared as it is written.
    if (!is_numeric || reading.wanted.empty() || is_wanted(variable.name, column, reading)) {
      variable.load = [table, column, &reading] { return time_column(*table, column, reading); };
    }
  } else if (is_complex_column(tally)) {
    variable.type = "complex number";
    variable.load = [table, column] { return complex_column(table->cells, column); };
  } else if (!is_numeric) {
    variable.type = tally.others > 0 ? "text" : "empty";
    variable.doubt = doubt_about_text(tally, table->layout);
  } else if (tally.others == 0) {
    variable.load = [table, column] {
      const Body& body = table->body;
      return Values{body.numbers.slice(1, static_cast<Count>(column)), std::nullopt,
                    body.tallies[column].digits.rounding()};
    };
  }
  return variable;
}

/// Nothing tells which cell a short row lacks, so it may only lack notes at its end.
void refuse_short_rows(const Table& table) {
  const Body& body = table.body;
  for (std::size_t column = body.fewest_cells; column < body.tallies.size(); ++column) {
    if (kind_of(body.tallies[column]) == Variable::Kind::other) continue;
    const bool is_last =
        without_blanks(text_from(table.layout.body, body.shortest_row)).size() <= body.shortest_row.size();
    refuse("line {} has {} but the table has {}: {}; {}", table.layout.line_of(body.shortest_row),
           counted(static_cast<Count>(body.fewest_cells), "cell"), body.tallies.size(), excerpt(body.shortest_row),
           is_last ? "the file seems to be cut short" : "write NaN for a missing value, or # before a remark");
  }
}

/// A file that was cut within its last number still parses. Its sign is a last cell shorter than all above it.
void warn_of_cut_number(const Table& table, const Reading& reading) {
  constexpr std::size_t tail_size = 4096;
  constexpr std::size_t least_rows = 20;
  std::string_view tail = table.layout.body;
  if (tail.empty() || (!is_digit(tail.back()) && tail.back() != '.')) return;
  tail = tail.substr(tail.size() - std::min(tail.size(), tail_size));
  take_line(tail);
  std::vector<std::size_t> lengths;
  for (Records records(tail, table.layout.dialect.delimiter); records.next();) {
    const std::string_view cell = records.cells().back();
    lengths.push_back(cell.size() - (cell.starts_with('-') ? 1 : 0));
  }
  if (lengths.size() < least_rows || kind_of(table.body.tallies.back()) != Variable::Kind::number) return;
  const auto [shortest, longest] = std::minmax_element(lengths.begin(), lengths.end() - 1);
  if (lengths.back() + (*longest - *shortest) >= *shortest) return;
  reading.warn("the last number is shorter than those above it and has no line end: the file may be cut short");
}

/// A line with the sizes of a grid may have the table's width. Its sign is whole numbers, one far from its column.
void warn_of_count_line(const Table& table, const Reading& reading) {
  constexpr Count least_rows = 10;
  Array below = table.body.numbers;
  Records records(table.layout.body, table.layout.dialect.delimiter);
  const auto is_count = [](std::string_view cell) { return !cell.empty() && std::ranges::all_of(cell, is_digit); };
  if (below.shape.front() < least_rows || !records.next() || !std::ranges::all_of(records.cells(), is_count)) return;
  below.start += below.strides.front();
  --below.shape.front();
  for (Count column = 0; column < std::min(below.shape.back(), std::ssize(records.cells())); ++column) {
    const Extent rest = extent_of(below.slice(1, column));
    const double first = plain_number(records.cells()[column], '.').value_or(0);
    // Even a decay by a factor of ten a row stays within this.
    if (rest.count == 0 || first <= rest.highest + 10 * (rest.highest - rest.lowest)) continue;
    const std::size_t line = table.layout.line_of(records.line());
    reading.warn(fmt::format(
        "line {}, {}, lies far from the rows below; if it holds sizes or settings, remove it or give --skip {}", line,
        excerpt(records.line()), line));
    return;
  }
}

/// Offers the table's blocks as labels.
void add_blocks(const Table& table, Dataset& dataset, const Reading& reading) {
  Blocks blocks = find_blocks(table.layout, table.body);
  const std::string_view repeated = table.body.repeated_line;
  if (blocks.numbers.empty() && repeated.empty()) return;
  const bool has_label = !blocks.numbers.empty() && variables_called("block", dataset).empty();
  if (has_label && dataset.has_names) {
    Values values{array_of(std::move(blocks.numbers))};
    dataset.variables.push_back(
        {"block", Variable::Kind::index, "index", values.real.shape, {}, [values] { return values; }});
  }
  if (is_wanted("block", dataset.variables.size() - 1, reading)) return;
  reading.warn(fmt::format("{} line {}; if another solution starts there, give {}",
                           repeated.empty() ? "two empty lines come before" : "the header comes again on",
                           table.layout.line_of(repeated.empty() ? blocks.second : repeated),
                           has_label ? "--by block" : "it its own file"));
}

/// Whether a column of numbers has 1.000.000 or 0,5, while the sample had only numbers such as 2.000.
bool shows_decimal_comma(const Body& body) {
  return std::ranges::any_of(body.tallies, [](const Tally& tally) {
    return tally.numbers > 0 &&
           std::ranges::any_of(tally.first_others, [](auto cell) { return proven_decimal(cell) == ','; });
  });
}

void replace_text(Text& text, std::string content) {
  text.bytes = bytes_of(std::move(content));
  text.view = text.bytes.view;
}

/// Finds the layout, after rewriting the lines that would not split into their cells.
Layout settled_layout(Text& text, Reading reading) {
  VectorColumns vectors;
  if (std::optional<FlatText> flat = with_flat_vectors(text.view)) {
    vectors = flat->vectors;
    replace_text(text, std::move(flat->text));
  }
  Names warnings;
  const auto warn = std::exchange(reading.warn, [&](const std::string& warning) { warnings.push_back(warning); });
  Layout layout = find_layout(text.view, vectors, reading);
  if (std::optional<std::string> quoted = with_signed_labels_quoted(layout, reading)) {
    replace_text(text, std::move(*quoted));
    warnings.clear();
    layout = find_layout(text.view, vectors, reading);
    with_signed_labels_quoted(layout, reading);
  }
  for (const std::string& warning : warnings) warn(warning);
  return layout;
}

/// The first piece of a table, or all of it, with its layout found and its columns named.
std::shared_ptr<Table> first_table(Text text, std::optional<char> delimiter, const Reading& reading) {
  auto table = std::make_shared<Table>();
  table->text = std::move(text);
  Reading for_layout = reading;
  for_layout.delimiter = delimiter;
  table->layout = settled_layout(table->text, std::move(for_layout));
  table->has_index = name_columns(table->layout, reading.columns);
  return table;
}

/// Rows that go on below those of `first`, whose preamble they refer to.
std::shared_ptr<Table> further_table(Text text, const Table& first, std::size_t lines_before, const Reading& reading) {
  auto table = std::make_shared<Table>();
  table->text = std::move(text);
  table->has_index = first.has_index;
  Layout& layout = table->layout = first.layout;
  layout.lines_before = lines_before;
  if (!layout.dialect.vectors.empty()) replace_text(table->text, flattened(table->text.view));
  layout.text = table->text.view;
  layout.preamble = layout.text.substr(0, 0);
  if (std::optional<std::string> quoted = with_signed_labels_quoted(layout, reading))
    replace_text(table->text, std::move(*quoted));
  layout.text = layout.body = table->text.view;
  layout.preamble = first.layout.preamble;
  return table;
}

void parse_rows(Table& table, bool is_last, const Reading& reading) {
  const bool is_first = table.layout.lines_before == 0;
  if (is_last) cut_footer(table.layout, reading);
  table.body = parse_body(table.layout, reading);
  Dialect& dialect = table.layout.dialect;
  if (!dialect.has_decimal_evidence && shows_decimal_comma(table.body)) {
    if (!is_first)
      refuse("only after line {} does a number show a decimal comma; give --decimal comma", table.layout.lines_before);
    dialect.decimal = ',';
    dialect.decimal_is_proven = dialect.has_decimal_evidence = true;
    table.body = parse_body(table.layout, reading);
  }
  refuse_short_rows(table);
  if (is_last) warn_of_cut_number(table, reading);
  if (is_first) warn_of_count_line(table, reading);
  for (std::size_t column = 0; column < table.layout.names.size(); ++column) {
    table.stamps.push_back(sample_stamp(table, column));
  }
}

Dataset columns_of_table(const std::shared_ptr<Table>& table, Reading& reading) {
  const Layout& layout = table->layout;
  Dataset dataset{
      "table with " + layout.dialect.description(), {}, true, layout.has_names, table->text.guessed_encoding};
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    dataset.variables.push_back(column_variable(table, column, reading));
  }
  if (Variable& first = dataset.variables.front(); table->has_index && first.kind == Variable::Kind::number) {
    first.kind = Variable::Kind::index;
    first.type = "index";
  }
  return dataset;
}

Dataset table_dataset(Text text, std::optional<char> delimiter, Reading& reading) {
  const std::shared_ptr<Table> table = first_table(std::move(text), delimiter, reading);
  parse_rows(*table, true, reading);
  Dataset dataset = columns_of_table(table, reading);
  add_blocks(*table, dataset, reading);
  unfold_columns(dataset, table->layout.dialect.decimal, reading);
  return dataset;
}

}  // namespace

bool is_wanted(const std::string& name, std::size_t column, const Reading& reading) {
  return std::ranges::any_of(reading.wanted, [&](const std::string& wanted) {
    return may_mean(wanted, name) || wanted == positional_name(column);
  });
}

Dataset TablePieces::read(const Bytes& piece, bool is_last, Reading& reading) {
  Reading for_text = reading;
  if (first_ && !first_->text.guessed_encoding.empty()) for_text.encoding = first_->text.guessed_encoding;
  Text text = decoded_text(piece, for_text);
  const std::shared_ptr<Table> table = first_ ? further_table(std::move(text), *first_, lines_, reading)
                                              : first_table(std::move(text), reading.delimiter, reading);
  if (!first_) first_ = table;
  parse_rows(*table, is_last, reading);
  digits_.resize(table->body.tallies.size());
  for (std::size_t column = 0; column < digits_.size(); ++column) {
    digits_[column].add(table->body.tallies[column].digits);
    table->body.tallies[column].digits = digits_[column];
  }
  lines_ += count_line_ends(piece.view);
  Dataset dataset = columns_of_table(table, reading);
  if (!has_blocks_) {
    // Only for its warning: a table that is to be read by blocks is read whole.
    Reading watched = reading;
    watched.warn = [&](const std::string& warning) {
      has_blocks_ = true;
      reading.warn(warning);
    };
    Dataset unused = dataset;
    add_blocks(*table, unused, watched);
  }
  return dataset;
}

void TablePieces::unfold(Dataset& whole, const Reading& reading) const {
  unfold_columns(whole, first_->layout.dialect.decimal, reading);
}

Dataset read_table(const Bytes& bytes, Reading& reading) {
  return table_dataset(decoded_text(bytes, reading), reading.delimiter, reading);
}

Dataset read_table(Text text, char delimiter, Reading& reading) {
  return table_dataset(std::move(text), delimiter, reading);
}

}  // namespace jetflow::input
