#pragma once

#include <vector>

#include "equation/fitted/dictionary.hpp"
#include "equation/fitted/generic_points.hpp"

namespace jetflow {

/// One row for each window and one column for each function: its weighted sum over the window's `points`.
Matrix window_sums(const std::vector<Expression>& functions, const RowMatrix& points,
                   const std::vector<JetWindow>& windows);

/// The dictionary on the data. Every column is divided by its length, so units play no part.
struct TermTable {
  TermTable(const SampledJets& jets, const Dictionary& dictionary, const GenericPoints& generic);

  Matrix values;
  Matrix errors;  ///< A sample of the error of `values`.
  Vector lengths;
  std::vector<bool> resolved;  ///< Whether a term stands above its error.

  /// The inner products of the terms: on the data, of their errors, and on the generic points.
  Matrix gram;
  Matrix error_gram;
  Matrix generic_gram;

  /// Σ_z ⟨z ∂a/∂z, z ∂b/∂z⟩ over the factors z: the form that says how steeply a relation leaves zero on the data.
  Matrix slope_gram;
};

}  // namespace jetflow
