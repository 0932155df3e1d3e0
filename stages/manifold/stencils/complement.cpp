#include "manifold/stencils/complement.hpp"

#include <algorithm>
#include <cmath>

namespace jetflow {

// Householder's QR, T = H₀·H₁⋯·[±I; 0] with Hₜ = I − vₜ·vₜᵀ. The normals are H₀·H₁⋯ of the remaining unit vectors.
void Complement::operator()(const Eigen::Map<const Matrix>& tangents, double* normals) {
  const Index ambient = reflectors_.rows();
  const Index dimension = reflectors_.cols();
  reflectors_ = tangents;
  for (Index t = 0; t < dimension; ++t) {
    double* const v = &reflectors_(0, t);
    for (Index s = 0; s < t; ++s) reflect(s, v);
    v[t] += std::copysign(1.0, v[t]);  // The column has unit length.
    const double scale = 1 / std::sqrt(std::abs(v[t]));
    for (Index i = t; i < ambient; ++i) v[i] *= scale;
  }
  std::fill_n(normals, (ambient - dimension) * ambient, 0.0);
  for (Index j = dimension; j < ambient; ++j) normals[(j - dimension) * ambient + j] = 1;
  for (Index t = dimension - 1; t >= 0; --t) {
    for (Index j = 0; j < ambient - dimension; ++j) reflect(t, normals + j * ambient);
  }
}

void Complement::reflect(Index reflector, double* vector) const {
  const double* const v = &reflectors_(0, reflector);
  double product = 0;
  for (Index i = reflector; i < reflectors_.rows(); ++i) product += v[i] * vector[i];
  for (Index i = reflector; i < reflectors_.rows(); ++i) vector[i] -= product * v[i];
}

}  // namespace jetflow
