#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/exact/series.hpp"
#include "core/formulas/expression.hpp"
#include "core/jets/first_symbol.hpp"

namespace jetflow::exact {

/// A value for each variable.
struct ExactPoint {
  std::vector<Series> coordinates;
  std::vector<Series> symbols;
  int swept = -1;  ///< A variable whose value changes no exponential, so that results are rational functions of it.

  const Series& operator[](int variable) const {
    return variable < first_symbol ? coordinates[variable] : symbols[variable - first_symbol];
  }
};

/// Expressions compiled for evaluation as power series modulo a prime.
///
/// No exponential function exists there, so arguments and exponents are evaluated a second time, modulo the order q of
/// the 24th powers, and exp(a) is a fixed such power raised to a (Gonnet's signatures). This keeps the identities of
/// powers, exponentials and sines. Logarithms of products are split; beyond that a logarithm or an inverse function has
/// its true derivatives and an arbitrary value. The argument of abs and sign is taken to be positive.
class ExactProgram {
 public:
  ExactProgram() = default;
  explicit ExactProgram(std::span<const Expression> expressions);

  /// Empty outside the domain: at a pole, or where a root does not exist.
  std::optional<std::vector<Series>> evaluate(const ExactPoint& point, Budget& budget) const;

 private:
  struct Step {
    Operation operation = Operation::constant;
    int number = 0;
    int left = -1;
    int right = -1;
    ExactNumber constant;
  };
  class Evaluation;
  using Compiled = std::unordered_map<const void*, std::pair<Expression, int>>;

  int compile(const Expression& expression, Compiled& compiled);

  std::vector<Step> steps_;
  std::vector<int> results_;
};

}  // namespace jetflow::exact
