#pragma once

#include "core/formulas/generator_text.hpp"
#include "manifold/patches/atlas.hpp"

namespace jetflow {

/// How well one given field meets the invariance condition.
struct FieldTest {
  Verdict verdict = Verdict::ambiguous;  ///< `clear` when it is a symmetry, and `none` when it is not.
  double ratio = 0;                      ///< Its residual over the error that is expected in it,
  double residual = 0;                   ///< and over that of a typical field of its size.
};

FieldTest test_field(const Atlas& atlas, const VectorField& field);

}  // namespace jetflow
