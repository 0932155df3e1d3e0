#pragma once

#include <vector>

#include "uses/conservation/divergence.hpp"

namespace jetflow::conservation {

struct MeasuredTerm {
  Powers powers;
  double value = 0;
  double error = 0;  ///< Zero when the value is exact.
};

using MeasuredSum = std::vector<MeasuredTerm>;

struct FoundLaw {
  std::vector<MeasuredSum> components;  ///< For each independent variable. That of time is the density.
  MeasuredSum loss;
  int degree = 0;  ///< Of the density.
  bool is_dependent = false;

  /// The last product of the ansatz that it needs. That tells the same law in two similar equations.
  Powers mark;
};

/// The law that an identity states, scaled and ordered as people write such laws.
FoundLaw law_of(JetAlgebra& algebra, const Identity& identity, int time);

/// The terms with their measurements put in.
MeasuredSum evaluated(JetAlgebra& algebra, const Terms& terms);

/// The sum without its errors.
Terms terms_of(const MeasuredSum& sum);

}  // namespace jetflow::conservation
