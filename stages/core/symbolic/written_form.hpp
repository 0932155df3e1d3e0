#pragma once

#include <vector>

#include "core/symbolic/normal_form.hpp"

namespace jetflow::symbolic {

/// A normal form as people would write it: with fractions and roots, constants first in a product, and the terms
/// with the latest variables first.
Expression written(const Terms& terms, const std::vector<Atom>& atoms);

/// The same, with the common factors outside a bracket.
Expression written(const Factored& form, const std::vector<Atom>& atoms);

/// The atom a, if this one is a power a^m with an exponent that is no number.
std::optional<int> base_of(const Atom& atom, const std::vector<Atom>& atoms);

}  // namespace jetflow::symbolic
