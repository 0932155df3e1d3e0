// A plugin with the fault that the variable FAULT names. It fills in its manifest by hand, as JETFLOW_PLUGIN() would
// under other headers or flags.
#include <jetflow/plugin.hpp>

#include <cstdlib>

namespace jetflow {
namespace {

bool has_fault(std::string_view name) {
  const char* const fault = std::getenv("FAULT");
  return fault && fault == name;
}

class Faulty final : public Stage {
 public:
  Faulty() {
    if (has_fault("constructor")) throw std::runtime_error("thrown by the constructor");
  }

  void run(Context& /*context*/) const override {}
};

JETFLOW_STAGE(Faulty, has_fault("duplicate") ? "neighbors" : "faulty", "Does nothing.");

const bool initialised = has_fault("initialiser") ? throw std::runtime_error("thrown by an initialiser") : true;

}  // namespace

extern "C" JETFLOW_API const detail::PluginManifest* jetflow_plugin() {
  static detail::PluginManifest manifest{.api_version = detail::api_version, .stages = detail::first_stage};
  if (has_fault("version")) manifest.api_version += 1;
  if (has_fault("debug")) manifest.vector_size *= 2;
  if (has_fault("empty") || !initialised) manifest.stages = nullptr;
  return &manifest;
}

}  // namespace jetflow
