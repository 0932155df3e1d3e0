#include "jetflow/discover.hpp"

#include <utility>

#include "core/payloads/checks.hpp"
#include "pipeline/description.hpp"

namespace jetflow {
namespace {

/// The output that the command would print.
std::string answer_port(const Description& description) {
  for (const StageDescription& stage : description.stages) {
    if (stage.name == "write" && stage.inputs.contains("symmetries")) return stage.inputs.at("symmetries");
  }
  return "explain.symmetries";
}

}  // namespace

PointCloud make_cloud(RowMatrix points, std::vector<std::string> independent, std::vector<std::string> dependent) {
  PointCloud cloud{.space = {std::move(independent), std::move(dependent)}, .points = std::move(points)};
  cloud.samples = cloud.size();
  check_cloud(cloud);
  return cloud;
}

Outcome<Symmetries> discover(PointCloud cloud, const std::map<std::string, std::string>& settings,
                             const std::string& pipeline) {
  if (cloud.samples == 0) cloud.samples = cloud.size();
  const std::string answer = answer_port(describe(pipeline, {settings.begin(), settings.end()}));
  Pipeline chosen(pipeline);
  for (const auto& [name, value] : settings) chosen.set(name, value);
  return chosen.supply("read.cloud", std::move(cloud)).run<Symmetries>(answer);
}

}  // namespace jetflow
