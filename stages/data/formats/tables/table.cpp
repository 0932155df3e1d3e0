#include "data/formats/tables/table.hpp"

#include <algorithm>
#include <memory>

#include "data/formats/names.hpp"
#include "data/formats/tables/body.hpp"
#include "data/formats/tables/columns.hpp"
#include "data/formats/tables/dates.hpp"
#include "data/formats/tables/encoding.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// What the columns' loaders share.
struct Table {
  Text text;
  Layout layout;
  Body body;
};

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

Variable::Kind kind_of(const Tally& tally) {
  const auto most_others = [&](const auto& test) {
    return 2 * std::ranges::count_if(tally.first_others, test) > std::ssize(tally.first_others);
  };
  if ((tally.numbers > 0 && tally.numbers >= tally.others) || most_others(may_be_number)) return Variable::Kind::number;
  const auto is_stamp = [](std::string_view cell) { return any_stamp(cell).has_value(); };
  return most_others(is_stamp) ? Variable::Kind::date : Variable::Kind::other;
}

/// For a column of times of day, a column of dates beside it.
std::optional<std::size_t> day_column_of(const Body& body, std::size_t column) {
  const auto first_stamp = [&](std::size_t i) {
    const bool has_dates = i < body.tallies.size() && kind_of(body.tallies[i]) == Variable::Kind::date;
    return has_dates ? any_stamp(body.tallies[i].first_others.front()).value_or(Stamp{}) : Stamp{};
  };
  if (first_stamp(column).has_date) return std::nullopt;
  for (const std::size_t beside : {column - 1, column + 1}) {
    if (const Stamp stamp = first_stamp(beside); stamp.has_date && !stamp.has_clock) return beside;
  }
  return std::nullopt;
}

/// Text among numbers, or numbers with something attached, as in "1.5 m".
std::string doubt_about_text(const Tally& tally, const Layout& layout) {
  if (tally.others == 0) return {};
  const std::string_view cell = tally.first_others.front();
  const std::string_view rest = cell.substr(std::min(cell.size(), cell.find_first_not_of("+-($0123456789")));
  const bool starts_as_decimal =
      rest.size() < cell.size() && rest.size() > 1 && rest[0] == layout.dialect.decimal && is_digit(rest[1]);
  if (tally.numbers == 0 && !starts_as_decimal) return {};
  return fmt::format("line {} has {}", line_number(layout.text, cell), excerpt(cell));
}

Variable column_variable(const std::shared_ptr<const Table>& table, std::size_t column, Reading& reading) {
  const Tally& tally = table->body.tallies[column];
  Variable variable{table->layout.names[column], kind_of(tally), "number", {table->body.numbers.shape.front()}};
  const bool is_numeric = variable.kind == Variable::Kind::number;
  variable.load_labels = [table, column, is_numeric] { return label_column(table->layout, column, is_numeric); };
  variable.load = [table, column] { return number_column(table->layout, column); };
  if (variable.kind == Variable::Kind::date) {
    variable.type = "date";
    variable.load = [table, column, &reading] {
      return date_column(table->layout, column, day_column_of(table->body, column), reading);
    };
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
    refuse("line {} has {} but the table has {}: {}; {}", line_number(table.layout.text, body.shortest_row),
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

}  // namespace

Dataset read_table(const Bytes& bytes, Reading& reading) {
  const auto table = std::make_shared<Table>();
  table->text = decoded_text(bytes, reading);
  table->layout = find_layout(table->text.view, reading);
  const bool has_index = name_columns(table->layout, reading.columns);
  table->body = parse_body(table->layout, reading);
  refuse_short_rows(*table);
  warn_of_cut_number(*table, reading);

  Dataset dataset{"table with " + table->layout.dialect.description(),
                  {},
                  true,
                  table->layout.has_names,
                  table->text.guessed_encoding};
  for (std::size_t column = 0; column < table->layout.names.size(); ++column) {
    dataset.variables.push_back(column_variable(table, column, reading));
  }
  if (Variable& first = dataset.variables.front(); has_index && first.kind == Variable::Kind::number) {
    first.kind = Variable::Kind::index;
    first.type = "index";
  }
  return dataset;
}

}  // namespace jetflow::input
