#include "symmetry/rivals/uncertain_system.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/numerics/dense.hpp"
#include "core/numerics/quantile.hpp"
#include "core/statistics/distributions.hpp"
#include "symmetry/conditions/assembly.hpp"
#include "symmetry/conditions/gsvd.hpp"

namespace jetflow {
namespace {

/// Each step asks for a residual of this share of the last. Such damping copes with conditions that repeat each other.
constexpr double step_share = 0.02;
constexpr int most_steps = 16;

/// Differences change the conditions by about this share.
constexpr double difference_share = 1e-5;

Matrix random_signs(Index rows, Index columns) {
  std::mt19937 engine(rows);
  Matrix signs(rows, columns);
  for (double& sign : signs.reshaped()) sign = engine() % 2 == 0 ? 1 : -1;
  return signs;
}

/// With random signs on a normal's components nothing cancels, and the residual is the size of its terms.
Matrix size_metric(const ProlongedAnsatz& prolonged, NormalBlock block) {
  block.vectors.array() *= random_signs(block.vectors.rows(), block.vectors.cols()).array();
  Matrix terms = prolonged.conditions(block);
  keep_finite_rows(terms);
  // A field that touches no term, such as a shift, still has the size of a small one that does.
  const Vector lengths = terms.colwise().norm();
  const double small = quantile((lengths.array() > 0).select(lengths, std::max(lengths.maxCoeff(), 1e-300)), 0.25);
  return stacked_factor(terms, small * Matrix::Identity(terms.cols(), terms.cols()));
}

/// An orthogonal matrix whose first columns span the fields.
Matrix orthonormal_frame(const Matrix& fields) {
  return fields.cols() == 0 ? Matrix::Identity(fields.rows(), fields.rows()) : orthogonal_factor(fields, fields.rows());
}

}  // namespace

UncertainSystem::UncertainSystem(const Rivals::System& system, const ProlongedAnsatz& prolonged, Index coefficients)
    : system_(&system), prolonged_(&prolonged), points_(64 + 3 * coefficients), steps_(Vector::Ones(system.constants)) {
  const Vector none = Vector::Zero(system.constants);
  NormalBlock block = system.normals(none, points_);
  points_ = block.points.rows();
  metric_ = size_metric(prolonged, std::move(block));
  inverse_metric_ = solve_upper(metric_, Matrix::Identity(coefficients, coefficients));
  best_ = conditions(none);
  for (Index k = 0; k < system.constants; ++k) {
    slopes_.push_back(slope(none, best_, k));
    if (slopes_[k].norm() <= difference_share) continue;
    steps_[k] = difference_share / slopes_[k].norm();
    slopes_[k] = slope(none, best_, k);
  }
}

Matrix UncertainSystem::conditions(const Vector& error) const {
  Matrix rows = prolonged_->conditions(system_->normals(error, points_));
  keep_finite_rows(rows);
  return rows * inverse_metric_;
}

Matrix UncertainSystem::slope(const Vector& error, const Matrix& at_error, Index constant) const {
  return (conditions(error + steps_[constant] * Vector::Unit(error.size(), constant)) - at_error) / steps_[constant];
}

Matrix UncertainSystem::factor() const { return triangular_factor(best_) * metric_; }

Matrix UncertainSystem::error_factor() const {
  Matrix error = exact_level * Matrix::Identity(best_.cols(), best_.cols());
  for (const Matrix& slope : slopes_) error = stacked_factor(error, slope);
  return error * metric_;
}

std::optional<SymmetricFit> UncertainSystem::make_symmetric(const Matrix& fields, double least_chance) const {
  const Index count = fields.cols();
  const Index others = fields.rows() - count;
  const Index constants = system_->constants;
  SymmetricFit fit{.error = Vector::Zero(constants)};
  Matrix frame = orthonormal_frame(metric_ * fields);
  double freedom = 1;
  double before = std::numeric_limits<double>::infinity();
  for (int step = 0, stalls = 0; step < most_steps && stalls < 2; ++step) {
    const Matrix current = step == 0 ? best_ : conditions(fit.error);
    const Matrix span = frame.leftCols(count);
    const double residual = (current * span).norm();
    const double level = std::max(exact_level, step_share * residual);
    stalls += residual > before / 2;
    before = residual;

    // One factorisation takes out what a change of the fields can remove, from the residual and from its slopes.
    Matrix table = Matrix::Zero(current.rows() + others, others + count * (constants + 1));
    table.topLeftCorner(current.rows(), others + count) << current * frame.rightCols(others), current * span;
    table.bottomLeftCorner(others, others).diagonal().setConstant(level);
    for (Index k = 0; k < constants; ++k) {
      table.block(0, others + count * (k + 1), current.rows(), count) =
          (step == 0 ? slopes_[k] : slope(fit.error, current, k)) * span;
    }
    const Matrix triangle = triangular_factor(std::move(table));
    const Index width = count * (constants + 1);
    const Matrix left = Matrix(triangle.bottomRightCorner(width, width)).reshaped(width * count, constants + 1);
    const Matrix moves = Matrix(-frame.rightCols(others) * solve_upper(triangle.topLeftCorner(others, others),
                                                                       triangle.topRightCorner(others, width)))
                             .reshaped(fields.rows() * count, constants + 1);
    const Svd parts = constants == 0 ? Svd{Matrix(left.rows(), 0)} : svd(left.rightCols(constants));
    const Eigen::ArrayXd values = parts.values;
    const Eigen::ArrayXd bound = values.square() / (values.square() + level * level);
    if (step == 0) freedom = std::max(1.0, bound.sum());

    if (residual <= exact_level * std::sqrt(count)) {
      // The constants keep their errors only in the directions that leave the fields symmetries.
      const double slack = std::max(level, constants == 0 ? 0 : std::sqrt(difference_share) * values[0]);
      const Matrix loose = moves.rightCols(constants) * parts.v *
                           (slack / (values.square() + slack * slack).sqrt()).matrix().asDiagonal();
      fit.fields = inverse_metric_ * (span + moves.col(0).reshaped(fields.rows(), count));
      for (const auto& move : loose.colwise())
        fit.deviations.emplace_back(inverse_metric_ * move.reshaped(fields.rows(), count));
      const Matrix rounding = round_off_level * current.norm() * random_signs(others, count);
      fit.deviations.emplace_back(inverse_metric_ * frame.rightCols(others) *
                                  solve_upper(triangle.topLeftCorner(others, others), rounding));
      return fit;
    }
    const Vector wanted = left.rightCols(constants) * fit.error - left.col(0);
    const Vector error =
        parts.v * (values / (values.square() + level * level) * (parts.u.transpose() * wanted).array()).matrix();
    fit.chance = chi_squared_tail(error.squaredNorm(), freedom);
    if (!(fit.chance > least_chance)) break;
    frame = orthonormal_frame(
        span + Vector(moves.col(0) + moves.rightCols(constants) * (error - fit.error)).reshaped(fields.rows(), count));
    fit.error = error;
  }
  return std::nullopt;
}

double UncertainSystem::least_break(const SymmetricFit& fit, const std::vector<double>& units) const {
  const Index others = fit.fields.rows() - fit.fields.cols();
  if (others == 0) return std::numeric_limits<double>::infinity();
  Matrix rest = conditions(fit.error) * orthonormal_frame(metric_ * fit.fields).rightCols(others);
  for (Index normal = 0; normal * points_ < rest.rows(); ++normal) {
    rest.middleRows(normal * points_, points_) /= std::max(exact_level, normal < std::ssize(units) ? units[normal] : 0);
  }
  const Matrix inverse = solve_upper(stacked_factor(rest, step_share * Matrix::Identity(others, others)),
                                     Matrix::Identity(others, others));
  return 1 / std::sqrt(symmetric_eigen(inverse.transpose() * inverse).values[others - 1]);
}

}  // namespace jetflow
