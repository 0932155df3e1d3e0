#include "equation/fitted/jet_lattice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "equation/fitted/statistics.hpp"

namespace jetflow {
namespace {

constexpr Index most_windows = 1500;
constexpr Index most_ensemble_windows = 3500;  ///< Local fits to many trajectories need more.
constexpr Index most_window_points = 200'000;  ///< In all windows together.

/// Jets this accurate all count alike: the search for relations does not resolve more.
constexpr double negligible_jet_error = 1e-5;

/// A smooth bump around node 0, in steps of a lattice's flat numbering.
struct WindowShape {
  std::vector<Index> reach;
  JetWindow window{{0}, {1.0}};
};

WindowShape window_shape(const std::vector<Index>& shape, bool averaged) {
  const Index widest = averaged ? std::max<Index>(2, 9 - 2 * std::ssize(shape)) : 0;
  WindowShape bump;
  for (const Index length : shape) {
    const Index reach = std::min(widest, length / 4);
    JetWindow wider;
    for (std::size_t k = 0; k < bump.window.points.size(); ++k) {
      for (Index step = -reach; step <= reach; ++step) {
        wider.points.push_back(bump.window.points[k] * length + step);
        wider.weights.push_back(bump.window.weights[k] * std::pow(1 - std::pow(step / (reach + 1.0), 2), 4));
      }
    }
    bump.reach.push_back(reach);
    bump.window = std::move(wider);
  }
  return bump;
}

bool window_fits(const std::vector<Index>& shape, const WindowShape& bump, Index node) {
  for (Index axis = std::ssize(shape) - 1; axis >= 0; node /= shape[axis--]) {
    const Index position = node % shape[axis];
    if (position < bump.reach[axis] || position + bump.reach[axis] >= shape[axis]) return false;
  }
  return true;
}

/// The length of each row, after each column is divided by the usual size of that column of `reference`.
Vector relative_lengths(const Matrix& values, const Matrix& reference, const Vector& weights) {
  Vector squares = Vector::Zero(values.rows());
  for (Index column = 0; column < values.cols(); ++column) {
    const double usual = weighted_quantile(reference.col(column).cwiseAbs(), weights, 0.9);
    if (usual > 0) squares += (values.col(column) / usual).cwiseAbs2();
  }
  return (squares / values.cols()).cwiseSqrt();
}

/// How much each point has to tell. Flat regions obey every equation, and their tails a linear one.
Vector point_activity(const SampledJets& jets) {
  const int n = jets.space.independent_count();
  const int first = jets.space.with_order(0).dimension();
  Vector squares = Vector::Zero(jets.points.rows());
  for (int column = first; column < jets.space.with_order(1).dimension(); ++column) {
    const double range = standard_deviation(jets.points.col(n + (column - first) / n));
    const double extent = standard_deviation(jets.points.col((column - first) % n));
    if (range > 0) squares += (jets.points.col(column) * (extent / range)).cwiseAbs2();
  }
  return squares.array().sqrt().sqrt() + std::numeric_limits<double>::epsilon();
}

/// The relative error of each point's first and second derivatives.
Vector point_errors(const SampledJets& jets, const Vector& activity) {
  const int first = jets.space.with_order(0).dimension();
  const int count = jets.space.with_order(2).dimension() - first;
  const Matrix derivatives = jets.points.middleCols(first, count);
  return relative_lengths(jets.disturbed.middleCols(first, count) - derivatives, derivatives, activity);
}

/// Windows much worse than the median lose weight fast, because where a shock is not resolved the estimate of the
/// error is itself too low.
void weigh_down_poor_windows(std::vector<JetWindow>& windows, const Vector& draws, const Vector& errors) {
  Vector window_errors(windows.size());
  for (Index k = 0; k < window_errors.size(); ++k) {
    const Eigen::Map<const Vector> weights(windows[k].weights.data(), std::ssize(windows[k].weights));
    window_errors[k] = weights.cwiseProduct(errors(windows[k].points)).norm() / weights.norm();
  }
  const double tolerated = std::max(3 * weighted_quantile(window_errors, draws, 0.5), negligible_jet_error);
  for (Index k = 0; k < window_errors.size(); ++k) {
    const double factor = std::sqrt(draws[k]) / (1 + std::pow(window_errors[k] / tolerated, 2));
    for (double& weight : windows[k].weights) weight *= factor;
  }
}

void drop_unused_points(SampledJets& jets) {
  std::vector<Index> renumbered(jets.points.rows(), -1);
  std::vector<Index> used;
  for (JetWindow& window : jets.windows) {
    for (Index& point : window.points) {
      if (renumbered[point] < 0) {
        renumbered[point] = std::ssize(used);
        used.push_back(point);
      }
      point = renumbered[point];
    }
  }
  jets.points = RowMatrix(jets.points(used, Eigen::all));
  jets.disturbed = RowMatrix(jets.disturbed(used, Eigen::all));
}

}  // namespace

JetLattice joined_lattices(const std::vector<JetLattice>& lattices) {
  Index size = 0;
  for (const JetLattice& lattice : lattices) size += lattice.points.rows();
  const Index columns = lattices.front().points.cols();
  JetLattice all{{size}, RowMatrix(size, columns), RowMatrix(size, columns)};
  Index first = 0;
  for (const JetLattice& lattice : lattices) {
    all.points.middleRows(first, lattice.points.rows()) = lattice.points;
    all.disturbed.middleRows(first, lattice.points.rows()) = lattice.disturbed;
    first += lattice.points.rows();
  }
  return all;
}

void choose_windows(const std::vector<JetLattice>& lattices, bool averaged, SampledJets& jets) {
  JetLattice all = joined_lattices(lattices);
  jets.points = std::move(all.points);
  jets.disturbed = std::move(all.disturbed);
  Vector is_centre(jets.points.rows());
  std::vector<WindowShape> bumps;
  std::vector<Index> starts{0};
  for (const JetLattice& lattice : lattices) {
    bumps.push_back(window_shape(lattice.shape, averaged));
    for (Index node = 0; node < lattice.points.rows(); ++node) {
      is_centre[starts.back() + node] = window_fits(lattice.shape, bumps.back(), node) ? 1 : 0;
    }
    starts.push_back(starts.back() + lattice.points.rows());
  }

  const Vector activity = point_activity(jets);
  const Index wanted = jets.space.independent_count() == 1 && jets.solutions > 1 ? most_ensemble_windows : most_windows;
  const Index count = std::min(wanted, most_window_points / std::ssize(bumps.front().window.points));
  std::vector<double> draws;
  Index last_centre = -1;
  for (const Index centre : draw_by_weight(activity.cwiseProduct(is_centre), count)) {
    if (centre != last_centre) {
      jets.windows.push_back(bumps[std::ranges::upper_bound(starts, centre) - starts.begin() - 1].window);
      for (Index& point : jets.windows.back().points) point += centre;
      draws.push_back(0);
    }
    ++draws.back();
    last_centre = centre;
  }
  weigh_down_poor_windows(jets.windows, Vector::Map(draws.data(), std::ssize(draws)), point_errors(jets, activity));
  drop_unused_points(jets);
}

}  // namespace jetflow
