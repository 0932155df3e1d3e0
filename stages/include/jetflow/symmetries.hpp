#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/ansatz.hpp"
#include "jetflow/evidence.hpp"

namespace jetflow {

struct Collapse;
struct WholeAlgebra;

/// coefficient · function · ∂direction
struct Term {
  std::string direction;
  std::string function;
  double coefficient = 0;
};

/// A term that is not zero within its error, with no more digits than that error supports.
struct TidyTerm {
  std::string direction;
  std::string function;
  std::string coefficient;  ///< Such as `2`, `-1/3`, `0.7071` or `1.5e-06`.
  double value = 0;         ///< Refitted with the terms that are not shown held at zero.
  double error = 0;         ///< The standard error of `value`. Zero for the term that fixes the generator's scale.
};

/// Generators are called X1, X2, … in their order.
struct Generator {
  std::string text;         ///< The tidy reading, such as `2t ∂t + x ∂x − u ∂u`.
  double error = 0;         ///< An estimate of the sine of its angle to the true space of generators.
  std::vector<Term> terms;  ///< As measured, in the user's units: nothing is rounded or dropped.

  std::vector<TidyTerm> tidy_terms;  ///< What `text` shows.
  std::string kind;                  ///< Such as `translation` or `Galilean boost`. Empty when it has no usual name.
  std::vector<std::string> marks;    ///< Such as `slides along each solution` or `t·X1`.
  bool certain = false;              ///< Whether everything that fits the data has this symmetry, whatever the verdict.
  /// Of a field that only nearly holds: by how much the data depart from it beyond their noise, relative to their size.
  std::optional<double> departure;
  std::vector<std::string> invariants;  ///< Formulas that this field leaves unchanged.
};

/// The Lie bracket of two generators, given by their positions, as a combination of all of them.
struct Bracket {
  int left = 0;
  int right = 0;
  std::vector<std::string> coefficients;  ///< One for each generator, written as in TidyTerm. Most are `0`.
  std::string text;                       ///< Such as `2 X1 − X3` or `0`.
  double residual = 0;                    ///< The size of what no combination matches, for generators of size 1.
  bool closes = true;                     ///< Whether the generators' errors explain that residual.
};

/// The answer.
struct Symmetries {
  static constexpr std::string_view payload_name = "Symmetries";

  Evidence evidence;
  Ansatz ansatz;
  Verdict verdict = Verdict::ambiguous;
  std::vector<Generator> generators;
  std::vector<Bracket> brackets;        ///< Pairs with left < right. `remarks` tell of any that are left out.
  std::vector<std::string> remarks;     ///< Sentences on the algebra as a whole.
  std::vector<double> singular_values;  ///< Descending, over the largest.
  std::vector<double> error_floor;      ///< What error alone would give for each singular value. Empty when unknown.

  std::vector<Generator> nearest;             ///< With the verdict `none`: the simplest fields that nearly hold.
  std::vector<std::string> invariants;        ///< Formulas that all generators leave unchanged, such as `x/sqrt(t)`.
  std::shared_ptr<const Collapse> collapse;   ///< The fitted scaling form, if the answer rests on one.
  std::shared_ptr<const WholeAlgebra> whole;  ///< What is known of the algebra beyond the ansatz, if anything.
};

}  // namespace jetflow
