#include "support/installation.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "jetflow/error.hpp"

namespace jetflow {
namespace {

/// The folder above `lib` or `bin`.
const std::filesystem::path& install_prefix() {
  static const std::filesystem::path prefix = [] {
    Dl_info library{};
    dladdr(reinterpret_cast<void*>(&shipped_plugin_folder), &library);
    return std::filesystem::weakly_canonical(library.dli_fname).parent_path().parent_path();
  }();
  return prefix;
}

}  // namespace

std::string shipped_pipeline_folder() { return install_prefix() / "share/jetflow/pipelines"; }

std::string shipped_plugin_folder() { return install_prefix() / "lib/jetflow/plugins"; }

void* module_symbol(const std::string& module, const char* symbol) {
  const std::filesystem::path file = install_prefix() / "lib/jetflow/modules" / (module + ".so");
  // Open MPI's own plugins look for its symbols globally. Any other library stays local, as the program that embeds
  // jetflow may load a version of its own.
  void* const handle = dlopen(file.c_str(), RTLD_LAZY | (module == "mpi" ? RTLD_GLOBAL : RTLD_LOCAL));
  void* const address = handle ? dlsym(handle, symbol) : nullptr;
  if (!address) throw UserError(fmt::format("this installation has no {} support: {}", module, dlerror()));
  return address;
}

}  // namespace jetflow
