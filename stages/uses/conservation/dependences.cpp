#include "uses/conservation/dependences.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "core/numerics/dense.hpp"
#include "core/statistics/distributions.hpp"

namespace jetflow::conservation {
namespace {

/// Columns have the length 1. One that is this far from the span of the others is beyond any error of a measurement.
constexpr double plainly_independent = 0.3;

/// The seminormal equations square the condition, so a column nearer than this would spoil the factor.
constexpr double barely_independent = 1e-7;

constexpr int refinements = 3;
constexpr int most_newton_steps = 60;

/// A step toward a solution within the errors reduces the residual by more than this factor.
constexpr double slowest_convergence = 0.75;

/// Of the eigenvalues of BᵀB, relative to the sum of them.
constexpr double gram_round_off = 1e-13;

/// Goes through the columns in order, and keeps the Cholesky factor of the Gram matrix of the independent ones.
class Echelon {
 public:
  Echelon(JetAlgebra& algebra, const SparseSystem& system, std::optional<double> significance)
      : algebra_(&algebra),
        system_(&system),
        significance_(significance),
        estimates_(measurement_values(algebra, system.measurements(), &Measurement::estimate)),
        errors_(measurement_values(algebra, system.measurements(),
                                   significance ? &Measurement::latitude : &Measurement::error)),
        measured_(measurement_values(algebra, system.measurements(), &Measurement::value)),
        triangle_(system.size(), system.size()) {}

  std::vector<Dependence> solve() {
    while (!sweep()) {
    }
    for (Index k = 0; k < measured_.size(); ++k) algebra_->move_measurement(system_->measurements()[k], measured_[k]);
    return std::move(found_);
  }

 private:
  /// A column, and its best match among the `rank` independent ones before it.
  struct Trial {
    Index rank;
    Vector coefficients;
  };

  /// False when it has moved the measurements, and must start again.
  bool sweep() {
    weights_ = system_->weights(measured_);
    kept_.clear();
    found_.clear();
    std::vector<Trial> constraints;
    for (Index column = 0; column < system_->size(); ++column) {
      const Index rank = std::ssize(kept_);
      Vector rest = Vector::Zero(system_->rows());
      system_->add(rest, column, 1, weights_);
      const Vector projections = projections_of(rest, rank);
      double distance = std::sqrt(std::max(0.0, rest.squaredNorm() - projections.squaredNorm()));
      if (distance < plainly_independent) {
        Trial trial{rank, Vector::Unit(system_->size(), column)};
        for (int step = 0; step < refinements; ++step) trial.coefficients -= remove_span(rest, rank);
        distance = rest.norm();
        const bool has_moved = moved_for_.contains(column);
        if (has_moved) constraints.push_back(trial);
        if (distance < barely_independent && is_exact(trial, weights_)) {
          found_.push_back(dependence_of(trial, column));
          continue;
        }
        if (!has_moved && move_measurements(trial, constraints)) {
          moved_for_.insert(column);
          return false;
        }
      }
      if (distance < barely_independent) continue;
      triangle_.col(rank).head(rank + 1) << projections, distance;
      kept_.push_back(column);
    }
    return true;
  }

  /// R⁻ᵀ·Aᵀ·vector
  Vector projections_of(const Vector& vector, Index rank) const {
    Vector all(rank);
    for (Index k = 0; k < rank; ++k) {
      const double product = system_->dot(vector, kept_[k], weights_);
      all[k] = (product - triangle_.col(k).head(k).dot(all.head(k))) / triangle_(k, k);
    }
    return all;
  }

  /// Takes from `vector` its part in the span of the first `rank` independent columns, and gives that part's
  /// coefficients.
  Vector remove_span(Vector& vector, Index rank) const {
    Vector rest = projections_of(vector, rank);
    Vector coefficients = Vector::Zero(system_->size());
    for (Index k = rank - 1; k >= 0; --k) {
      const double coefficient = rest[k] / triangle_(k, k);
      if (coefficient == 0) continue;
      rest.head(k) -= coefficient * triangle_.col(k).head(k);
      coefficients[kept_[k]] = coefficient;
      system_->add(vector, kept_[k], -coefficient, weights_);
    }
    return coefficients;
  }

  /// The same for each column of `vectors`.
  Matrix remove_span(Matrix& vectors, Index rank) const {
    Matrix coefficients(system_->size(), vectors.cols());
    for (Index k = 0; k < vectors.cols(); ++k) {
      Vector vector = vectors.col(k);
      coefficients.col(k) = remove_span(vector, rank);
      vectors.col(k) = vector;
    }
    return coefficients;
  }

  /// Also clears the coefficients that are round-off.
  bool is_exact(Trial& trial, const Vector& weights) const {
    Vector& all = trial.coefficients;
    const double smallest = cancellation * all.cwiseAbs().maxCoeff();
    all = (all.array().abs() > smallest).select(all, 0);
    return system_->is_solved_by(all, weights);
  }

