#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "jetflow/normals.hpp"
#include "reading/readable_basis.hpp"

// What makes a generator less than it seems.
namespace jetflow {

enum class Effect : std::uint8_t {
  moves,     ///< Nothing is known against it.
  slides,    ///< It maps each solution to itself.
  vanishes,  ///< It is zero on the data.
};

/// What each field does at the points of `normals`.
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
