#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "data/formats/array.hpp"

namespace jetflow::input {

struct NpyField {
  std::string name;
  std::string type;  ///< As NumPy writes it: "<f8".
  Shape shape;       ///< Of one element of the array.
};

struct NpyHeader {
  std::vector<NpyField> fields;  ///< A plain array has one, without a name.
  Shape shape;
  bool fortran_order = false;
  std::size_t data_start = 0;
};

/// Parses the magic string, the version and the Python dictionary that open an npy file.
NpyHeader parse_npy_header(std::string_view opening);

}  // namespace jetflow::input
