#pragma once

#include <optional>
#include <string>

#include "core/formulas/generator_text.hpp"
#include "jetflow/atlas.hpp"
#include "jetflow/symmetries.hpp"
#include "symmetry/nullspace/criterion.hpp"

namespace jetflow {

/// How well one given field meets the invariance condition.
struct FieldTest {
  Verdict verdict = Verdict::ambiguous;  ///< `clear` when it is a symmetry, and `none` when it is not.
  double ratio = 0;                      ///< Its residual over the error that is expected in it,
  double residual = 0;                   ///< and over that of a typical field of its size.
  double resolution = 0;                 ///< The relative size of a break that would have shown.
  std::string exception;                 ///< The rows in which it fails, when it holds in most.
};

FieldTest test_field(const Atlas& atlas, const VectorField& field, const Criterion& criterion);

/// Tests a field against the exponents of a fitted scaling form, which need far fewer rows than patches do. Nothing
/// when those cannot tell: when the form is in doubt, or the field has other terms than its generators.
std::optional<FieldTest> test_by_form(const Symmetries& form, const VectorField& field, double significance);

}  // namespace jetflow
