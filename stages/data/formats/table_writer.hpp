#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// Writes a table in pieces, so that it need never be in memory as a whole: as npy when `path` ends in `.npy`, and
/// otherwise as CSV with a header and every digit.
class TableWriter {
 public:
  /// `rows` is the number that will be appended in all.
  TableWriter(std::ostream& out, std::string_view path, const std::vector<std::string>& names, Index rows);

  void append(const Eigen::Ref<const RowMatrix>& rows);

 private:
  std::ostream* out_;
  bool is_npy_;
};

/// Whether the file's name ends in `extension`, which is in lower case, whatever the name's own case.
bool has_extension(std::string_view path, std::string_view extension);

}  // namespace jetflow
