#pragma once

#include <map>
#include <string>
#include <vector>

#include "batch/result_store.hpp"

namespace jetflow {

/// What became of each run of a batch: its id, status and varied values, then the headline values of its result.
class Summary {
 public:
  /// `known` has the outcomes of this process's own runs, by index. The others are looked up in the store.
  Summary(const Batch& batch, ResultStore& store, const std::vector<RunStatus>& known,
          const std::map<std::size_t, std::string>& causes);

  std::size_t size() const { return statuses_.size(); }
  RunStatus status(std::size_t run) const { return statuses_[run]; }
  const std::vector<std::string>& columns() const { return columns_; }

  /// Empty when the run has no such value.
  std::string_view cell(std::size_t run, const std::string& column) const;

  void write_csv(std::ostream& out) const;

 private:
  using Cells = std::vector<std::pair<std::string, std::string>>;

  void add_row(RunStatus status, const Cells& cells);

  std::vector<std::string> columns_;
  std::vector<RunStatus> statuses_;
  std::vector<std::string> rows_;  ///< Each row's cells in one string, ended by zero bytes: a batch can have millions.
};

}  // namespace jetflow
