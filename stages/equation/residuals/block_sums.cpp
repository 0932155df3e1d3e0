#include "equation/residuals/block_sums.hpp"

#include <cmath>

namespace jetflow {

BlockSums::BlockSums(const WeakForm& form, Index length) {
  for (Index grid = 0; grid < std::ssize(form.grids()); ++grid) {
    bool is_open = false;
    for (Index row = form.first_row(grid); row < form.first_row(grid + 1); ++row) {
      if (form.usable()[row] > 0 && !is_open) blocks_.push_back({grid, row, 0});
      is_open = form.usable()[row] > 0 && ++blocks_.back().length < length;
    }
  }
}

Vector BlockSums::weights() const {
  Vector roots(size());
  for (Index k = 0; k < size(); ++k) roots[k] = std::sqrt(static_cast<double>(blocks_[k].length));
  return roots;
}

}  // namespace jetflow
