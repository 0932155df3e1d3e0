#pragma once

#include <map>
#include <optional>
#include <vector>

#include "uses/conservation/sparse_system.hpp"

namespace jetflow::conservation {

/// Equations that are solved for the highest time derivative of each variable, in terms of lower ones and their
/// derivatives in space (Cauchy–Kovalevskaya form). The other jet coordinates are then free.
struct Evolution {
  struct Rate {
    int order = 0;
    Terms value;
  };

  int time = 0;
  std::map<int, Rate> rates;  ///< By dependent variable.

  /// Whether the equations determine this derivative.
  bool determines(const Derivative& derivative) const;
};

/// Empty when the equations cannot be solved so for the variables `governed`.
std::optional<Evolution> evolution_of(JetAlgebra& algebra, const std::vector<Terms>& equations,
                                      const std::vector<int>& governed, int time);

/// D_t on the solutions, for functions of the free coordinates. The evolution must outlive it.
ChainRule time_derivative(JetAlgebra& algebra, const Evolution& evolution);

/// Euler's operator Σ (−D)^J ∂/∂u_J over the derivatives along `axes`, for each field u that `terms` hold. It vanishes
/// just for the divergences along those axes.
Column variational_derivative(JetAlgebra& algebra, const Terms& terms, const std::vector<int>& axes);

}  // namespace jetflow::conservation
