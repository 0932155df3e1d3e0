#pragma once

#include <vector>

#include "equation/residuals/weak_form.hpp"

namespace jetflow {

/// Sums the usable residuals of each grid in blocks of neighbours, each over the root of its length. Independent
/// residuals keep their variance, and smooth ones their sum of squares.
class BlockSums {
 public:
  struct Block {
    Index grid;
    Index first;
    Index length;
  };

  BlockSums(const WeakForm& form, Index length);

  const std::vector<Block>& blocks() const { return blocks_; }
  Index size() const { return std::ssize(blocks_); }

  /// Of each block, the root of its length.
  Vector weights() const;

  template <class Table>
  Matrix operator()(const Table& rows) const {
    Matrix sums(size(), rows.cols());
    for (Index k = 0; k < size(); ++k)
      sums.row(k) = rows.middleRows(blocks_[k].first, blocks_[k].length).colwise().sum();
    return weights().cwiseInverse().asDiagonal() * sums;
  }

 private:
  std::vector<Block> blocks_;
};

}  // namespace jetflow
