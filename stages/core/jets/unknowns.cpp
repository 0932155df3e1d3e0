#include "jetflow/unknowns.hpp"

#include "core/jets/working_basis.hpp"

namespace jetflow {

Matrix to_user_coefficients(const Ansatz& ansatz, const Matrix& working) {
  return WorkingBasis(ansatz).to_user(working);
}

Matrix to_working_coefficients(const Ansatz& ansatz, const Matrix& user) {
  return WorkingBasis(ansatz).to_working(user);
}

}  // namespace jetflow
