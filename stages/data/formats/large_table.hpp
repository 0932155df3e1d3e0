#pragma once

#include <string_view>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// False for text that cannot be cut at its line ends, such as UTF-16, and for a table that is to be read --by block.
bool can_be_read_in_pieces(std::string_view opening, const Reading& reading);

/// Reads a paged table once, piece by piece. Its numbers go to a scratch file, from which the columns are paged.
Dataset read_large_table(const Bytes& file, Reading& reading);

}  // namespace jetflow::input
