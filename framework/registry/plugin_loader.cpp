#include "registry/plugin_loader.hpp"

#include <dlfcn.h>
#include <elf.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <sstream>

#include "jetflow/plugin.hpp"
#include "support/installation.hpp"

namespace jetflow {
namespace {

namespace fs = std::filesystem;

/// An empty entry of the variable does not stand for the working directory, as it would in PATH.
std::vector<fs::path> plugin_search_path() {
  std::vector<fs::path> entries{shipped_plugin_folder()};
  const char* const variable = std::getenv("JETFLOW_PLUGIN_PATH");
  std::istringstream list(variable ? variable : "");
  for (std::string entry; std::getline(list, entry, ':');) {
    if (!entry.empty()) entries.emplace_back(entry);
  }
  return entries;
}

std::vector<std::string> libraries_at(const fs::path& place) {
  std::error_code ignored;
  if (fs::is_regular_file(place, ignored)) return {place};
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(place, ignored)) {
    if (entry.path().extension() == ".so") files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

/// dlopen maps a file that was cut short and then dies of SIGBUS. The section table comes last, so it tells.
void require_whole_library(const fs::path& file) {
  if (std::error_code ignored; !fs::is_regular_file(file, ignored)) throw UserError("there is no such file");
  Elf64_Ehdr header{};
  if (!std::ifstream(file, std::ios::binary).read(reinterpret_cast<char*>(&header), sizeof header) ||
      std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw UserError("it is not a shared library");
  }
  const bool is_64_bit = header.e_ident[EI_CLASS] == ELFCLASS64;
  if (is_64_bit && header.e_shoff + header.e_shnum * sizeof(Elf64_Shdr) > fs::file_size(file)) {
    throw UserError("the file is cut short; build or copy it again");
  }
}

void require_compatible(const detail::PluginManifest& theirs) {
  const detail::PluginManifest ours{.api_version = detail::api_version};
  if (theirs.api_version < 1 || theirs.api_version > ours.api_version) {
    throw UserError(fmt::format("it was built for plugin API version {}, and this jetflow has version {}; rebuild it",
                                theirs.api_version, ours.api_version));
  }
  if (theirs.string_size != ours.string_size || theirs.vector_size != ours.vector_size) {
    throw UserError("it was built with another C++ standard library or its debug mode; rebuild it with the default");
  }
  if (theirs.eigen_row_major != ours.eigen_row_major || theirs.eigen_index_size != ours.eigen_index_size) {
    throw UserError("it changes Eigen's default storage order or index type; rebuild it with Eigen's defaults");
  }
  if (theirs.eigen_max_align_bytes != ours.eigen_max_align_bytes ||
      theirs.eigen_default_align_bytes != ours.eigen_default_align_bytes ||
      theirs.eigen_malloc_already_aligned != ours.eigen_malloc_already_aligned) {
    throw UserError(fmt::format(
        "its Eigen aligns and allocates differently from jetflow's; build it with jetflow_add_plugin(), or with "
        "-DEIGEN_MAX_ALIGN_BYTES={} -DEIGEN_MALLOC_ALREADY_ALIGNED={}",
        ours.eigen_max_align_bytes, ours.eigen_malloc_already_aligned));
  }
}

/// An exception from a library's static initialisers cannot pass through dlopen, so the process must end.
/// This makes it end with the cause, and not with a crash.
void* open_library(const fs::path& file) {
  static std::mutex mutex;
  static std::string opening;
  const std::scoped_lock lock(mutex);
  opening = file;
  const std::terminate_handler usual = std::set_terminate([] {
    const std::string cause = std::current_exception() ? current_exception_text() : "it called std::terminate";
    fmt::print(stderr, "{}: cannot load the plugin: {}\n", opening, cause);
    std::_Exit(2);
  });
  void* const handle = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  std::set_terminate(usual);
  if (handle) return handle;
  const std::string cause = dlerror();
  const bool lacks_ours = cause.find("undefined symbol: _ZN7jetflow") != std::string::npos ||
                          cause.find("undefined symbol: _ZNK7jetflow") != std::string::npos ||
                          cause.starts_with("libjetflow.so");
  throw UserError(cause + (lacks_ours ? "; rebuild it against this jetflow's headers and library" : ""));
}

const detail::ReaderEntry* readers_of(const detail::PluginManifest& manifest) {
  return manifest.api_version >= 2 ? manifest.readers : nullptr;
}

const detail::PluginManifest& open_plugin(const fs::path& file) {
  require_whole_library(file);
  // A plugin of API version 1 asks for libjetflow.so.1. This module goes by that name, and leads to this library.
  if (file.parent_path() != shipped_plugin_folder()) module_symbol("api1", "jetflow_api1");
  void* const handle = open_library(file);
  const auto entry = reinterpret_cast<const detail::PluginManifest* (*)()>(dlsym(handle, "jetflow_plugin"));
  const detail::PluginManifest* const manifest = entry ? entry() : nullptr;
  if (!manifest) throw UserError("it is not a jetflow plugin; one of its source files must say JETFLOW_PLUGIN();");
  require_compatible(*manifest);
  if (!manifest->stages && !readers_of(*manifest)) {
    throw UserError("it has no stage and no reader; each needs a line JETFLOW_STAGE(...); or JETFLOW_READER(...);");
  }
  return *manifest;
}

}  // namespace

void load_plugin(const std::string& file, Registry& registry, Problems& problems) {
  try {
    // An absolute path keeps dlopen from searching the system's folders.
    const fs::path path = fs::weakly_canonical(fs::absolute(file));
    const detail::PluginManifest& manifest = open_plugin(path);
    registry.add(manifest.stages, path, problems);
    registry.add(readers_of(manifest), path, problems);
  } catch (...) {
    problems.add(fmt::format("{}: cannot load the plugin: {}", file, current_exception_text()));
  }
}

Registry load_registry(const std::vector<std::string>& plugins) {
  Registry registry;
  Problems problems;
  registry.add(detail::first_stage, "", problems);
  registry.add(detail::first_reader, "", problems);
  for (const fs::path& place : plugin_search_path()) {
    for (const std::string& file : libraries_at(place)) load_plugin(file, registry, problems);
  }
  for (const std::string& file : plugins) load_plugin(file, registry, problems);
  problems.raise();
  return registry;
}

std::string locate_plugin(const std::string& entry, const std::string& pipeline_folder) {
  std::vector<fs::path> folders = plugin_search_path();
  folders.insert(folders.begin(), pipeline_folder);
  for (const fs::path& folder : folders) {
    for (const fs::path& file : {folder / entry, folder / (entry + ".so")}) {
      if (std::error_code ignored; fs::is_regular_file(file, ignored)) return file;
    }
  }
  return folders.front() / entry;
}

}  // namespace jetflow
