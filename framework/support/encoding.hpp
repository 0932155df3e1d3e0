#pragma once

#include <string>

namespace jetflow {

/// The bytes of a text file as UTF-8, without a byte-order mark.
std::string decode_text(std::string bytes, const std::string& file);

}  // namespace jetflow
