#pragma once

#include <vector>

#include "core/exact/budget.hpp"
#include "core/exact/residue.hpp"

namespace jetflow::exact {

struct SparseEntry {
  int column = 0;
  Residue value;
};

using SparseRow = std::vector<SparseEntry>;

/// Homogeneous linear equations in reduced echelon form. Each is solved for its highest unknown, the pivot, in terms of
/// lower ones that are free.
class Elimination {
 public:
  Elimination(int columns, Budget& budget);

  /// The entries may be in any order, and repeat a column. Returns whether the equation was new.
  bool add(const SparseRow& row);

  int rank() const { return static_cast<int>(pivots_.size()); }
  bool is_free(int column) const { return !is_pivot_[column]; }
  bool is_zero(int column) const { return is_pivot_[column] && values_[column].empty(); }

  /// An unknown in terms of the free ones, by ascending column.
  const SparseRow& value(int column) const { return values_[column]; }

  /// The solution in which this free unknown is 1 and the other free ones are 0, by ascending column.
  SparseRow solution(int free) const;

  /// The product of the pivots: up to its sign, a minor of the greatest size.
  Residue minor() const { return minor_; }

 private:
  SparseRow reduced(const SparseRow& row);

  std::vector<SparseRow> values_;
  std::vector<bool> is_pivot_;
  std::vector<int> pivots_;
  std::vector<Residue> scratch_;
  Residue minor_ = 1;
  Budget* budget_;
};

}  // namespace jetflow::exact
