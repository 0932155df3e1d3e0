#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/formats/modules/hdf5_objects.hpp"

// The contents of HDF5's datasets and attributes.
namespace jetflow::input::hdf5 {

/// Where a variable's values are.
struct Location {
  hobj_ref_t dataset = 0;
  Names member;                ///< The way into a compound type.
  std::string imaginary;       ///< The member beside it that holds its imaginary part, if any.
  Shape outer;                 ///< The dataset's, or more where a NetCDF variable lacks its last records.
  Shape inner;                 ///< Of a member that is an array itself.
  bool is_transposed = false;  ///< MATLAB stores its axes in reverse.

  Shape shape() const;
};

/// As doubles. Cells that were never written are missing. A large dataset is paged.
Values read_numbers(const Bytes& bytes, const Location& location, const ElementType& stored, const Reading& reading);

/// Labels of the given shape. If it has fewer elements than the dataset, each joins several single characters.
Values read_labels(hid_t file, const Location& location, const Shape& shape);

/// Those that are one text or a few numbers.
Attributes read_attributes(hid_t object);

}  // namespace jetflow::input::hdf5
