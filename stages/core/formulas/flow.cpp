#include "core/formulas/flow.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "core/formulas/program.hpp"
#include "core/numerics/parallel.hpp"

// The Gragg–Bulirsch–Stoer method: the midpoint rule with 2, 4, 6, … substeps, extrapolated to substeps of length 0.
namespace jetflow {
namespace {

constexpr int extrapolation_levels = 6;
constexpr double step_tolerance = 1e-13;
constexpr int most_flow_steps = 5000;

/// A point whose steps shrink to this share of the whole way has met a singularity.
constexpr double shortest_step = 1e-9;

/// Moves a block of points together, each with steps of its own length.
class FlowIntegrator {
 public:
  FlowIntegrator(const Program& field, double amount, Eigen::RowVectorXd spread)
      : field_(&field), amount_(amount), spread_(std::move(spread)) {}

  void move(Matrix& points) {
    Vector remaining = Vector::Ones(points.rows());  // These two are shares of the whole way.
    Vector steps = remaining;
    std::vector<Index> moving(points.rows());
    std::iota(moving.begin(), moving.end(), 0);
    for (int round = 0; round < most_flow_steps && !moving.empty(); ++round) {
      const Attempt attempt = try_step(points(moving, Eigen::all), amount_ * steps(moving));
      for (Index k = 0; k < std::ssize(moving); ++k) {
        const Index i = moving[k];
        const double error = attempt.errors[k];
        if (error <= 1) {
          points.row(i) += attempt.moves.row(k);
          remaining[i] -= steps[i];
        }
        const double growth = std::isnan(error) ? 0 : 0.8 * std::pow(error, -1.0 / (2 * extrapolation_levels - 1));
        steps[i] = std::min(remaining[i], steps[i] * std::clamp(growth, 0.2, 4.0));
      }
      std::erase_if(moving,
                    [&](Index i) { return remaining[i] == 0 || steps[i] < std::min(remaining[i], shortest_step); });
    }
    for (Index i = 0; i < points.rows(); ++i) {
      if (remaining[i] > 0) points.row(i).setConstant(std::numeric_limits<double>::quiet_NaN());
    }
  }

 private:
  struct Attempt {
    Matrix moves;
    Vector errors;  ///< Over the tolerance.
  };

  Attempt try_step(const Matrix& start, const Vector& lengths) {
    const Matrix first_slope = slope(start);
    std::array<Matrix, extrapolation_levels> table;  // Neville's scheme, in place: the best estimate ends up first.
    for (int level = 0; level < extrapolation_levels; ++level) {
      table[level] = lengths.asDiagonal() * mean_slope(start, first_slope, lengths, 2 * (level + 1));
      for (int k = level - 1; k >= 0; --k) {
        const double ratio = (level + 1.0) / (k + 1);
        table[k] = table[k + 1] + (table[k + 1] - table[k]) / (ratio * ratio - 1);
      }
    }
    const Matrix sizes = (start.cwiseAbs() + table[0].cwiseAbs()).rowwise() + spread_;
    return {table[0], (table[0] - table[1]).cwiseQuotient(step_tolerance * sizes).rowwise().norm()};
  }

  /// The midpoint rule's displacement over the length of the step.
  Matrix mean_slope(const Matrix& start, const Matrix& first_slope, const Vector& lengths, int substeps) {
    Matrix before = Matrix::Zero(start.rows(), start.cols());
    Matrix now = first_slope;
    for (int k = 1; k < substeps; ++k) {
      before += 2 * slope(start + (lengths / substeps).asDiagonal() * now);
      before.swap(now);
    }
    return now / substeps;
  }

  Matrix slope(const Matrix& points) {
    Matrix values(points.rows(), points.cols());
    field_->evaluate({points.data(), 1, points.rows()}, points.rows(), {values.data(), 1, points.rows()}, scratch_);
    return values;
  }

  const Program* field_;
  double amount_;
  Eigen::RowVectorXd spread_;
  std::vector<double> scratch_;
};

}  // namespace

RowMatrix flow(const VectorField& field, RowMatrix points, double amount) {
  if (amount == 0 || points.rows() == 0) return points;
  const Program program(field);
  auto moved = points.leftCols(program.size());
  const Eigen::RowVectorXd spread =
      (moved.colwise().maxCoeff() - moved.colwise().minCoeff()).cwiseMax(std::sqrt(std::numeric_limits<double>::min()));
  for_each_block(points.rows(), 256, [&](Index first, Index last) {
    Matrix block = moved.middleRows(first, last - first);
    FlowIntegrator(program, amount, spread).move(block);
    moved.middleRows(first, last - first) = block;
  });
  return points;
}

}  // namespace jetflow
