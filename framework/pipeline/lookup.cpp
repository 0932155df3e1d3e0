#include "pipeline/lookup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "jetflow/error.hpp"
#include "support/installation.hpp"
#include "support/text.hpp"

namespace jetflow {

namespace fs = std::filesystem;

std::vector<std::string> shipped_names(const std::string& subfolder) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(fs::path(shipped_pipeline_folder()) / subfolder, ignored)) {
    if (entry.path().extension() == ".json") names.push_back(entry.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

std::string locate_json(const std::string& name, const std::string& folder, const std::string& subfolder,
                        const std::string& kind) {
  const fs::path shipped = fs::path(shipped_pipeline_folder()) / subfolder;
  // A shipped name comes first, so that no stray file called "default" can change what a command does.
  for (const fs::path& file : {shipped / (name + ".json"), fs::path(folder) / name, shipped / name}) {
    if (std::error_code ignored; fs::exists(file, ignored) && !fs::is_directory(file, ignored)) return file;
  }
  const std::vector<std::string> names = shipped_names(subfolder);
  const std::string hint = suggestion(name, names);
  throw UserError(fmt::format("{}: there is no such file or shipped {}{}", (fs::path(folder) / name).string(), kind,
                              hint.empty() ? fmt::format("; shipped are {}", fmt::join(names, ", ")) : hint));
}

}  // namespace jetflow
