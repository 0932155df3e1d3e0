#pragma once

#include <string_view>

namespace jetflow::input {

/// matio takes a file that ends early for a complete one, and pads an array whose shape overstates its data. So this
/// follows the tags of a version 5 file, and refuses it unless their lengths agree. Of a compressed variable it
/// looks at the start.
void require_consistent_matlab(std::string_view content);

}  // namespace jetflow::input
