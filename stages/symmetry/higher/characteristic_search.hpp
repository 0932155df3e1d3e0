#pragma once

#include <optional>

#include "jetflow/symmetries.hpp"
#include "jetflow/whole_algebra.hpp"

namespace jetflow::exact {

struct CharacteristicSearch {
  int order = 1;
  std::optional<int> degree;  ///< When absent, as high as is quick, and at least `least_degree`.
  int least_degree = 1;
};

/// The symmetries of the equation in a result whose characteristics are polynomials in jet coordinates and in the
/// functions of its ansatz. Throws UserError when those are too many.
HigherSymmetries higher_symmetries(const Symmetries& found, const CharacteristicSearch& search);

}  // namespace jetflow::exact
