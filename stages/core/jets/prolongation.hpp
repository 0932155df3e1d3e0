#pragma once

#include <vector>

#include "core/formulas/program.hpp"
#include "core/jets/working_basis.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

/// The fields of a working basis, prolonged exactly to a jet space. With D_K the total derivatives,
///
///   pr(g ∂u) = Σ_J D_J g ∂u_J
///   pr(g ∂x_i) = g ∂x_i − Σ_{u, J} Σ_{0 < K ≤ J} C(J, K) · D_K g · u_{J−K+i} ∂u_J
///
/// so only the D_K g are derived symbolically, and each is evaluated once for all directions and all normals.
class ProlongedAnsatz {
 public:
  ProlongedAnsatz(const WorkingBasis& basis, const JetSpace& space);

  /// The rows Sᵀ·L of P for these points, with a column for each working coefficient. Normal k of point p is in row
  /// k·(number of points) + p. Any number of threads may call this at once.
  Matrix conditions(const NormalBlock& block) const;

 private:
  /// D_K g_j, with K given by its position among the multi-indices.
  struct TotalDerivative {
    Index function;
    Index by;
  };

  /// A summand of the weight with which D_K g enters the condition for one direction:
  /// factor · normal[component] · point[coordinate], where the last is left out if negative.
  struct Summand {
    Index by;
    double factor;
    int component;
    int coordinate;
  };

  void derive_functions(const WorkingBasis& basis, const JetSpace& space, const std::vector<MultiIndex>& indices);

  Index dimension_;
  Index function_count_;
  Index index_count_ = 0;
  std::vector<TotalDerivative> derivatives_;  ///< Those that are not zero: the results of `program_`.
  Program program_;
  std::vector<std::vector<Summand>> summands_;  ///< For each direction.
};

}  // namespace jetflow
