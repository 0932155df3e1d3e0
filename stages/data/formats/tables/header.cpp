#include "data/formats/tables/header.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "data/formats/names.hpp"
#include "data/formats/tables/numbers.hpp"
#include "data/formats/tables/records.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

bool is_bracketed(std::string_view cell) { return cell.starts_with('(') || cell.starts_with('['); }

bool looks_like_unit(const std::string& cell) {
  static constexpr std::array<std::string_view, 44> units{
      "",   "s",  "ms",  "us",  "μs", "ns", "sec", "seconds", "min",  "h",   "d",      "days",   "m",      "cm",  "mm",
      "um", "μm", "nm",  "km",  "g",  "kg", "k",   "c",       "degc", "rad", "deg",    "v",      "mv",     "a",   "ma",
      "n",  "pa", "kpa", "bar", "j",  "w",  "hz",  "mol",     "a.u.", "au",  "meters", "metres", "kelvin", "unit"};
  if (is_bracketed(cell) || std::ranges::count(units, folded(cell)) > 0) return true;
  const bool has_unit_sign = cell.find_first_of("/^%") != std::string::npos || cell.find("°") != std::string::npos;
  return has_unit_sign && cell.find_first_of("([") == std::string::npos;
}

std::string name_in(std::string_view cell) {
  cell = without_blanks(cell);
  if (cell.size() > 2 && cell.starts_with('\'') && cell.ends_with('\'')) cell = cell.substr(1, cell.size() - 2);
  std::string name;
  for (std::size_t i = 0; i < cell.size(); i += cell.substr(i).starts_with("\"\"") ? 2 : 1) {
    name += cell[i] == '\n' || cell[i] == '\r' ? ' ' : cell[i];
  }
  return name;
}

/// A unit in brackets belongs to the name before it, and so does the rest of an open bracket: `u(t,x)` is one name.
Names split_names(std::string_view line, char delimiter) {
  Names names;
  Records records(line, delimiter);
  if (!records.next()) return names;
  for (const std::string_view cell : records.cells()) {
    const bool is_open =
        !names.empty() && std::ranges::count(names.back(), '(') > std::ranges::count(names.back(), ')');
    // COMSOL writes `u (K) @ t=0.1, k=2`.
    const bool goes_on = delimiter == ' ' && !names.empty() &&
                         (cell == "@" || names.back().ends_with('@') ||
                          (names.back().ends_with(',') && names.back().find('@') != std::string::npos));
    if (is_open || goes_on || (delimiter == ' ' && is_bracketed(cell) && !names.empty())) {
      names.back() += delimiter + name_in(cell);
    } else {
      names.push_back(name_in(cell));
    }
  }
  return names;
}

/// In aligned columns a single space may lie within a name.
Names split_at_wide_gaps(std::string_view line) {
  std::string tabbed(without_blanks(line));
  for (std::size_t i = 0; i + 1 < tabbed.size(); ++i) {
    if (tabbed[i] == ' ' && tabbed[i + 1] == ' ') tabbed[i] = '\t';
  }
  Names names = split_names(tabbed, '\t');
  std::erase(names, "");
  return names;
}

bool names_each_column(const Names& names, const Dialect& dialect) {
  const auto named = std::ranges::count_if(names, [](const std::string& name) { return !is_missing(name); });
  const std::size_t most = dialect.delimiter == ' ' ? dialect.width : dialect.widest;
  std::size_t width = names.size();
  while (width > 0 && names[width - 1].empty()) --width;
  // A title that a spreadsheet has padded with empty cells has one name.
  return named >= 2 && names.size() >= dialect.filled_width && width <= most &&
         2 * std::ranges::count_if(names, is_value) < named;
}

/// A vector U has one name for the columns U1, U2, ….
void name_components(Names& names, const Dialect& dialect) {
  std::size_t width = names.size();
  for (const auto& [column, length] : dialect.vectors) width += length - 1;
  const auto is_number = [](const std::string& name) { return !name.empty() && is_digit(name.front()); };
  if (width != dialect.filled_width || std::ranges::any_of(names, is_number)) return;
  for (const auto& [column, length] : dialect.vectors) {
    if (column >= names.size()) return;
    const std::string name = clean_name(names[column]);
    names.insert(names.begin() + static_cast<std::ptrdiff_t>(column), length - 1, "");
    for (std::size_t i = 0; i < length; ++i) names[column + i] = name + std::to_string(i + 1);
  }
}

