#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/jet_space.hpp"

namespace jetflow {

/// The terms that a law may be made of. Functions are formulas in the jet coordinates and the parameters.
///
/// A price is −2·log of a term's prior odds against the constant's. A term enters a law when it lowers χ² by more than
/// its price and the price that all terms share.
struct Dictionary {
  static constexpr std::string_view payload_name = "Dictionary";

  /// The name by which the functions of a family refer to its constant.
  static constexpr std::string_view constant = "`#`";

  /// The total derivative `by` of `function`. That derivative is moved onto the windows, and so is taken exactly.
  struct Term {
    std::string function;
    MultiIndex by;
    double price = 0;
  };

  /// A term with a constant inside it, such as an exponent, that is fitted along with the law.
  struct Family {
    Term term;
    std::vector<double> starts;  ///< Values of the constant to try first.
  };

  std::vector<Term> terms;
  std::vector<Family> families;

  /// Factors of periodic forcing: each may be multiplied by a plane wave in the independent variables, whose
  /// frequencies and phase are fitted.
  std::vector<Term> carriers;
};

}  // namespace jetflow
