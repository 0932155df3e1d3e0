#pragma once

#include <vector>

#include "core/formulas/generator_text.hpp"
#include "jetflow/matrix.hpp"
#include "uses/invariants/spelling.hpp"

namespace jetflow::invariants {

/// Functions whose linear combinations are likely to hold the invariants, simplest first: the variables, logarithms
/// and angles of the fields' eigenforms, monomials, and monomials over powers of an eigenform. By Jordan's normal form
/// these hold all invariants of one affine field, unless it has a long or a complex Jordan block.
/// `extra` are further candidates, and `sizes` those of the variables.
std::vector<Candidate> candidates_for(const std::vector<VectorField>& fields, const std::vector<Candidate>& extra,
                                      const Vector& sizes, const Speller& speller);

}  // namespace jetflow::invariants
