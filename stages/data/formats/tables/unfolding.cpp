#include "data/formats/tables/unfolding.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "data/formats/names.hpp"
#include "data/formats/tables/numbers.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// `u (K) @ t=0.1 s, k=2`, taken apart.
struct Heading {
  std::string field;
  Names variables;  ///< One empty name for a bare number.
  Names units;
  std::vector<double> values;
};

bool is_name_character(unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c >= 0x80; }

/// Reads "0.1 s".
bool add_value(Heading& heading, std::string_view text, char decimal) {
  text = without_blanks(text.substr(0, text.find_last_not_of(",;) ") + 1));
  const std::string_view digits = text.substr(0, text.find_first_not_of("+-.,0123456789eE"));
  std::optional<double> value = plain_number(digits, decimal);
  if (!value) value = plain_number(digits, '.');
  heading.values.push_back(value.value_or(0));
  heading.units.emplace_back(without_blanks(text.substr(digits.size())));
  return value.has_value();
}

std::optional<Heading> heading_of(std::string_view name, char decimal) {
  Heading heading;
  if (name.find('=') == std::string_view::npos) {
    heading.variables = {""};
    return add_value(heading, name, decimal) ? std::optional(heading) : std::nullopt;
  }
  for (std::size_t sign = 0; (sign = name.find('=')) != std::string_view::npos; name.remove_prefix(sign + 1)) {
    const std::string_view left = name.substr(0, name.substr(0, sign).find_last_not_of(' ') + 1);
    std::size_t start = left.size();
    while (start > 0 && is_name_character(left[start - 1])) --start;
    const std::string_view before = left.substr(0, start);
    if (heading.variables.empty()) heading.field = before.substr(0, before.find_last_not_of("@(,: ") + 1);
    if (start == left.size() || (!heading.variables.empty() && !add_value(heading, before, decimal)))
      return std::nullopt;
    heading.variables.emplace_back(left.substr(start));
  }
  return add_value(heading, name, decimal) ? std::optional(heading) : std::nullopt;
}

struct Folds {
  std::vector<Variable> plain;  ///< The columns that hold for all folds.
  Names variables;
  std::vector<std::vector<double>> values;  ///< Of the variables, in each fold.
  std::vector<std::pair<std::string, std::vector<Variable>>> fields;
};

/// Nothing unless each field has a column for each of the same, distinct values.
std::optional<Folds> folds_of(const Dataset& table, char decimal) {
  Folds folds;
  Names units;
  std::map<std::string, std::size_t> places;
  for (const Variable& column : table.variables) {
    const std::optional<Heading> heading = heading_of(column.name, decimal);
    if (!heading) {
      folds.plain.push_back(column);
      continue;
    }
    if (folds.fields.empty()) std::tie(folds.variables, units) = std::pair(heading->variables, heading->units);
    if (heading->variables != folds.variables || heading->units != units) return std::nullopt;
    const auto [place, is_new] = places.try_emplace(heading->field, places.size());
    if (is_new) folds.fields.push_back({heading->field, {}});
    std::vector<Variable>& columns = folds.fields[place->second].second;
    if (columns.size() == folds.values.size()) folds.values.push_back(heading->values);
    if (folds.values[columns.size()] != heading->values) return std::nullopt;
    columns.push_back(column);
  }
  const std::size_t count = folds.values.size();
  const bool is_whole =
      std::ranges::all_of(folds.fields, [&](const auto& field) { return field.second.size() == count; });
  const bool are_distinct = std::set(folds.values.begin(), folds.values.end()).size() == count;
  return count > 1 && is_whole && are_distinct && !folds.plain.empty() ? std::optional(std::move(folds)) : std::nullopt;
}

/// The first of the names that is a plain word, and no column or function.
std::string first_unknown(const Names& names, const Names& known, const Names& wanted) {
  for (const std::string& name : names) {
    const auto is_known = [&](const std::string& other) { return may_mean(name, other); };
    const auto calls_it = [&](const std::string& text) { return text.find(name + '(') != std::string::npos; };
    const bool is_word = !name.empty() && !is_digit(name.front()) && std::ranges::all_of(name, is_name_character);
    if (is_word && std::ranges::none_of(known, is_known) && std::ranges::none_of(wanted, calls_it)) return name;
  }
  return {};
}

