#pragma once

#include <array>
#include <utility>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// How to form the normal equations of a polynomial fit with no constant term. The terms go by degree from 2 up, and
/// the linear ones come last.
///
/// An entry Σ sᵅ·sᵝ of the Gram matrix depends on α + β alone, so far fewer sums are needed than it has entries: 42 of
/// 196 for degree 4 in two dimensions. The plan covers these moments with tiles that fit a processor's registers.
struct FitPlan {
  /// The products of each of some terms with each of some others.
  struct Tile {
    std::array<Index, 4> rows;
    std::array<Index, 3> columns;
  };

  FitPlan(int fit_dimension, int degree);

  Index terms() const { return std::ssize(products) + dimension; }

  int dimension;
  std::vector<std::pair<Index, Index>> products;  ///< For each higher term, two that give it and are formed earlier.
  Index moment_count = 0;
  std::vector<int> moments;  ///< For each entry of the Gram matrix.
  std::vector<Tile> tiles;
};

}  // namespace jetflow
