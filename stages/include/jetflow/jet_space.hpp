#pragma once

#include <string>
#include <vector>

#include "jetflow/export.hpp"

namespace jetflow {

/// The numbers of the variables in a derivative or a monomial, ascending: {0, 1, 1} is ∂³/∂t∂x² or t·x².
using MultiIndex = std::vector<int>;

/// All multi-indices of degree `lowest` to `highest`, by degree and then lexically: {}, {0}, {1}, {0, 0}, {0, 1}, …
JETFLOW_API std::vector<MultiIndex> multi_indices(int variables, int lowest, int highest);

/// The derivative `by` of the dependent variable number `dependent`.
struct Derivative {
  int dependent = 0;
  MultiIndex by;

  bool operator==(const Derivative&) const = default;
};

/// The coordinates x, u and the derivatives of u up to `order`. After the independent variables, columns go by
/// order, then by dependent variable, then by multi-index: t, x, u, v, u_t, u_x, v_t, v_x, u_tt, u_tx, …
/// So each jet space begins with the columns of the one below it.
struct JETFLOW_API JetSpace {
  std::vector<std::string> independent;
  std::vector<std::string> dependent;
  int order = 0;

  int independent_count() const { return static_cast<int>(independent.size()); }
  int dependent_count() const { return static_cast<int>(dependent.size()); }

  /// The number of columns.
  int dimension() const;

  /// What each column after the independent variables holds.
  std::vector<Derivative> derivatives() const;

  /// The column of a derivative, whose multi-index may be in any order.
  int column(Derivative derivative) const;

  /// The name of every column.
  std::vector<std::string> names() const;

  JetSpace with_order(int new_order) const { return {independent, dependent, new_order}; }
};

}  // namespace jetflow
