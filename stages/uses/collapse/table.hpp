#pragma once

#include <functional>
#include <vector>

#include "jetflow/point_cloud.hpp"

namespace jetflow::scaling {

/// Measurements of one dependent variable y, in random order.
struct Table {
  Matrix x;  ///< A column for each independent variable.
  Vector y;
  Vector errors;  ///< Positive. Empty when none are stated.
  Rounding rounding;

  Index size() const { return y.size(); }
};

/// The first rows of the cloud.
Table table_of(const PointCloud& cloud, Index most_rows);
Table rows_where(const Table& table, const std::function<bool(Index row)>& is_kept);

/// The positions of the values, from the lowest to the highest.
std::vector<Index> ascending_order(const Vector& values);

Index distinct_count(Vector values);
double standard_deviation(const Vector& values);
bool has_one_sign(const Vector& values);

/// The rows in an order that runs along the variable `along`, curve after curve. Scattered rows are cut into strips.
std::vector<Index> order_along(const Table& table, Index along);

}  // namespace jetflow::scaling
