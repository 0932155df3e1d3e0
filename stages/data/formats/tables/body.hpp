#pragma once

#include <string_view>
#include <vector>

#include "data/formats/array.hpp"
#include "data/formats/tables/layout.hpp"
#include "data/formats/tables/numbers.hpp"
#include "data/formats/tables/records.hpp"

namespace jetflow::input {

/// What the cells of one column turned out to be. The rest are missing.
struct Tally {
  Count numbers = 0;  ///< Plain ones.
  Count others = 0;   ///< Text, dates, and numbers in other spellings.
  Cells first_others;
  PrintedDigits digits;
};

struct Body {
  Array numbers;  ///< Rows × columns, with NaN for each cell that is no plain number.
  std::vector<Tally> tallies;
  std::string_view shortest_row;  ///< The first with the fewest cells.
  std::size_t fewest_cells = 0;
  std::string_view repeated_line;  ///< The first line of the preamble that comes again.
};

/// The fast path: reads the plain numbers of all columns, in parallel. Refuses rows with too many cells.
Body parse_body(const Layout& layout, const Reading& reading);

/// The slow path: the cells of each column, row for row as in `parse_body`.
class ColumnCells {
 public:
  explicit ColumnCells(const Layout& table_layout) : layout(table_layout) {}

  Cells of(std::size_t column);

  const Layout& layout;

 private:
  int passes_ = 0;
  std::vector<Cells> all_;
};

/// The stretches of rows that a repeated header or two empty lines set apart, as gnuplot's data sets are.
struct Blocks {
  std::vector<double> numbers;  ///< For each row, from 1.
  std::string_view second;      ///< The first row of the second block.
};

/// Empty if there is only one, or if nearly each row would be one.
Blocks find_blocks(const Layout& layout, const Body& body);

}  // namespace jetflow::input
