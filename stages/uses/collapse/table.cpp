#include "uses/collapse/table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace jetflow::scaling {
namespace {

/// Each row's strip, where a strip has about `width` rows and equal values stay together.
Vector strips_of(const Vector& values, double width) {
  const std::vector<Index> order = ascending_order(values);
  Vector strips = Vector::Zero(values.size());
  for (Index k = 1; k < values.size(); ++k) {
    const bool is_tie = values[order[k]] == values[order[k - 1]];
    strips[order[k]] = is_tie ? strips[order[k - 1]] : std::floor(static_cast<double>(k) / width);
  }
  return strips;
}

}  // namespace

Table table_of(const PointCloud& cloud, Index most_rows) {
  const Index n = cloud.space.independent_count();
  const Index rows = std::min(cloud.size(), most_rows);
  Table table{.x = cloud.points.topLeftCorner(rows, n), .y = cloud.points.col(n).head(rows)};
  if (!cloud.rounding.empty()) table.rounding = cloud.rounding[n];
  if (cloud.errors.size() > 0 && cloud.errors.topRows(rows).maxCoeff() > 0) {
    // An error of zero, as where every sample gave the same count, would outweigh all other rows.
    const auto errors = cloud.errors.col(0).head(rows).array();
    table.errors = errors.max((errors > 0).select(errors, HUGE_VAL).minCoeff());
  }
  return table;
}

Table rows_where(const Table& table, const std::function<bool(Index row)>& is_kept) {
  std::vector<Index> rows;
  for (Index row = 0; row < table.size(); ++row) {
    if (is_kept(row)) rows.push_back(row);
  }
  Table kept{.x = table.x(rows, Eigen::all), .y = table.y(rows), .rounding = table.rounding};
  if (table.errors.size() > 0) kept.errors = table.errors(rows);
  return kept;
}

std::vector<Index> ascending_order(const Vector& values) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index row) { return values[row]; });
  return order;
}

Index distinct_count(Vector values) {
  double* const first = values.data();
  std::sort(first, first + values.size());
  return std::unique(first, first + values.size()) - first;
}

double standard_deviation(const Vector& values) { return std::sqrt((values.array() - values.mean()).square().mean()); }

bool has_one_sign(const Vector& values) { return values.minCoeff() > 0 || values.maxCoeff() < 0; }

std::vector<Index> order_along(const Table& table, Index along) {
  const auto rows = static_cast<double>(table.size());
  const double width = rows / std::pow(rows, 1.0 / static_cast<double>(table.x.cols()));
  std::vector<Index> order = ascending_order(table.x.col(along));
  for (Index variable = 0; variable < table.x.cols(); ++variable) {
    if (variable == along) continue;
    const bool is_curves = 3 * distinct_count(table.x.col(variable)) <= table.size();
    const Vector strips = strips_of(table.x.col(variable), is_curves ? 1 : width);
    std::ranges::stable_sort(order, {}, [&](Index row) { return strips[row]; });
  }
  return order;
}

}  // namespace jetflow::scaling
