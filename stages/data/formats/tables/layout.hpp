#pragma once

#include <string_view>

#include "data/formats/tables/dialect.hpp"
#include "data/formats/tables/records.hpp"

namespace jetflow::input {

/// The parts of a table's text.
struct Layout {
  std::string_view text;  ///< The whole file, or a piece of a large one.
  Dialect dialect;
  Names names;  ///< One for each column, and empty where it has none.
  bool has_names = false;
  std::string_view preamble;  ///< Titles, comments, the header and its units.
  std::string_view body;
  std::size_t lines_before = 0;  ///< In earlier pieces.

  /// The line of the file on which a part of `text` begins.
  std::size_t line_of(std::string_view part) const { return lines_before + line_number(text, part); }
};

/// Whether the columns of values hold some, and nothing else. A title that a spreadsheet has padded may pass for a
/// row with gaps.
bool is_data_row(const Cells& cells, const Dialect& dialect, bool may_have_gaps);

/// Finds the header among the lines above the data. The body runs to the end of the text.
Layout find_layout(std::string_view text, const VectorColumns& vectors, const Reading& reading);

/// Takes lines of mere text, such as "End of data", off the end of the body.
void cut_footer(Layout& layout, const Reading& reading);

/// What may have given a row too many cells.
std::string_view advice_on_long_rows(const Dialect& dialect);

}  // namespace jetflow::input
