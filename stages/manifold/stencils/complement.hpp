#pragma once

#include "jetflow/matrix.hpp"

namespace jetflow {

/// Completes orthonormal tangents with normals. It keeps its scratch memory from one point to the next.
class Complement {
 public:
  Complement(Index ambient, Index dimension) : reflectors_(ambient, dimension) {}

  /// Writes an orthonormal basis of the complement of the columns of `tangents`, one vector after another.
  void operator()(const Eigen::Map<const Matrix>& tangents, double* normals);

 private:
  void reflect(Index reflector, double* vector) const;

  Matrix reflectors_;
};

}  // namespace jetflow
