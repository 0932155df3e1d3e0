#pragma once

#include <vector>

#include "core/formulas/generator_text.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow::invariants {

/// The matrix by which a field acts on the coefficients of affine functions, with the constant last. Empty if the
/// field is not affine.
Matrix action_on_affine_functions(const VectorField& field);

/// Affine functions that a flow only multiplies, and pairs of them that it turns into each other.
struct Eigenforms {
  std::vector<Vector> real;
  std::vector<std::pair<Vector, Vector>> turning;
};

/// `sizes` are those of the variables.
Eigenforms eigenforms_of(const Matrix& action, const Vector& sizes);

}  // namespace jetflow::invariants