  /// B = ∂(A·c)/∂θ, for steps in standard errors.
  Matrix slopes_of(const Trial& trial, const Vector& measured) const {
    return system_->slopes(trial.coefficients, measured) * errors_.asDiagonal();
  }

  Dependence dependence_of(const Trial& trial, Index last) const {
    Matrix slopes = slopes_of(trial, measured_);
    const double floor = gram_round_off * slopes.squaredNorm();
    Matrix deviations = -remove_span(slopes, trial.rank);
    // The measurements can only move in the directions in which the dependence survives.
    const auto [values, vectors] = symmetric_eigen(slopes.transpose() * slopes);
    for (Index k = 0; k < values.size(); ++k) {
      if (values[k] > floor) deviations -= Vector(deviations * vectors.col(k)) * vectors.col(k).transpose();
    }
    Dependence shares;
    for (Index k = 0; k <= last; ++k) {
      const double scale = system_->scale(k) / system_->scale(last);
      if (trial.coefficients[k] != 0)
        shares.push_back({system_->origin(k), scale * trial.coefficients[k], scale * deviations.row(k).transpose()});
    }
    return shares;
  }

  /// Solves A(θ)·c = 0 for θ and the coefficients of all the trials together, by Levenberg and Marquardt's method with
  /// the factor held fixed. The damping keeps each step within the errors, and vanishes with the residual.
  bool move_measurements(const Trial& trial, std::vector<Trial> trials) {
    if (!significance_ || errors_.size() == 0) return false;
    const double chance = *significance_ * *significance_;
    const double reach = chi_squared_quantile(chance, 1);
    const double farthest = chi_squared_quantile(chance, static_cast<double>(errors_.size()));
    if (system_->combination(trial.coefficients, weights_).squaredNorm() >
        farthest * slopes_of(trial, measured_).squaredNorm())
      return false;
    trials.push_back(trial);
    Vector measured = measured_;
    Index conditions = std::ssize(trials);
    double previous = std::numeric_limits<double>::infinity();
    for (int step = 0; step < most_newton_steps; ++step) {
      Matrix gram = Matrix::Zero(errors_.size(), errors_.size());
      Vector gradient = Vector::Zero(errors_.size());
      double squares = 0;
      std::vector<Matrix> responses;
      for (Trial& one : trials) {
        Vector residual = system_->combination(one.coefficients, system_->weights(measured));
        squares += residual.squaredNorm();
        one.coefficients -= remove_span(residual, one.rank);
        Matrix slopes = slopes_of(one, measured);
        responses.push_back(remove_span(slopes, one.rank));
        gram += slopes.transpose() * slopes;
        gradient += slopes.transpose() * residual;
      }
      if (!(std::sqrt(squares) < slowest_convergence * previous) || squares == 0) break;
      previous = std::sqrt(squares);
      const auto [values, vectors] = symmetric_eigen(gram);
      const double damping = std::max(squares / reach, gram_round_off * gram.trace());
      if (step == 0) conditions = std::max(conditions, (values.array() > damping).count());
      const Vector shift = -vectors * ((vectors.transpose() * gradient).array() / (values.array() + damping)).matrix();
      measured += errors_.cwiseProduct(shift);
      for (std::size_t k = 0; k < trials.size(); ++k) trials[k].coefficients -= responses[k] * shift;
    }
    const double chi_squared = (measured - estimates_).cwiseQuotient(errors_).squaredNorm();
    const Vector weights = system_->weights(measured);
    if (!(chi_squared <= chi_squared_quantile(chance, static_cast<double>(conditions))) ||
        !std::ranges::all_of(trials, [&](Trial& one) { return is_exact(one, weights); }))
      return false;
    measured_ = measured;
    return true;
  }

  JetAlgebra* algebra_;
  const SparseSystem* system_;
  std::optional<double> significance_;
  Vector estimates_;
  Vector errors_;
  Vector measured_;
  Vector weights_;
  Matrix triangle_;
  std::vector<Index> kept_;
  std::set<Index> moved_for_;
  std::vector<Dependence> found_;
};

}  // namespace

std::vector<Dependence> dependences(JetAlgebra& algebra, const std::vector<Column>& columns, Constants constants,
                                    std::optional<double> significance) {
  const double doubted_errors = normal_quantile(std::pow(significance.value_or(default_significance), 2) / 2);
  const SparseSystem system(algebra, columns, constants, doubted_errors);
  return Echelon(algebra, system, significance).solve();
}

std::vector<Index> independent_columns(JetAlgebra& algebra, const std::vector<Column>& columns) {
  std::vector<bool> is_dependent(columns.size());
  for (const Dependence& dependence : dependences(algebra, columns)) is_dependent[dependence.back().column] = true;
  std::vector<Index> positions;
  for (Index k = 0; k < std::ssize(columns); ++k) {
    if (!is_dependent[k]) positions.push_back(k);
  }
  return positions;
}

}  // namespace jetflow::conservation
