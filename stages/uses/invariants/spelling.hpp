#pragma once

#include <vector>

#include "core/formulas/expression.hpp"

namespace jetflow::invariants {

/// One of the functions that invariants are combined from.
struct Candidate {
  Expression function;
  Expression spelling;        ///< The same, with rounded numbers.
  bool is_logarithm = false;  ///< Then the candidate is log |function|.
};

struct Part {
  double coefficient;
  Candidate candidate;
};

/// Writes computed sums as people would.
class Speller {
 public:
  /// Numbers that are no simple fractions get `digits` digits. Roots and logarithms are real at the point `centre`,
  /// if one is given.
  Speller(int digits, std::vector<double> centre) : digits_(digits), centre_(std::move(centre)) {}

  Expression sum(const std::vector<Part>& parts) const;

  /// A function of the sum, in which the last variable stands plainly: u·√t for log u + ½ log t.
  Expression invariant(std::vector<Part> parts) const;

 private:
  double rounded(double value) const;
  Expression positive(const Expression& base) const;
  Expression product(const std::vector<Part>& parts) const;

  int digits_;
  std::vector<double> centre_;
};

}  // namespace jetflow::invariants
