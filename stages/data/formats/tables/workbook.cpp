#include "data/formats/tables/workbook.hpp"

#include <algorithm>

#include "data/formats/names.hpp"
#include "data/formats/tables/dialect.hpp"
#include "data/formats/tables/records.hpp"
#include "data/formats/tables/table.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

std::string sheet_names(const std::vector<const Worksheet*>& sheets) {
  Names names;
  for (const Worksheet* const sheet : sheets) names.push_back(excerpt(sheet->name));
  return listed(names);
}

/// How many of the wanted names stand in the sheet's first rows, or nothing if these hold no table.
std::optional<Count> merit_of_sheet(std::string_view text, const Names& wanted) {
  constexpr int rows_looked_at = 200;
  constexpr int least_rows = 3;
  Names absent = wanted;
  int rows_of_values = 0;
  Records records(text, '\t');
  for (int row = 0; row < rows_looked_at && records.next(); ++row) {
    if (std::ranges::count_if(records.cells(), is_value) >= 2) ++rows_of_values;
    for (const std::string_view cell : records.cells()) {
      std::erase_if(absent, [&](const std::string& name) { return may_mean(name, cell); });
    }
  }
  return rows_of_values >= least_rows ? std::optional(std::ssize(wanted) - std::ssize(absent)) : std::nullopt;
}

bool has_row_of_values(std::string_view text) {
  for (Records records(text, '\t'); records.next();) {
    if (records.cells().size() > 1 && std::ranges::any_of(records.cells(), is_value)) return true;
  }
  return false;
}

std::vector<const Worksheet*> candidate_sheets(const std::vector<Worksheet>& sheets, const Reading& reading) {
  std::vector<const Worksheet*> all;
  for (const Worksheet& sheet : sheets) {
    if (reading.sheet == sheet.name) return {&sheet};
    if (reading.sheet || !sheet.is_hidden) all.push_back(&sheet);
  }
  if (all.empty()) refuse("this document has no sheets to read");
  if (!reading.sheet) return all;
  const auto same =
      std::ranges::find(all, folded(*reading.sheet), [](const Worksheet* sheet) { return folded(sheet->name); });
  if (same == all.end()) refuse("no sheet is called {}; there are {}", excerpt(*reading.sheet), sheet_names(all));
  return {*same};
}

std::pair<const Worksheet*, std::string> chosen_sheet(const std::vector<Worksheet>& sheets, const Reading& reading) {
  const std::vector<const Worksheet*> candidates = candidate_sheets(sheets, reading);
  if (candidates.size() == 1) return {candidates.front(), candidates.front()->text()};
  std::vector<const Worksheet*> best;
  std::optional<Count> best_merit;
  std::string best_text;
  for (const Worksheet* const sheet : candidates) {
    std::string text = sheet->text();
    const std::optional<Count> merit = merit_of_sheet(text, reading.wanted);
    if (!merit || merit < best_merit) continue;
    if (merit > best_merit) best.clear();
    best.push_back(sheet);
    best_merit = merit;
    best_text = std::move(text);
  }
  if (best.empty()) refuse("found no table on the sheets {}; name one with --sheet", sheet_names(candidates));
  if (best.size() > 1) refuse("the sheets {} each hold a table; choose one with --sheet", sheet_names(best));
  return {best.front(), std::move(best_text)};
}

}  // namespace

Dataset read_workbook(const std::vector<Worksheet>& sheets, Reading& reading) {
  std::pair<const Worksheet*, std::string> chosen = chosen_sheet(sheets, reading);
  const std::string place = "sheet " + excerpt(chosen.first->name);
  const Bytes bytes = bytes_of(std::move(chosen.second));
  if (!has_row_of_values(bytes.view)) refuse("{} has no rows of numbers in two or more columns", place);
  Dataset dataset = within(place, [&] { return read_table({bytes, bytes.view}, '\t', reading); });
  dataset.format = fmt::format("{}, {}", workbook_format, place);
  return dataset;
}

}  // namespace jetflow::input
