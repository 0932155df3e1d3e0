#pragma once

#include <string>

// An install can be moved, so its parts are found from where the library itself was loaded.
namespace jetflow {

std::string shipped_pipeline_folder();
std::string shipped_plugin_folder();

/// The address of an `extern "C"` symbol in one of the modules that load on demand. Throws UserError when the module
/// was not built or cannot be loaded.
void* module_symbol(const std::string& module, const char* symbol);

}  // namespace jetflow
