#pragma once

#include <memory>
#include <string>
#include <vector>

#include "data/formats/dataset.hpp"
#include "data/formats/tables/encoding.hpp"
#include "data/formats/tables/numbers.hpp"

namespace jetflow::input {

/// Reads delimited text, as people and their programs save it.
Dataset read_table(const Bytes& bytes, Reading& reading);

/// The same for text that a workbook's sheet was turned into.
Dataset read_table(Text text, char delimiter, Reading& reading);

/// Whether the user has named this column.
bool is_wanted(const std::string& name, std::size_t column, const Reading& reading);

struct Table;

/// Reads a table piece by piece. The first piece tells the layout for all.
class TablePieces {
 public:
  /// The columns of the next piece, which ends with a whole record. Their rounding is that of all pieces so far.
  Dataset read(const Bytes& piece, bool is_last, Reading& reading);

  /// Turns the joined columns into a row for each point, if there is one for each time.
  void unfold(Dataset& whole, const Reading& reading) const;

 private:
  std::shared_ptr<const Table> first_;
  std::vector<PrintedDigits> digits_;
  std::size_t lines_ = 0;
  bool has_blocks_ = false;
};

}  // namespace jetflow::input
