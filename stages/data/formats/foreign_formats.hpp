#pragma once

#include <string_view>

#include "data/formats/reading.hpp"

namespace jetflow::input {

/// Refuses a file in a well-known format that no reader has taken, and says how to get its data in.
void refuse_foreign_formats(std::string_view content, const Reading& reading);

}  // namespace jetflow::input
