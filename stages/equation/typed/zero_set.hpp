#pragma once

#include <cstdint>
#include <vector>

#include "core/formulas/program.hpp"
#include "jetflow/normals.hpp"

namespace jetflow {

/// The set on which some expressions all vanish. Distances are measured with each column in units of its `scale`.
class ZeroSet {
 public:
  enum class Landing : std::uint8_t {
    regular,
    singular,  ///< Where a gradient vanishes, as all along Δ² = 0.
    missed,
  };

  ZeroSet(const std::vector<Expression>& equations, Vector scale);

  /// Moves each row to a nearby point of the set. Where it lands depends smoothly on the start and on the equations.
  std::vector<Landing> project(RowMatrix& points) const;

  /// For one equation: how many lines from these points lead to a multiple root. A line misses singular points and
  /// curves, to which `project` may be drawn, so these roots lie on a repeated factor.
  Index multiple_roots(const RowMatrix& starts) const;

  /// The points, and at each the gradient of every equation, of length 1 in scaled units.
  NormalBlock normals(RowMatrix points) const;

  int equation_count() const { return equation_count_; }

 private:
  class Newton;

  int equation_count_;
  Vector scale_;
  Program program_;  ///< For each equation its gradient in scaled units, and then its value.
};

}  // namespace jetflow
