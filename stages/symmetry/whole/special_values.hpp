#pragma once

#include <vector>

#include "symmetry/whole/taylor_solutions.hpp"

namespace jetflow::exact {

struct SpecialValue {
  double value = 0;
  Dimension dimension;
};

/// The values of a constant at which the algebra is larger than in `settled`, ascending.
///
/// The product of the pivots that gave `settled` is a rational function of the constant. Where it is finite and not
/// zero the same elimination goes through, and the algebra is no larger. So it is interpolated, and its rational and
/// quadratic roots and poles are tried, along with the small whole numbers, at which powers merge.
std::vector<SpecialValue> special_values(const EquationSystem& system, const DeterminingEquations& equations,
                                         const TaylorSolutions& settled, int constant, Budget& budget);

}  // namespace jetflow::exact
