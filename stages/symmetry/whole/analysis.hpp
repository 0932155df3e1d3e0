#pragma once

#include "jetflow/whole_algebra.hpp"

namespace jetflow::exact {

/// The dimension of the point algebra of the evidence's relations and, with one constant, its special values. With
/// `all`, also the functions and families that span it. Each of these steps may take `operations` multiplications.
WholeAlgebra analyze_algebra(const Evidence& evidence, bool all, double operations);

/// Puts generators that hold for all values of the evidence's constants in the place of those for one value.
void write_with_constants(Symmetries& symmetries, const WholeAlgebra& whole, double operations);

}  // namespace jetflow::exact
