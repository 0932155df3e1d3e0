#pragma once

#include <optional>
#include <vector>

#include "uses/conservation/dependences.hpp"

namespace jetflow::conservation {

/// A term of a density or a flux, with what it adds to the divergence.
struct Piece {
  static constexpr int no_axis = -1;  ///< For a multiple of an equation, which has only a divergence.

  int axis = no_axis;
  Powers powers;
  Terms divergence;
};

/// Pieces whose divergences sum to zero, with a share for each.
struct Identity {
  std::vector<Piece> pieces;
  Dependence shares;
};

/// Integration by parts: completes `given` with pieces along `axes` to an identity that has the last of the given, for
/// generic constants. Empty when no such pieces were found.
std::optional<Identity> integrated(JetAlgebra& algebra, const std::vector<Piece>& given, const std::vector<int>& axes);

/// The same identity for all values of the symbolic constants, with coefficients that are polynomials in them. Empty
/// when there would be too many terms to try.
std::optional<Identity> for_all_constants(JetAlgebra& algebra, const Identity& identity);

}  // namespace jetflow::conservation
