#pragma once

#include <map>

#include "data/formats/modules/hdf5_objects.hpp"

namespace jetflow::input::hdf5 {

/// What the links in a file lead to.
struct Directory {
  std::map<hobj_ref_t, Names> datasets;  ///< All the paths of each, the one with the fewest groups first.
  Names dead_ends;                       ///< Links that are broken or lead to another file, and are not followed.
};

Directory read_directory(hid_t file);

}  // namespace jetflow::input::hdf5
