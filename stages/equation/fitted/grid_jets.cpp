#include "equation/fitted/grid_jets.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "core/numerics/parallel.hpp"
#include "core/numerics/selection.hpp"
#include "equation/fitted/statistics.hpp"

namespace jetflow {
namespace {

/// With more noise than this, high derivatives are of use only as averages over windows.
constexpr double noise_that_needs_windows = 2e-6;

/// With fewer nodes along an axis, windows would cover it all and leave nothing to tell terms apart.
constexpr Index fewest_lattice_nodes = 32;

/// Where along an axis jets are taken: every `stride` nodes, but not within `margin` of an end.
struct AxisPlan {
  Index margin = 0;
  Index stride = std::numeric_limits<Index>::max();

  Index margin_in(const GridAxis& axis) const { return std::min(margin, axis.size() / 3); }
  Index count_in(const GridAxis& axis) const { return block_count(axis.size() - 2 * margin_in(axis), stride); }
};

std::vector<AxisPlan> plan_axes(const std::vector<TensorGrid>& grids, const GridJets& jets) {
  std::vector<AxisPlan> plans(grids.front().axes.size());
  for (const std::vector<AxisFilters>& variable : jets.filters) {
    for (std::size_t axis = 0; axis < plans.size(); ++axis) {
      const auto [half_width, degree] = variable[axis].resolution;
      plans[axis].margin = std::max<Index>({plans[axis].margin, half_width / 2, degree / 2});
      plans[axis].stride = std::min<Index>(plans[axis].stride, std::max(1, 2 * half_width / degree));
    }
  }
  for (std::size_t axis = 0; axis < plans.size(); ++axis) {
    const Index inner = grids.front().axes[axis].size() - 2 * plans[axis].margin_in(grids.front().axes[axis]);
    plans[axis].stride = std::clamp<Index>(inner / fewest_lattice_nodes, 1, plans[axis].stride);
  }
  const double budget = (plans.size() == 1 ? 5'000 : 20'000) * (jets.averaged ? 3 : 1);
  while (true) {
    double total = 0;
    Vector longest = Vector::Zero(std::ssize(plans));
    for (const TensorGrid& grid : grids) {
      Vector counts(plans.size());
      for (Index axis = 0; axis < counts.size(); ++axis) counts[axis] = plans[axis].count_in(grid.axes[axis]);
      total += counts.prod();
      longest = longest.cwiseMax(counts);
    }
    Index axis = 0;
    if (longest.maxCoeff(&axis) == 1 || total <= budget) return plans;
    plans[axis].stride += 1 + plans[axis].stride / 8;
  }
}

/// The derivatives of one dependent variable of one grid, at chosen positions of each axis.
class SeparableDerivatives {
 public:
  SeparableDerivatives(const TensorGrid& grid, const std::vector<std::vector<Index>>& positions,
                       const std::vector<AxisFilters>& filters, const JetSpace& space, int dependent)
      : grid_(grid), positions_(positions), filters_(filters), space_(space), dependent_(dependent) {}

  /// Adds the derivatives of `field` by the best or the checking filters to their columns of `jets`.
  void add(const Vector& field, FilterSize FilterPair::*which, RowMatrix& jets) { add_from(0, field, {}, which, jets); }

 private:
  void add_from(int axis, const Vector& field, MultiIndex by, FilterSize FilterPair::*which, RowMatrix& jets) {
    if (axis == space_.independent_count()) {
      jets.col(space_.column({dependent_, by})) += field;
      return;
    }
    const Index length = grid_.axes[axis].size();
    // The axis at hand runs slowest in `field` and fastest in the result, so a full round restores their order.
    const Eigen::Map<const Matrix> slices(field.data(), field.size() / length, length);
    for (int q = 0; std::ssize(by) <= space_.order; ++q, by.push_back(axis)) {
      const std::vector<LineStencil>& along = stencils(axis, filters_[axis].by_order[q].within(length).*which);
      Matrix filtered(slices.rows(), along.size());
      for (Index k = 0; k < filtered.cols(); ++k) {
        filtered.col(k) = slices.middleCols(along[k].first, along[k].weights.rows()) * along[k].weights.col(q);
      }
      add_from(axis + 1, filtered.transpose().reshaped(), by, which, jets);
    }
  }

