#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

/// A parameter with no more values than this samples separate sheets, too far apart for a stencil to bridge.
constexpr std::size_t most_sheets = 16;

/// The values in a column, if they are few.
std::optional<std::vector<double>> few_values(const RowMatrix& points, Index column) {
  std::vector<double> values;
  for (const double value : points.col(column)) {
    if (std::ranges::find(values, value) != values.end()) continue;
    if (values.size() == most_sheets) return std::nullopt;
    values.push_back(value);
  }
  return values;
}

/// Makes a run of each value of a parameter in each run, and takes the parameter out.
void label_by_parameter(PointCloud& cloud, Index parameter) {
  const Index column = cloud.space.dimension() + parameter;
  std::map<std::pair<std::int32_t, double>, std::int32_t> numbers;
  std::vector<std::string> names;
  cloud.runs.resize(cloud.size(), 0);
  for (Index row = 0; row < cloud.size(); ++row) {
    const double value = cloud.points(row, column);
    const auto [entry, fresh] = numbers.try_emplace({cloud.runs[row], value}, names.size());
    if (fresh) {
      const std::string prefix = cloud.run_names.empty() ? "" : cloud.run_names[cloud.runs[row]] + ", ";
      names.push_back(fmt::format("{}{} = {}", prefix, cloud.parameters[parameter], value));
    }
    cloud.runs[row] = entry->second;
  }
  cloud.run_names = std::move(names);

  RowMatrix points(cloud.size(), cloud.points.cols() - 1);
  points.leftCols(column) = cloud.points.leftCols(column);
  points.rightCols(points.cols() - column) = cloud.points.rightCols(points.cols() - column);
  cloud.points = std::move(points);
  if (!cloud.rounding.empty()) {
    cloud.rounding.erase(cloud.rounding.end() - std::ssize(cloud.parameters) + parameter);
  }
  cloud.parameters.erase(cloud.parameters.begin() + parameter);
}

/// Whether a column keeps one value along each run, so that it adds no direction to the run.
bool constant_in_runs(const PointCloud& cloud, Index column) {
  if (cloud.runs.empty()) return false;
  std::vector<std::optional<double>> values(cloud.run_names.size());
  for (Index row = 0; row < cloud.size(); ++row) {
    std::optional<double>& value = values[cloud.runs[row]];
    if (value && *value != cloud.points(row, column)) return false;
    value = cloud.points(row, column);
  }
  return true;
}

class SplitFamily final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Output<PointCloud> split{this, "cloud", "Each run is a graph over the independent variables and the parameters left"};

  void run(Context& context) const override {
    if (!context.get(cloud).is_family() || context.get(cloud).space.independent.empty()) {
      context.put(split, context.share(cloud));
      return;
    }
    PointCloud family = context.get(cloud);
    family.dimension.reset();  // It is that of all runs together.
    for (Index parameter = std::ssize(family.parameters) - 1; parameter >= 0; --parameter) {
      const Index column = family.space.dimension() + parameter;
      if (constant_in_runs(family, column)) {
        label_by_parameter(family, parameter);
      } else if (const auto values = few_values(family.points, column)) {
        context.record(
            {fmt::format("sheets along {}", family.parameters[parameter]), static_cast<double>(values->size())});
        label_by_parameter(family, parameter);
      }
    }
    context.put(split, std::move(family));
  }
};

JETFLOW_STAGE(SplitFamily, "split_family",
              "Prepares a family for prolongation: a parameter with up to 16 values becomes a label of separate runs.");

}  // namespace
}  // namespace jetflow
