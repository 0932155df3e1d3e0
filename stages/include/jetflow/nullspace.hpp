#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/ansatz.hpp"
#include "jetflow/evidence.hpp"
#include "jetflow/matrix.hpp"
#include "jetflow/unknowns.hpp"

namespace jetflow {

/// The solutions of some linear conditions, such as a space of generators, before a readable basis is chosen.
struct Nullspace {
  static constexpr std::string_view payload_name = "Nullspace";

  Evidence evidence;
  Ansatz ansatz;
  Verdict verdict = Verdict::ambiguous;
  std::string caveat;  ///< What the user should know beside the verdict and its doubts.
  Matrix basis;        ///< One solution a column, in working coefficients.

  /// Perturbations of `basis`, of its shape: a square root of its covariance. For any linear function of the basis,
  /// the root of the sum of its squares over these is that function's standard error.
  std::vector<Matrix> deviations;

  std::vector<double> singular_values;  ///< Descending, over the largest.
  std::vector<double> error_floor;      ///< What error alone would give for each singular value. Empty when unknown.

  /// Its columns span the solutions that everything which fits the data has. When absent, those are all of `basis`
  /// if the verdict is clear, and none otherwise.
  std::optional<Matrix> certain;

  Unknowns unknowns;

  /// What `deviations` leave out: each working coefficient may be off by a further this share of its solution's whole
  /// error. When absent they are taken as right to first order, which leaves the square of that error.
  std::optional<double> unmodelled_share;

  /// Whether to list even poorly determined solutions under an ambiguous verdict, as when the user fixed their number.
  bool list_all = false;
};

}  // namespace jetflow
