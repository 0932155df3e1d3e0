#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/formulas/program.hpp"
#include "data/selection/selection.hpp"
#include "jetflow/point_cloud.hpp"

namespace jetflow::input {

/// One file's variables, all of one shape and all real.
struct Sheet {
  std::string file;
  std::vector<Member> members;
  std::optional<Program> condition;
  bool is_solution = true;  ///< False where the file's name only gives its rows a coordinate or a label.

  /// Frees the pages that were kept of a large file.
  void forget_pages() const;

  /// Null unless some member is read in pages.
  const Array* paged_array() const;

  /// 1 for each row that meets the condition, 0 for one that does not, and NaN where a value that it needs is missing.
  std::vector<double> verdicts(Count first, Count count) const;

  Count rows() const { return members.front().values.real.size(); }
};

/// Of the rows from `first` to before `last`, appends those that are complete and meet the condition to the first
/// `cloud.samples` rows of the cloud, and numbers their runs. Errors follow as further columns. `report` hears of each
/// sweep of rows, and may remove some. Returns how many had missing values.
Count copy_rows(const Sheet& sheet, Count first, Count last, PointCloud& cloud, bool files_are_runs,
                const std::function<void(Count rows)>& report);

}  // namespace jetflow::input
