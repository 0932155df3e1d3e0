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
};

/// The fast path: reads the plain numbers of all columns, in parallel. Refuses rows with too many cells.
Body parse_body(const Layout& layout, const Reading& reading);

/// The slow path: one column's cells, row for row as in `parse_body`.
Cells column_cells(const Layout& layout, std::size_t column);

}  // namespace jetflow::input
