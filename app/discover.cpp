#include "jetflow/discover.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "core/numerics/limits.hpp"

namespace jetflow {
namespace {

/// The stages take for granted what the reader has checked, so data from memory must pass the same.
void require_sound(const PointCloud& cloud) {
  std::vector<std::string> names = cloud.space.names();
  names.insert(names.end(), cloud.parameters.begin(), cloud.parameters.end());
  if (cloud.points.cols() != std::ssize(names)) {
    throw UserError(fmt::format("the matrix has {} columns, but {} are named", cloud.points.cols(), names.size()));
  }
  if (cloud.space.dependent.empty() || names.size() > limits::variables) {
    throw UserError(fmt::format("name at least one dependent variable, and at most {} in all", limits::variables));
  }
  if (std::set(names.begin(), names.end()).size() < names.size()) throw UserError("two columns have the same name");
  if (cloud.size() == 0) throw UserError("the matrix has no rows");
  for (Index row = 0; row < cloud.size(); ++row) {
    if (!cloud.points.row(row).allFinite()) throw UserError(fmt::format("row {} has a value that is not finite", row));
  }
  if (!cloud.runs.empty() && std::ssize(cloud.runs) != cloud.size())
    throw UserError("runs must have a number for each row");
  for (const std::int32_t run : cloud.runs) {
    if (run < 0 || run >= std::ssize(cloud.run_names))
      throw UserError(fmt::format("run {} has no name in run_names", run));
  }
}

}  // namespace

PointCloud make_cloud(RowMatrix points, std::vector<std::string> independent, std::vector<std::string> dependent) {
  PointCloud cloud{.space = {std::move(independent), std::move(dependent)}, .points = std::move(points)};
  cloud.samples = cloud.size();
  require_sound(cloud);
  return cloud;
}

Outcome<Symmetries> discover(PointCloud cloud, const std::map<std::string, std::string>& settings,
                             const std::string& pipeline) {
  require_sound(cloud);
  if (cloud.samples == 0) cloud.samples = cloud.size();
  Pipeline chosen(pipeline);
  for (const auto& [name, value] : settings) chosen.set(name, value);
  return chosen.supply("read.cloud", std::move(cloud)).run<Symmetries>("explain.symmetries");
}

}  // namespace jetflow
