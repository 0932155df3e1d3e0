#include "equation/residuals/place_windows.hpp"

#include <algorithm>
#include <cmath>

#include "jetflow/stage.hpp"
#include "manifold/grids/line_operator.hpp"

namespace jetflow {
namespace {

/// More nodes would add little to the search but time.
constexpr Index grid_batch = 300'000;

/// A series is searched in so many correlation lengths, within these bounds on its nodes.
constexpr double series_lengths = 2500;
constexpr double fewest_series_nodes = 6000;
constexpr double most_series_nodes = 40'000;

/// With fewer nodes, a window's fourth derivative is too inaccurate.
constexpr Index narrowest_window = 13;

/// Overlapping windows combine into wider ones, which the likelihood uses where they are better. But the work grows as
/// the overlap to the power of the axes, and is kept to about this many windows at each node.
constexpr double windows_at_a_node = 20;

std::vector<Windows::Axis> axes_of_size(const SampledJets& solutions, const Shape& shape, double size) {
  const double overlap = std::pow(windows_at_a_node, 1 / static_cast<double>(shape.size()));
  // The window is near a Gaussian of deviation 1/√(2·power + 3) half-widths, which should be about half the stride.
  const int power = std::clamp(static_cast<int>(std::lround(overlap * overlap / 2 - 1.5)), 5, 8);
  std::vector<Windows::Axis> axes;
  for (Index axis = 0; axis < std::ssize(shape); ++axis) {
    const Index widest = std::min(shape[axis], std::max(narrowest_window, shape[axis] / 2));
    const Index nodes =
        std::min(widest, std::max(narrowest_window, std::lround(size * solutions.correlation_length[axis])));
    axes.push_back({nodes, std::max(1.0, static_cast<double>(nodes) / overlap), power});
  }
  return axes;
}

}  // namespace

Windows place_windows(const SampledJets& solutions, int count) {
  if (solutions.space.independent_count() == 1) {
    return {{},
            std::lround(
                std::clamp(series_lengths * solutions.correlation_length[0], fewest_series_nodes, most_series_nodes))};
  }
  const Shape shape =
      shape_of(*std::ranges::max_element(solutions.grids, {}, [](const Grid& grid) { return grid.values.rows(); }));
  double total = 0;
  for (const Grid& grid : solutions.grids) total += static_cast<double>(grid.values.rows());
  Windows windows;
  double per_node = 0;
  // The size is in correlation lengths. It grows until the windows are few enough, or can grow no more.
  constexpr double growth = 1.05;
  for (int step = 0; std::pow(growth, step) < static_cast<double>(std::ranges::max(shape)); ++step) {
    windows.axes = axes_of_size(solutions, shape, std::pow(growth, step));
    per_node = 1;
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      const auto room = static_cast<double>(shape[axis] - windows.axes[axis].nodes);
      per_node *= (std::ceil(room / windows.axes[axis].stride) + 1) / static_cast<double>(shape[axis]);
    }
    if (per_node * std::min<double>(total, grid_batch) <= count) break;
  }
  windows.batch = std::min(grid_batch, std::lround(4 * count / per_node));
  return windows;
}

void require_windows_fit(const Windows& windows, const SampledJets& solutions) {
  const int axes = solutions.space.independent_count();
  if (std::ssize(windows.axes) == (axes == 1 ? 0 : axes)) return;
  throw UserError("the windows need an axis for each independent variable, or none for a series");
}

namespace {

class PlaceWindows final : public Stage {
  Input<SampledJets> jets{this, "jets"};
  Output<Windows> windows{this, "windows"};
  Option<int> count{this, "count", "Most windows on a grid; fewer are wider. A series has one at every step",
                    usual_window_count, between(20, 10'000)};

  void run(Context& context) const override {
    Windows placed = place_windows(context.get(jets), *count);
    for (std::size_t axis = 0; axis < placed.axes.size(); ++axis) {
      context.record({"window nodes along " + context.get(jets).space.independent[axis],
                      static_cast<double>(placed.axes[axis].nodes)});
    }
    context.put(windows, std::move(placed));
  }
};

JETFLOW_STAGE(PlaceWindows, "place_windows", "Chooses the windows whose averages of a law are its residuals.");

}  // namespace
}  // namespace jetflow
