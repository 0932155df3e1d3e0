#pragma once

#include "data/formats/dataset.hpp"
#include "data/formats/tables/encoding.hpp"

namespace jetflow::input {

/// Reads delimited text, as people and their programs save it.
Dataset read_table(const Bytes& bytes, Reading& reading);

/// The same for text that a workbook's sheet was turned into.
Dataset read_table(Text text, char delimiter, Reading& reading);

}  // namespace jetflow::input