/// The names in a line, under the first way to split it that gives one for each column.
std::optional<Names> fitting_names(std::string_view line, const Dialect& dialect) {
  std::vector<Names> splits{split_names(line, dialect.delimiter)};
  // NumPy and gnuplot users write the header by hand, with whatever delimiter.
  for (const char delimiter : delimiters) splits.push_back(split_names(line, delimiter));
  splits.push_back(split_at_wide_gaps(line));
  for (Names& names : splits) {
    if (dialect.split_stamp && names.size() + 1 == dialect.width) {
      names.insert(names.begin() + static_cast<std::ptrdiff_t>(*dialect.split_stamp), "");
    }
    name_components(names, dialect);
    if (names_each_column(names, dialect)) return std::move(names);
  }
  return std::nullopt;
}

std::optional<Names> names_in_comment(std::string_view line, const Dialect& dialect) {
  while (comment_sign_length(line) > 0) line.remove_prefix(comment_sign_length(line));
  // As in `# columns: t x u`.
  if (const std::size_t colon = line.find_first_of(":=");
      colon != std::string_view::npos && line.find('=', colon + 1) == std::string_view::npos) {
    if (std::optional<Names> names = fitting_names(line.substr(colon + 1), dialect)) return names;
  }
  return fitting_names(line, dialect);
}

/// R writes no name above its row names, which it puts in quotes.
std::optional<Names> names_after_row_names(std::string_view line, std::string_view below, const Dialect& dialect) {
  Names names = split_names(line, dialect.delimiter);
  names.insert(names.begin(), "");
  const std::string_view data = without_blanks(below);
  const bool has_row_names = data.starts_with('"') || data.starts_with(std::string{'1', dialect.delimiter});
  // With commas, an extra cell may as well come from a decimal comma.
  const bool is_safe = dialect.delimiter != ',' || data.starts_with('"');
  return has_row_names && is_safe && names_each_column(names, dialect) ? std::optional(names) : std::nullopt;
}

}  // namespace

bool could_be_header(std::string_view line, const Dialect& dialect) {
  return names_each_column(split_names(line, dialect.delimiter), dialect);
}

std::optional<Names> numeric_headings(std::string_view line, const Dialect& dialect) {
  const Names names = split_names(line, dialect.delimiter);
  const auto first = std::ranges::find_if(names, [](const std::string& name) { return may_be_number(name); });
  if (first == names.begin() || names.size() < dialect.filled_width || names.size() > dialect.widest)
    return std::nullopt;
  std::vector<double> numbers;
  for (auto name = first; name < names.begin() + static_cast<std::ptrdiff_t>(dialect.filled_width); ++name) {
    const std::optional<double> number = plain_number(*name, name->find(',') == std::string::npos ? '.' : ',');
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  // Below an empty corner, the line could also be a row with a gap.
  const std::size_t least = names.front().empty() ? 4 : 3;
  const bool is_monotone = std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end() ||
                           std::ranges::adjacent_find(numbers, std::less_equal()) == numbers.end();
  return numbers.size() >= least && is_monotone ? std::optional(names) : std::nullopt;
}

std::optional<Header> choose_header(std::string_view preamble, std::string_view data, const Dialect& dialect,
                                    const Names& wanted) {
  std::optional<Header> best;
  std::tuple<std::ptrdiff_t, bool, bool> best_merit;
  const auto consider = [&](std::string_view line, std::optional<Names> names, bool is_comment) {
    if (!names) return;
    const auto is_named = [&](const std::string& name) {
      return std::ranges::any_of(*names, [&](const std::string& header) { return may_mean(name, header); });
    };
    const std::tuple merit(std::ranges::count_if(wanted, is_named), !std::ranges::all_of(*names, looks_like_unit),
                           !is_comment);
    if (best && merit < best_merit) return;
    best = {line, std::move(*names)};
    best_merit = merit;
  };
  for (std::string_view rest = preamble; !rest.empty();) {
    const std::string_view line = take_line(rest);
    if (comment_sign_length(without_blanks(line)) > 0) {
      consider(line, names_in_comment(without_blanks(line), dialect), true);
    }
  }
  for (Records records(preamble, dialect.delimiter); records.next();) {
    std::optional<Names> names = fitting_names(records.line(), dialect);
    consider(records.line(), names ? std::move(names) : names_after_row_names(records.line(), data, dialect), false);
  }
  return best;
}

}  // namespace jetflow::input
