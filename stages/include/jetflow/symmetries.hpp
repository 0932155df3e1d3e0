#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/evidence.hpp"

namespace jetflow {

/// coefficient · function · ∂direction
struct Term {
  std::string direction;
  std::string function;
  double coefficient = 0;
};

struct Generator {
  std::string text;         ///< The tidy reading, such as `2t ∂t + x ∂x − u ∂u`.
  double error = 0;         ///< An estimate of the sine of its angle to the true space of generators.
  std::vector<Term> terms;  ///< As measured, in the user's units: nothing is rounded or dropped.
};

/// The answer.
struct Symmetries {
  static constexpr std::string_view payload_name = "Symmetries";

  Evidence evidence;
  Verdict verdict = Verdict::ambiguous;
  std::vector<Generator> generators;
  std::vector<double> singular_values;  ///< Descending, over the largest.
  std::vector<double> error_floor;      ///< What error alone would give for each singular value. Empty when unknown.
};

}  // namespace jetflow
