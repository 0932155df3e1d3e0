#include "equation/fitted/local_law.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/fitting/chebyshev.hpp"
#include "core/numerics/counting.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "equation/fitted/generic_points.hpp"
#include "equation/fitted/statistics.hpp"
#include "jetflow/neighbor_search.hpp"

namespace jetflow {
namespace {

constexpr Index fewest_trajectories = 8;
constexpr Index law_anchors = 200;
constexpr Index trial_anchors = 16;
constexpr int most_state_columns = 13;

/// The degree of the fits in 1, 2 and 3 coordinates, and their points for each term.
constexpr std::array law_degrees{0, 9, 7, 5};
constexpr int points_per_term = 4;

/// A function of some coordinates must leave no more than this share of the spread, or than the jets' error does.
constexpr double largest_law_residual = 2e-3;

/// One more coordinate must lower the residual by this factor.
constexpr double coordinate_gain = 10;

/// A column as a function of some others.
struct Dependence {
  int target = 0;
  std::vector<int> columns;
  double residual = std::numeric_limits<double>::infinity();
};

/// Local polynomial fits of a dependence, in units of the columns' spreads.
class LocalFits {
 public:
  struct Germ {
    Vector slopes;  ///< The value, and then the gradient.
    double residual = 0;
  };

  LocalFits(const RowMatrix& scaled, const Dependence& dependence)
      : search_(scaled(Eigen::all, dependence.columns)), values_(scaled.col(dependence.target)) {}

  /// Around the sample `row`, with a degree `lowered` below the usual.
  Germ at(Index row, int lowered = 0) const {
    const RowMatrix& points = search_.points();
    const auto variables = static_cast<int>(points.cols());
    const int degree = law_degrees[variables];
    std::vector<Index> rows;
    // Along a line the nearest points are so near that their errors would swamp the slope.
    const Index count = std::max<Index>(points_per_term * monomial_count(variables, degree), points.rows() / 25);
    for (const Neighbor& neighbor : search_.nearest(points.row(row), count)) rows.push_back(neighbor.row);
    const Matrix offsets = points(rows, Eigen::all).rowwise() - points.row(row);
    const double radius = std::max(offsets.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());

    const ChebyshevBasis basis(variables, degree - lowered);
    const Matrix design = basis.values(offsets / radius);
    const Vector coefficients = least_squares(design, values_(rows));
    Germ germ{Vector(1 + variables), root_mean_square(design * coefficients - values_(rows))};
    const Matrix centre = Matrix::Zero(1, variables);
    germ.slopes[0] = basis.values(centre).row(0).dot(coefficients);
    for (int k = 0; k < variables; ++k)
      germ.slopes[1 + k] = basis.values(centre, {k}).row(0).dot(coefficients) / radius;
    return germ;
  }

