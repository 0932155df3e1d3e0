#pragma once

#include <vector>

#include "uses/conservation/jet_algebra.hpp"

namespace jetflow::conservation {

/// Tells which of the first integrals of an ODE, taken in order, say something new.
class IntegralBasis {
 public:
  explicit IntegralBasis(JetAlgebra& algebra) : algebra_(&algebra) {}

  /// Keeps an integral if its gradient is independent of those kept so far.
  bool add_if_independent(const Terms& integral, int degree);

  /// Keeps one that is no polynomial in those kept so far, as the second component of the Runge–Lenz vector is not.
  bool add_if_no_polynomial(const Terms& integral, int degree);

 private:
  struct Integral {
    Terms terms;
    int degree = 0;
  };

  JetAlgebra* algebra_;
  std::vector<Integral> kept_;
  std::vector<Matrix> gradients_;  ///< Of the independent ones, with a row for each point.
};

}  // namespace jetflow::conservation
