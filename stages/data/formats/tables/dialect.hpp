#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "data/formats/reading.hpp"

namespace jetflow::input {

/// Tried in this order: a file with semicolons may hold commas too, and any file blanks.
inline constexpr std::string_view delimiters = "\t;|, ";

/// For the first column of each vector in a row, the number of its components.
using VectorColumns = std::map<std::size_t, std::size_t>;

/// How the rows of a table are written, judged from a sample.
struct Dialect {
  char delimiter = ',';
  char decimal = '.';
  bool decimal_is_proven = false;     ///< By the user or by the cells, so that the other mark can only group digits.
  bool has_decimal_evidence = false;  ///< For either mark, or for both.

  std::size_t width = 0;         ///< The cells in most rows.
  std::size_t filled_width = 0;  ///< The same without the columns at the end that are always empty.
  std::size_t widest = 0;
  std::vector<bool> holds_values;          ///< For each of `width` columns.
  std::optional<std::size_t> split_stamp;  ///< A column of dates whose times of day the spaces have split off.
  VectorColumns vectors;

  /// "semicolons, decimal comma".
  std::string description() const;
};

/// Whether the cell is a real or complex number, a date or a time.
bool is_value(std::string_view cell);

/// Whole lines from the middle of the text, far from titles and footers.
std::string_view middle_sample(std::string_view text);

Dialect detect_dialect(std::string_view text, const Reading& reading);

}  // namespace jetflow::input
