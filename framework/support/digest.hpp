#pragma once

#include <optional>
#include <string>
#include <string_view>

// SHA-256 in hexadecimal, as `sha256sum` prints it.
namespace jetflow {

std::string digest(std::string_view bytes);

/// Nothing when `path` is no regular file that can be read: a pipe would be used up.
std::optional<std::string> file_digest(const std::string& path);

}  // namespace jetflow
