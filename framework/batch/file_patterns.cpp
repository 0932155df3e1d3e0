#include "batch/file_patterns.hpp"

#include <glob.h>

#include <algorithm>
#include <span>
#include <string_view>

namespace jetflow {

bool is_pattern(const std::string& text) { return text.find_first_of("*?[") != std::string::npos; }

std::vector<std::string> files_matching(const std::string& pattern, const std::string& folder) {
  const std::string prefix = folder.empty() || pattern.starts_with('/') ? "" : folder + '/';
  std::string literal_prefix;
  for (const char c : prefix) literal_prefix += is_pattern({c}) || c == '\\' ? std::string{'\\', c} : std::string{c};

  std::vector<std::string> files;
  glob_t found{};
  glob((literal_prefix + pattern).c_str(), GLOB_NOSORT | GLOB_MARK, nullptr, &found);
  for (const std::string_view path : std::span(found.gl_pathv, found.gl_pathc)) {
    if (!path.ends_with('/')) files.emplace_back(path.substr(prefix.size()));
  }
  globfree(&found);
  std::ranges::sort(files);
  return files;
}

}  // namespace jetflow
