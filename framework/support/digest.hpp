#pragma once

#include <optional>
#include <string>
#include <string_view>

// XXH128 in hexadecimal, as `xxh128sum` prints it. It tells changed files apart at the speed of memory.
namespace jetflow {

std::string digest(std::string_view bytes);

/// Nothing when `path` is no regular file that can be read: a pipe would be used up.
std::optional<std::string> file_digest(const std::string& path);

}  // namespace jetflow
