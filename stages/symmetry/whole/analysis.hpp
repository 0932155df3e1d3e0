#pragma once

#include "jetflow/whole_algebra.hpp"

namespace jetflow::exact {

/// The dimension of the point algebra of the evidence's relations and, with one constant, its special values. With
/// `all`, also the functions and families that span it. Each of these steps may take `operations` multiplications.
WholeAlgebra analyze_algebra(const Evidence& evidence, bool all, double operations);

/// Puts generators from exact arithmetic, which hold for all values of the evidence's constants, in the place of those
/// from floating point. Those stay if they are decided, as many, and free of the constants.
void write_exactly(Symmetries& symmetries, const WholeAlgebra& whole, double operations);

}  // namespace jetflow::exact
