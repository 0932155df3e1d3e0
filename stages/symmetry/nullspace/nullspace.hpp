#pragma once

#include <string_view>
#include <vector>

#include "jetflow/ansatz.hpp"
#include "jetflow/evidence.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow {

/// The space of generators, before a readable basis is chosen for it.
struct Nullspace {
  static constexpr std::string_view payload_name = "Nullspace";

  Evidence evidence;
  Ansatz ansatz;
  Verdict verdict = Verdict::ambiguous;
  std::string caveat;  ///< What the user should know beside the verdict and its doubts.
  Matrix basis;        ///< One generator a column, in the ansatz's working coefficients.

  /// Perturbations of `basis`, of its shape. For any linear function of the basis, the root of the sum of its squares
  /// over these is that function's standard error.
  std::vector<Matrix> deviations;

  std::vector<double> singular_values;  ///< Descending, over the largest.
  std::vector<double> error_floor;      ///< What error alone would give for each singular value. Empty when unknown.
};

}  // namespace jetflow
