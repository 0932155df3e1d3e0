#include "uses/conservation/balance_gauge.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/formulas/derivative.hpp"

namespace jetflow::conservation {
namespace {

constexpr Index most_stretches = 32;

/// Of the differences and the quadrature.
constexpr int fine_order = 8;
constexpr int coarse_order = 6;

/// The nodes on each side of a central difference.
Index reach_of(int derivative, int accuracy) { return (derivative + accuracy - 1) / 2; }

/// The plateau (1 − s⁸)⁴ times the steps, with the sum 1. It is zero where the differences are one-sided.
Vector window_weights(const Vector& nodes, Index reach) {
  const Index first = std::min(reach, nodes.size() / 4);
  const Index last = nodes.size() - 1 - first;
  Vector weights = Vector::Zero(nodes.size());
  for (Index k = first + 1; k < last; ++k) {
    const double place = (2 * nodes[k] - nodes[first] - nodes[last]) / (nodes[last] - nodes[first]);
    weights[k] = std::pow(1 - std::pow(place, 8), 4) * (nodes[k + 1] - nodes[k - 1]);
  }
  return weights / weights.sum();
}

LineOperator summing(const Vector& weights) { return {{0}, weights.transpose(), weights.size()}; }

}  // namespace

Matrix values_on(const Program& program, const Matrix& jets) {
  Matrix values(jets.rows(), program.size());
  std::vector<double> scratch;
  program.evaluate({jets.data(), 1, jets.rows()}, jets.rows(), {values.data(), 1, values.rows()}, scratch);
  return values;
}

BalanceGauge::BalanceGauge(const SampledJets& solutions, const Grid& grid, const JetSpace& space,
                           std::vector<int> columns, int time, Accuracy accuracy)
    : grid_(&grid),
      columns_(std::move(columns)),
      derivatives_(space.derivatives()),
      time_(time),
      shape_(shape_of(grid)),
      filters_(grid, solutions, 0),
      differences_(shape_.size()),
      windows_(shape_.size()),
      window_slopes_(shape_.size()) {
  const int axes = space.independent_count();
  const int own_order = accuracy == Accuracy::fine ? fine_order : coarse_order;
  for (int axis = 0; axis < axes; ++axis) {
    const Vector& nodes = grid.axes[axis];
    int highest = axis == time ? 0 : 1;
    for (const int column : columns_) {
      if (column >= axes && column < space.dimension())
        highest = std::max(highest, static_cast<int>(std::ranges::count(derivatives_[column - axes].by, axis)));
    }
    for (int order = 1; order <= highest; ++order) {
      const Index width = 2 * reach_of(order, own_order) + 1;
      differences_[axis].push_back(polynomial_filter(nodes, width, static_cast<int>(width) - 1, order));
    }
    if (axis == time) {
      margin_ = highest == 0 ? 0 : std::min(reach_of(highest, fine_order), nodes.size() / 4);
      if (axes > 1) step_means_ = spline_averages(nodes, own_order, 1).front();
      continue;
    }
    const Vector weights = window_weights(nodes, reach_of(highest, fine_order));
    windows_[axis] = summing(weights);
    window_slopes_[axis] = summing(apply_transposed(differences_[axis].front(), weights, {nodes.size()}, 0));
  }
}

Matrix BalanceGauge::smoothed(const Matrix& values) const {
  Matrix smooth(values.rows(), values.cols());
  for (Index variable = 0; variable < values.cols(); ++variable)
    smooth.col(variable) = filters_.smooth(values.col(variable), variable);
  return smooth;
}

Matrix BalanceGauge::jets(const Matrix& values) const {
  const Index count = std::ssize(columns_);
  const Index axes = std::ssize(shape_);
  const Matrix smooth = smoothed(values);
  const auto differentiated = [&](Vector field, const MultiIndex& by) {
    for (Index axis = 0; axis < axes; ++axis) {
      if (const auto order = std::ranges::count(by, axis); order > 0)
        field = apply(differences_[axis][order - 1], field, shape_, axis);
    }
    return field;
  };
  Matrix table = Matrix::Zero(values.rows(), 2 * count);
  for (Index k = 0; k < count; ++k) {
    const Index place = columns_[k] - axes;
    if (place < 0) {
      table.col(k) = coordinate_field(grid_->axes, columns_[k]);
    } else if (place >= std::ssize(derivatives_)) {
      table.col(k).setConstant(grid_->parameters[place - std::ssize(derivatives_)]);
    } else {
      const auto& [variable, by] = derivatives_[place];
      table.col(k) = differentiated(smooth.col(variable), by);
      table.col(count + k) = differentiated(values.col(variable) - smooth.col(variable), by);
    }
  }
  return table;
}

Expression BalanceGauge::in_smoothed(const Expression& formula, const std::vector<int>& columns) {
  const int count = static_cast<int>(columns.size());
  std::vector<Expression> places(columns.empty() ? 0 : columns.back() + 1, Expression(0));
  for (int k = 0; k < count; ++k) places[columns[k]] = Expression::variable(k);
  return substitute(formula, places);
}

Expression BalanceGauge::with_details(const Expression& formula, const std::vector<int>& columns) {
  const int count = static_cast<int>(columns.size());
  const Expression smooth = in_smoothed(formula, columns);
  std::vector<Expression> details;
  details.reserve(count);
  for (int k = 0; k < count; ++k) details.push_back(Expression::variable(count + k));
  return smooth + Derivation(std::move(details))(smooth);
}

Vector BalanceGauge::space_sum(Vector field, const std::vector<const LineOperator*>& weights) const {
  for (Index axis = 0; axis < std::ssize(shape_); ++axis) {
    if (axis != time_) field = apply(*weights[axis], field, shape_, axis);
  }
  return field;
}

Vector BalanceGauge::balance(const Program& components, const Matrix& jets) const {
  const Matrix fields = values_on(components, jets);
  if (shape_.size() == 1) {
    const auto is_sampled = grid_->variances.array().isFinite().rowwise().all();
    return in_stretches(is_sampled.select(fields.col(0), std::numeric_limits<double>::quiet_NaN()));
  }
  std::vector<const LineOperator*> weights;
  weights.reserve(windows_.size());
  for (const LineOperator& window : windows_) weights.push_back(&window);
  Vector series = space_sum(fields.col(time_), weights);
  Vector outflow = Vector::Zero(series.size());
  for (Index axis = 0; axis < std::ssize(shape_); ++axis) {
    if (axis == time_) continue;
    weights[axis] = &window_slopes_[axis];
    outflow += space_sum(fields.col(axis), weights);
    weights[axis] = &windows_[axis];
  }
  const Vector& nodes = grid_->axes[time_];
  const Vector means = apply(step_means_, outflow, {nodes.size()}, 0);
  double total = 0;
  for (Index step = 0; step < means.size(); ++step) {
    total += means[step] * (nodes[step + 1] - nodes[step]);
    series[step + 1] += total;
  }
  return in_stretches(series);
}

Vector BalanceGauge::in_stretches(const Vector& series) const {
  const Index length = series.size() - 2 * margin_;
  const Index count = std::min(length, most_stretches);
  Vector means(count);
  for (Index k = 0; k < count; ++k) {
    const Index first = k * length / count;
    const Eigen::ArrayXd part = series.segment(margin_ + first, ((k + 1) * length / count) - first);
    means[k] = part.isFinite().select(part, 0).sum() / static_cast<double>(part.isFinite().count());
  }
  return means;
}

}  // namespace jetflow::conservation
