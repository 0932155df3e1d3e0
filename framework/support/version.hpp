#pragma once

#include <string_view>

namespace jetflow {

std::string_view version();

}  // namespace jetflow
