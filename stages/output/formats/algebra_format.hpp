#pragma once

#include <string>
#include <vector>

#include "jetflow/symmetries.hpp"
#include "support/json.hpp"

// What is known of an equation's whole algebra. Each is empty when the result has nothing on it.
namespace jetflow {

/// The dimension, how much of the algebra is shown, and any caveat.
std::string algebra_sentence(const Symmetries& symmetries);

/// Such as `f(t) ∂x + f'(t) ∂u, for any f`.
std::vector<std::string> family_phrases(const Symmetries& symmetries);

/// Such as `At m = -4/3 the dimension is 5.`
std::string special_sentence(const Symmetries& symmetries);

/// All of these, as sentences.
std::vector<std::string> algebra_sentences(const Symmetries& symmetries);

/// Adds `algebra` and `constants` to a result.
void add_algebra(Json& result, const Symmetries& symmetries);

/// The assignments of `dimension`, and of `families` as text.
std::string python_algebra(const Symmetries& symmetries);

}  // namespace jetflow
