#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_set>
#include <utility>

#include "core/numerics/limits.hpp"
#include "data/ranks/sharing.hpp"
#include "jetflow/stage.hpp"
#include "jetflow/stencils.hpp"
#include "manifold/stencils/fit_size.hpp"

namespace jetflow {
namespace {

/// A parameter with no more values than this samples separate sheets, too far apart for a stencil to bridge.
constexpr Index most_sheets = 16;

/// The number of values in a column of all cells, if it is no more than `most`.
std::optional<Index> value_count(const RowMatrix& points, Index column, Index most) {
  std::unordered_set<double> values;
  for (const double value : points.col(column)) {
    values.insert(value);
    if (std::ssize(values) > most) break;
  }
  for (const double value : from_all(cell_ranks(), {values.begin(), values.end()})) values.insert(value);
  return std::ssize(values) > most ? std::nullopt : std::optional(std::ssize(values));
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
  Option<std::optional<int>> count{this, "count", "Points in the stencils to come", between(2, limits::stencil_size)};
  Option<int> degree{this, "degree", "Degree of the fits to come", 2, between(1, limits::fit_degree)};

  /// How many values a parameter may have and still become a label. Stencils too small to fit it as one more
  /// coordinate are meant for single runs, and then any number will do that leaves a stencil in each.
  Index most_labels(const PointCloud& family) const {
    if (!*count || is_overdetermined(manifold_dimension(family), *degree, **count)) return most_sheets;
    const double size = summed_over(cell_ranks(), {static_cast<double>(family.size())}).front();
    const double runs = std::ranges::max(from_all(cell_ranks(), {1, static_cast<double>(family.run_names.size())}));
    return std::max(most_sheets, static_cast<Index>(size / runs) / **count);
  }

  void run(Context& context) const override {
    if (!context.get(cloud).is_family() || context.get(cloud).space.independent.empty()) {
      context.put(split, context.share(cloud));
      return;
    }
    PointCloud family = context.get(cloud);
    family.dimension.reset();  // It is that of all runs together.
    for (Index parameter = std::ssize(family.parameters) - 1; parameter >= 0; --parameter) {
      const Index column = family.space.dimension() + parameter;
      if (summed_over(cell_ranks(), {constant_in_runs(family, column) ? 0.0 : 1.0}).front() == 0) {
        label_by_parameter(family, parameter);
      } else if (const auto values = value_count(family.points, column, most_labels(family))) {
        context.record({fmt::format("sheets along {}", family.parameters[parameter]), static_cast<double>(*values)});
        label_by_parameter(family, parameter);
      }
    }
    context.put(split, std::move(family));
  }
};

JETFLOW_STAGE(SplitFamily, "split_family",
              "Prepares a family for prolongation: a parameter that stencils cannot span becomes a label of runs.");

}  // namespace
}  // namespace jetflow
