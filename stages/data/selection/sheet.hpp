#pragma once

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

  Count rows() const { return members.front().values.real.size(); }
};

/// Copies the rows that are complete and meet the condition into the cloud's `points`, which is the only copy made,
/// and numbers their runs. The cloud has its names already. Errors follow as further columns. Rows that would
/// pass the limit on memory are thinned, with a warning.
void gather_rows(std::vector<Sheet> sheets, PointCloud& cloud, const Reading& reading);

}  // namespace jetflow::input
