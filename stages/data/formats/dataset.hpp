#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "data/formats/array.hpp"
#include "data/formats/reading.hpp"

namespace jetflow::input {

struct Values {
  Array real;
  std::optional<Array> imaginary;
  Rounding rounding;
  Names labels;  ///< Where not empty, `real` holds positions in this list.
  std::string units;
};

/// A short note on an array in a NetCDF or HDF5 file: numbers, or else text.
struct Attribute {
  std::vector<double> numbers;
  ElementType type;
  std::string text;
};

using Attributes = std::map<std::string, Attribute>;

/// A column of a table or an array in a file. It is read only when it is used.
struct Variable {
  enum class Kind : std::uint8_t {
    number,
    date,
    index,  ///< Row numbers that came with the table.
    other,
  };

  std::string name;
  Kind kind = Kind::other;
  std::string type;  ///< For people: "float32", "text".
  Shape shape;
  Names axes;  ///< The name of each axis, where the file gives them.

  std::function<Values()> load;         ///< Empty when these cannot be numbers.
  std::function<Values()> load_labels;  ///< Empty when the numbers themselves are the labels.
  std::string doubt;                    ///< Why a column that was taken for text may have been meant as numbers.

  Names aliases;              ///< Further names that links give it.
  bool is_auxiliary = false;  ///< It describes another variable, and so is dependent only if the user says so.
  Attributes attributes;
  ElementType stored;           ///< The type that the attributes speak of.
  std::vector<Variable> cells;  ///< Of a MATLAB cell array, until `unpack_cells` has made arrays of them.
};

/// What one file holds, whatever its format.
struct Dataset {
  std::string format;
  std::vector<Variable> variables;
  bool is_table = false;  ///< The variables are columns, so their order means something.
  bool has_names = true;
  std::string guessed_encoding;  ///< The code page that was assumed, if one was.
};

/// Tells the format from the content, and lists the variables. Messages do not name the file: the caller does.
Dataset open_dataset(const Bytes& stored, Reading& reading);

}  // namespace jetflow::input
