// Terms with constants inside them: powers, rates, poles and periodic forcing.
#pragma once

#include <vector>

#include "equation/search/regression.hpp"

namespace jetflow {

struct ShapeStock {
  std::vector<std::vector<LawTerm>> families;  ///< Each at its starting values.
  std::vector<LawTerm> carriers;               ///< Of waves.
};

/// Terms from the `families`, and waves on the `carriers`, that may improve on `law`, with their constants fitted.
/// They are tried in the place of its dearer terms, and beside all of it and the `cheapest` terms together.
/// Each is the last term of a sum that the search may start from. A term costs `common_price` beside its own.
std::vector<TermSum> propose_shapes(const Regression& regression, const ShapeStock& stock, const TermSum& law,
                                    std::span<const LawTerm> cheapest, double common_price);

}  // namespace jetflow
