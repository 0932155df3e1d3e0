#include "uses/invariants/dependence.hpp"

#include <cmath>

namespace jetflow::invariants {

std::optional<Vector> Dependence::add(Vector vector, double size) {
  constexpr double round_off = 1e-9;
  const Index position = added_++;
  Vector projections = Vector::Zero(rank() + 1);
  // Gram–Schmidt keeps its orthogonality when it is done twice.
  for (int pass = 0; pass < 2; ++pass) {
    for (Index k = 0; k < rank(); ++k) {
      const double part = kept_[k].direction.dot(vector);
      vector -= part * kept_[k].direction;
      projections[k] += part;
    }
  }
  if (const double rest = vector.norm(); rest > round_off * size) {
    projections[rank()] = rest;
    kept_.push_back({position, size, vector / rest, std::move(projections)});
    return std::nullopt;
  }
  Vector coefficients = Vector::Zero(position);
  for (Index k = rank() - 1; k >= 0; --k) {
    const Kept& kept = kept_[k];
    const double coefficient = projections[k] / kept.projections[k];
    if (std::abs(coefficient) * kept.size <= 10 * round_off * size) continue;
    coefficients[kept.position] = coefficient;
    projections.head(k + 1) -= coefficient * kept.projections;
  }
  return coefficients;
}

}  // namespace jetflow::invariants
