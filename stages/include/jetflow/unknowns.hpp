#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/ansatz.hpp"
#include "jetflow/export.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// What a vector of unknown coefficients stands for: an object with some components, each a combination of the
/// functions of an ansatz. Coefficients go by component, and within a component by function.
struct Unknowns {
  static constexpr std::string_view point_field = "point field";

  /// A point field, unless a stage that seeks something else, such as a conserved density, names that.
  std::string kind{point_field};
  std::vector<std::string> components;  ///< Empty when there is one for each variable of the ansatz, as in a field.
};

/// Unknowns are held as *working coefficients*: those of a basis of the ansatz that is well conditioned where the data
/// lie. These convert point fields, one a column, to and from the coefficients of the ansatz's own functions.
/// For an ansatz with no centre and scale the two are the same.
JETFLOW_API Matrix to_user_coefficients(const Ansatz& ansatz, const Matrix& working);
JETFLOW_API Matrix to_working_coefficients(const Ansatz& ansatz, const Matrix& user);

}  // namespace jetflow
