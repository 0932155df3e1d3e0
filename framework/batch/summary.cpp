#include "batch/summary.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <ostream>

#include "support/text.hpp"

namespace jetflow {
namespace {

using Cells = std::vector<std::pair<std::string, std::string>>;

std::string status_text(RunStatus status) {
  if (status == RunStatus::pending) return "pending";
  return status == RunStatus::done || status == RunStatus::kept ? "ok" : "failed";
}

/// The framework does not know what a result means, so it goes by shape: plain values, the facts, the warnings, and
/// the count and texts of each list whose items have a "text".
void add_headlines(const Json& result, Cells& cells) {
  for (const auto& [key, value] : result.items()) {
    if (key == "format" || key == "fingerprint" || key == "pipeline" || key == "output") continue;
    if (key == "facts" && value.is_object()) {
      add_headlines(value, cells);
    } else if (value.is_primitive() && !value.is_null()) {
      cells.emplace_back(key, label_text(value));
    } else if (key == "warnings" || (value.is_array() && !value.empty() && value.front().contains("text"))) {
      Names texts;
      for (const Json& item : value) texts.push_back(label_text(item.contains("text") ? item.at("text") : item));
      if (key != "warnings") cells.emplace_back(key + "_count", std::to_string(texts.size()));
      cells.emplace_back(key, fmt::to_string(fmt::join(texts, "; ")));
    }
  }
}

Cells row_cells(const Batch& batch, const BatchRun& run, const RunOutcome& outcome, const ResultStore& store) {
  Cells cells{{"id", run.id}, {"status", status_text(outcome.status)}};
  for (std::size_t axis = 0; axis < run.labels.size(); ++axis) {
    cells.emplace_back(batch.axes()[axis].name, run.labels[axis].is_null() ? "" : label_text(run.labels[axis]));
  }
  cells.emplace_back("cause", outcome.cause);
  if (cells[1].second == "ok") add_headlines(store.result(run), cells);
  return cells;
}

std::string_view nth_cell(std::string_view row, std::size_t column) {
  for (; column > 0 && !row.empty(); --column) row.remove_prefix(row.find('\0') + 1);
  return row.substr(0, row.find('\0'));
}

}  // namespace

Summary::Summary(const Batch& batch, ResultStore& store, const std::vector<RunStatus>& known,
                 const std::map<std::size_t, std::string>& causes) {
  constexpr std::size_t block_size = 128;
  for (std::size_t first = 0; first < batch.size(); first += block_size) {
    std::vector<std::pair<RunStatus, Cells>> block(std::min(block_size, batch.size() - first));
    tbb::parallel_for(first, first + block.size(), [&](std::size_t index) {
      const BatchRun run = batch.run(index);
      RunOutcome outcome{known[index], causes.contains(index) ? causes.at(index) : ""};
      if (outcome.status == RunStatus::pending) outcome = store.look_up(run);
      block[index - first] = {outcome.status, row_cells(batch, run, outcome, store)};
    });
    for (const auto& [status, cells] : block) add_row(status, cells);
  }
}

void Summary::add_row(RunStatus status, const Cells& cells) {
  std::map<std::string_view, std::string_view> by_column;
  for (const auto& [column, text] : cells) {
    by_column.try_emplace(column, text);  // A varied value comes first, and so wins over the result's of that name.
    if (std::ranges::find(columns_, column) == columns_.end()) columns_.push_back(column);
  }
  std::string row;
  for (const std::string& column : columns_) row += terminal_text(by_column[column]) + '\0';
  row.shrink_to_fit();
  rows_.push_back(std::move(row));
  statuses_.push_back(status);
}

std::string_view Summary::cell(std::size_t run, const std::string& column) const {
  return nth_cell(rows_[run], std::ranges::find(columns_, column) - columns_.begin());
}

void Summary::write_csv(std::ostream& out) const {
  const auto write_line = [&](const auto& cell_at) {
    for (std::size_t column = 0; column < columns_.size(); ++column)
      out << (column > 0 ? "," : "") << csv_text(cell_at(column));
    out << '\n';
  };
  write_line([&](std::size_t column) { return columns_[column]; });
  for (const std::string& row : rows_) write_line([&](std::size_t column) { return nth_cell(row, column); });
}

}  // namespace jetflow
