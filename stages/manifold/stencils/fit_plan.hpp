#pragma once

#include <array>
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
    static constexpr Index height = 4;
    static constexpr Index width = 3;

    std::array<Index, height> rows;
    std::array<Index, width> columns;
    std::array<std::array<int, width>, height> moments;
  };

  /// Terms that are each the one before times a linear term, so that none has to be read back from memory.
  struct Chain {
    static constexpr Index longest = 3;

    Index start;
    Index factor;
    std::vector<Index> terms;
  };

  FitPlan(int fit_dimension, int degree);

  int dimension;
  Index terms;

  /// The slope counts as determined when the higher terms leave this share of each linear term's squared length.
  double least_linear_share;

  std::vector<Chain> chains;  ///< They give all the higher terms, and each starts from a term that is known by then.
  Index moment_count = 0;
  std::vector<int> moments;  ///< For each entry of the Gram matrix.
  std::vector<Tile> tiles;
};

}  // namespace jetflow
