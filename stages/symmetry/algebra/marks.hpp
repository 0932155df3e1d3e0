#pragma once

#include <optional>
#include <vector>

#include "core/formulas/typeset.hpp"
#include "jetflow/normals.hpp"
#include "symmetry/algebra/readable_basis.hpp"

// What makes a generator less than it seems.
namespace jetflow {

/// What a field does at the points of the data.
struct Effect {
  bool vanishes = false;
  /// Whether it maps each solution to itself, alone or once multiples of earlier fields are added.
  bool slides = false;
  std::vector<Multiple> partners;  ///< Those multiples.
};

std::vector<Effect> effects_on_data(const ReadableBasis& readable, const WorkingBasis& basis, const Normals& normals);

/// function · field, with the function among the working basis's sources.
struct FieldMultiple {
  Index function;
  Index field;
};

/// For each field, how it is a multiple of an earlier one, if it is.
std::vector<std::optional<FieldMultiple>> find_multiples(const std::vector<TidyField>& fields,
                                                         const WorkingBasis& basis);

}  // namespace jetflow
