#pragma once

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// Reads delimited text, as people and their programs save it.
Dataset read_table(const Bytes& bytes, Reading& reading);

}  // namespace jetflow::input
