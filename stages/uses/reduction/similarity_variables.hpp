#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/formulas/generator_text.hpp"
#include "jetflow/jet_space.hpp"
#include "uses/reduction/characteristic_curves.hpp"

namespace jetflow::reduction {

/// The invariants of a field that serve as new variables, the independent ones first. For an ODE there is one more,
/// the last, which holds first derivatives.
struct SimilarityVariables {
  std::vector<Expression> formulas;
  std::optional<Canonical> canonical;  ///< Of an ODE. The last variable is ds/dz, or else dz/ds.
  bool is_slope_of_canonical = false;
};

/// The sets of variables that were found, the most usual first: that which removes an angle, and then `time`.
std::vector<SimilarityVariables> similarity_variables(const VectorField& field, const JetSpace& space,
                                                      const std::string& time);

}  // namespace jetflow::reduction