/// Names what the headings do not. Returns whether the user means the table to be unfolded.
bool name_folds(Folds& folds, const Dataset& table, const Reading& reading) {
  std::string& variable = folds.variables.front();
  // A spreadsheet's corner cell may name both ways: x\t.
  std::string& corner = folds.plain.front().name;
  if (const std::size_t slash = corner.find('\\'); variable.empty() && slash != std::string::npos) {
    variable = without_blanks(corner.substr(slash + 1));
    corner = without_blanks(corner.substr(0, slash));
  }
  Names known;
  for (const Variable& column : folds.plain) known.push_back(column.name);
  if (variable.empty()) {
    Names taken = known;
    taken.insert(taken.end(), reading.wanted_fields.begin(), reading.wanted_fields.end());
    const bool has_time = first_unknown({"t"}, known, {}).empty() || first_unknown({"time"}, known, {}).empty();
    variable = first_unknown(reading.wanted.empty() ? Names{has_time ? "x" : "t", "run"} : reading.wanted, taken,
                             reading.wanted);
  }
  if (variable.empty() && reading.wanted_fields.empty()) {
    refuse(
        "its columns are headed by numbers, from {} on; add a name for these to --independent, or to --by if each "
        "column is a solution",
        excerpt(folds.fields.front().second.front().name));
  }
  known.insert(known.end(), folds.variables.begin(), folds.variables.end());
  for (auto& [name, columns] : folds.fields) {
    if (name.empty()) name = first_unknown(reading.wanted_fields, known, reading.wanted);
    if (name.empty()) name = first_unknown({"u", "value"}, known, {});
  }
  const auto is_folded_variable = [&](const std::string& name) {
    return variables_called(name, table).empty() &&
           std::ranges::any_of(folds.variables, [&](const std::string& own) { return may_mean(name, own); });
  };
  return reading.wanted.empty() || std::ranges::any_of(reading.wanted, is_folded_variable);
}

/// The values of `count` parts, one after the other.
Values joined_parts(std::size_t count, const std::function<Values(std::size_t)>& part) {
  Values whole;
  std::vector<double> real;
  std::vector<double> imaginary;
  for (std::size_t i = 0; i < count; ++i) {
    const Values values = part(i);
    const std::size_t start = real.size();
    real.resize(start + values.real.size());
    if (values.imaginary || !imaginary.empty()) imaginary.resize(real.size());
    values.real.read(0, values.real.size(), real.data() + start);
    if (values.imaginary) values.imaginary->read(0, values.real.size(), imaginary.data() + start);
    if (i == 0) whole.labels = values.labels;
    // Numbers that happen to be round, as at t = 0, do not show how the table was printed.
    const auto size = [](const Rounding& rounding) { return rounding.absolute + rounding.relative; };
    if (i == count / 2 || (i > count / 2 && size(values.rounding) < size(whole.rounding)))
      whole.rounding = values.rounding;
  }
  whole.real = array_of(std::move(real));
  if (!imaginary.empty()) whole.imaginary = array_of(std::move(imaginary));
  return whole;
}

std::function<Values()> repeating(const std::function<Values()>& load, std::size_t count) {
  if (!load) return {};
  return [load, count] { return joined_parts(count, [once = load()](std::size_t) { return once; }); };
}

}  // namespace

void unfold_columns(Dataset& table, char decimal, const Reading& reading) {
  std::optional<Folds> folds = folds_of(table, decimal);
  if (!folds || !name_folds(*folds, table, reading)) return;
  const std::size_t count = folds->values.size();
  const Count rows = table.variables.front().shape.front();
  const Shape shape{rows * static_cast<Count>(count)};
  table.format += ", with a column for each " + joined(folds->variables, " and ");
  table.variables = std::move(folds->plain);
  for (Variable& column : table.variables) {
    column.shape = shape;
    column.load = repeating(column.load, count);
    column.load_labels = repeating(column.load_labels, count);
  }
  for (std::size_t k = 0; k < folds->variables.size(); ++k) {
    const auto load = [values = folds->values, k, rows] {
      return joined_parts(values.size(),
                          [&](std::size_t i) { return Values{array_of(std::vector(rows, values[i][k]))}; });
    };
    table.variables.push_back({folds->variables[k], Variable::Kind::number, "number", shape, {}, load});
  }
  for (const auto& [name, columns] : folds->fields) {
    const auto load = [parts = columns] {
      return joined_parts(parts.size(), [&](std::size_t i) { return parts[i].load(); });
    };
    table.variables.push_back({name, Variable::Kind::number, "number", shape, {}, load});
  }
}

}  // namespace jetflow::input