  const std::vector<LineStencil>& stencils(int axis, FilterSize size) {
    std::vector<LineStencil>& known = stencils_[{axis, size}];
    if (known.empty()) known = line_stencils(grid_.axes[axis], positions_[axis], size, space_.order);
    return known;
  }

  const TensorGrid& grid_;
  const std::vector<std::vector<Index>>& positions_;
  const std::vector<AxisFilters>& filters_;
  const JetSpace& space_;
  int dependent_;
  std::map<std::pair<int, FilterSize>, std::vector<LineStencil>> stencils_;
};

/// Noise shows along every axis. What shows along some only is detail that they do not resolve.
double white_noise(const std::vector<AxisFilters>& filters) {
  return std::ranges::min(filters, {}, &AxisFilters::noise).noise;
}

JetLattice lattice_of(const TensorGrid& grid, const std::vector<AxisPlan>& plans, const GridJets& jets,
                      const JetSpace& space, Index seed) {
  JetLattice lattice;
  std::vector<std::vector<Index>> positions(plans.size());
  Index size = 1;
  for (std::size_t axis = 0; axis < plans.size(); ++axis) {
    lattice.shape.push_back(plans[axis].count_in(grid.axes[axis]));
    size *= lattice.shape.back();
    const Index first = (grid.axes[axis].size() - 1 - (lattice.shape.back() - 1) * plans[axis].stride) / 2;
    for (Index k = 0; k < lattice.shape.back(); ++k) positions[axis].push_back(first + k * plans[axis].stride);
  }
  lattice.points = RowMatrix::Zero(size, space.dimension());
  for (Index node = 0; node < size; ++node) {
    for (Index axis = std::ssize(plans) - 1, rest = node; axis >= 0; rest /= lattice.shape[axis--]) {
      lattice.points(node, axis) = grid.axes[axis].nodes[positions[axis][rest % lattice.shape[axis]]];
    }
  }
  const Eigen::RowVectorXd means = grid.fields.colwise().mean();
  lattice.points.middleCols(space.independent_count(), means.size()).rowwise() = means;
  lattice.disturbed = lattice.points;

  for_each_index(means.size(), [&](Index variable) {
    const std::vector<AxisFilters>& filters = jets.filters[variable];
    SeparableDerivatives derivatives(grid, positions, filters, space, static_cast<int>(variable));
    const Vector field = grid.fields.col(variable).array() - means[variable];
    derivatives.add(field, &FilterPair::best, lattice.points);
    derivatives.add(field, &FilterPair::check, lattice.disturbed);
    // The two filters share the slow part of the noise, so their difference misses it.
    std::mt19937_64 random(seed * means.size() + variable);
    const Vector noise = white_noise(filters) * random_signs(field.size(), 1, random);
    derivatives.add(noise, &FilterPair::best, lattice.disturbed);
  });
  return lattice;
}

}  // namespace

GridJets grid_jets(const std::vector<TensorGrid>& grids, const JetSpace& space, std::optional<FilterSize> fixed) {
  const int n = space.independent_count();
  GridJets jets;
  jets.filters.assign(space.dependent_count(), std::vector<AxisFilters>(n));
  for_each_index(space.dependent_count() * n, [&](Index k) {
    jets.filters[k / n][k % n] =
        choose_filters(grids, static_cast<int>(k / n), static_cast<int>(k % n), space.order, fixed);
  });
  for (int variable = 0; variable < space.dependent_count(); ++variable) {
    double spread = 0;
    for (const TensorGrid& grid : grids) spread = std::max(spread, standard_deviation(grid.fields.col(variable)));
    if (spread > 0) jets.noise = std::max(jets.noise, white_noise(jets.filters[variable]) / spread);
  }
  jets.averaged = jets.noise > noise_that_needs_windows;
  for (Index k = 0; jets.averaged && k < space.dependent_count() * n; ++k) {
    jets.filters[k / n][k % n].by_order = jets.filters[k / n][k % n].by_order_averaged;
  }

  const std::vector<AxisPlan> plans = plan_axes(grids, jets);
  jets.lattices.resize(grids.size());
  for_each_index(std::ssize(grids), [&](Index k) { jets.lattices[k] = lattice_of(grids[k], plans, jets, space, k); });
  return jets;
}

}  // namespace jetflow
