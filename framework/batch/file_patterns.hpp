#pragma once

#include <string>
#include <vector>

namespace jetflow {

bool is_pattern(const std::string& text);

/// The files that a shell pattern matches in `folder`, named from there, in an order that no locale changes.
std::vector<std::string> files_matching(const std::string& pattern, const std::string& folder);

}  // namespace jetflow