 private:
  NeighborSearch search_;
  Vector values_;
};

/// The jets in units of their spreads.
struct ScaledJets {
  GenericPoints generic;
  RowMatrix points;
  RowMatrix disturbed;
};

ScaledJets scaled_jets(const SampledJets& jets) {
  constexpr Index most_points = 4000;
  ScaledJets scaled{generic_points(jets, law_anchors)};
  const std::vector<Index> rows = evenly_spaced(jets.points.rows(), most_points);
  scaled.points = jets.points(rows, Eigen::all) * scaled.generic.scale.cwiseInverse().asDiagonal();
  scaled.disturbed = jets.disturbed(rows, Eigen::all) * scaled.generic.scale.cwiseInverse().asDiagonal();
  return scaled;
}

/// The best dependence of `target` on `count` of the first `state` columns.
Dependence best_dependence(const ScaledJets& jets, int target, int state, int count) {
  std::vector<Dependence> trials;
  for (const MultiIndex& columns : multi_indices(state, count, count)) {
    if (std::ranges::adjacent_find(columns) == columns.end()) trials.push_back({target, columns});
  }
  const std::vector<Index> anchors = draw_by_weight(Vector::Ones(jets.points.rows()), trial_anchors);
  for_each_index(std::ssize(trials), [&](Index k) {
    const LocalFits fits(jets.points, trials[k]);
    Vector residuals(trial_anchors);
    for (Index i = 0; i < trial_anchors; ++i) residuals[i] = fits.at(anchors[i], 1).residual;
    trials[k].residual = quantile(residuals, 0.7);
  });
  return trials.empty() ? Dependence{} : std::ranges::min(trials, {}, &Dependence::residual);
}

std::optional<Dependence> simplest_dependence(const ScaledJets& jets, int target, int state) {
  const double error = quantile((jets.disturbed.col(target) - jets.points.col(target)).cwiseAbs(), 0.9);
  Dependence best;
  for (int count = 1; count < std::ssize(law_degrees) && best.residual > std::max(3 * error, 1e-7); ++count) {
    const Dependence larger = best_dependence(jets, target, state, count);
    if (coordinate_gain * larger.residual < best.residual) best = larger;
  }
  if (best.residual > std::clamp(3 * error, largest_law_residual, 0.1)) return std::nullopt;
  return best;
}

/// One for each dependent variable, or none at all.
std::vector<Dependence> system_at(const ScaledJets& jets, const JetSpace& space) {
  const int state = space.with_order(space.order - 1).dimension();
  std::vector<Dependence> system;
  for (int target = state; target < space.dimension() && state <= most_state_columns; ++target) {
    const std::optional<Dependence> dependence = simplest_dependence(jets, target, state);
    if (!dependence) return {};
    system.push_back(*dependence);
  }
  return system;
}

std::size_t argument_count(const std::vector<Dependence>& system) {
  std::size_t count = 0;
  for (const Dependence& dependence : system) count += dependence.columns.size();
  return count;
}

/// The normals of u⁽ᵖ⁾ − F = 0: from the best fit, from one of lower degree, and from one to the disturbed jets.
std::vector<NormalBlock> normals_of(const ScaledJets& jets, const std::vector<Dependence>& system, int dimension) {
  const std::vector<Index> anchors = draw_by_weight(Vector::Ones(jets.points.rows()), law_anchors);
  const Eigen::RowVectorXd scale = jets.generic.scale.head(dimension);
  // Coordinates that F does not depend on may be anything, and generic values make the conditions strongest.
  NormalBlock start{jets.generic.points.leftCols(dimension),
                    RowMatrix::Zero(law_anchors, std::ssize(system) * dimension)};
  for (const Dependence& dependence : system) {
    for (const int column : dependence.columns)
      start.points.col(column) = scale[column] * jets.points.col(column)(anchors);
  }
  std::vector<NormalBlock> estimates(3, start);
  for (Index k = 0; k < std::ssize(system); ++k) {
    const auto& [target, columns, residual] = system[k];
    const LocalFits fits(jets.points, system[k]);
    const LocalFits disturbed(jets.disturbed, system[k]);
    std::vector<std::array<Vector, 3>> germs(law_anchors);
    Vector errors(law_anchors);
    for_each_index(law_anchors, [&](Index i) {
      germs[i] = {fits.at(anchors[i]).slopes, fits.at(anchors[i], 1).slopes, disturbed.at(anchors[i]).slopes};
      errors[i] = (germs[i][1] - germs[i][0]).norm() + (germs[i][2] - germs[i][0]).norm() + 1e-14;
    });
    const double usual = median(errors);
    for (Index i = 0; i < law_anchors; ++i) {
      const double weight = 1 / (1 + std::pow(errors[i] / usual / 2, 2));
      for (std::size_t estimate = 0; estimate < estimates.size(); ++estimate) {
        const Vector& germ = germs[i][estimate];
        estimates[estimate].points(i, target) = scale[target] * germ[0];
        Eigen::RowVectorXd normal = Eigen::RowVectorXd::Unit(dimension, target);
        normal(columns) = -germ.tail(std::ssize(columns));
        estimates[estimate].vectors.row(i).segment(k * dimension, dimension) = weight * normal.cwiseQuotient(scale);
      }
    }
  }
  return estimates;
}

std::string system_text(const std::vector<Dependence>& system, const std::vector<std::string>& names) {
  std::string text;
  for (const Dependence& dependence : system) {
    text += (text.empty() ? "" : "; ") + names[dependence.target] + " as a function of";
    for (const int column : dependence.columns)
      text += (column == dependence.columns.front() ? " " : ", ") + names[column];
  }
  return text;
}

}  // namespace

std::optional<LocalLaw> fit_local_law(const SampledJets& jets, std::optional<int> order) {
  const Index fewest_points = 2 * points_per_term * monomial_count(3, law_degrees.back());
  if (jets.space.independent_count() > 1 || jets.solutions < fewest_trajectories ||
      jets.points.rows() < fewest_points) {
    return std::nullopt;
  }
  const ScaledJets scaled = scaled_jets(jets);
  JetSpace space;
  std::vector<Dependence> system;
  for (int trial = order.value_or(1); trial <= order.value_or(2); ++trial) {
    // A system of first order that is already as short as can be needs no rival.
    if (!system.empty() && argument_count(system) < 2 * system.size()) break;
    std::vector<Dependence> found = system_at(scaled, jets.space.with_order(trial));
    if (found.empty() || (!system.empty() && argument_count(found) >= argument_count(system))) continue;
    space = jets.space.with_order(trial);
    system = std::move(found);
  }
  if (system.empty()) return std::nullopt;
  return LocalLaw{space, system_text(system, space.names()), normals_of(scaled, system, space.dimension())};
}

}  // namespace jetflow
