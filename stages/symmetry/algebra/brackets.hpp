#pragma once

#include <vector>

#include "jetflow/symmetries.hpp"
#include "symmetry/algebra/readable_basis.hpp"

namespace jetflow {

/// The Lie bracket of each pair among the first `count` fields. The coefficients are those of the fields as shown, and
/// the residuals are as measured.
std::vector<Bracket> lie_brackets(const ReadableBasis& readable, const Ansatz& ansatz, const WorkingBasis& basis,
                                  int count);

}  // namespace jetflow
