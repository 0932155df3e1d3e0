#pragma once

#include <string>
#include <vector>

#include "core/formulas/typeset.hpp"
#include "jetflow/collapse.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/symmetries.hpp"

// A scaling form for all formats. The result must have one. `names` are its variables, written in the notation.
namespace jetflow {

/// One of the form's formulas, with each constant as measured: `(p − 0.5927(1))·L^0.750(2)`.
std::string measured_formula(const Symmetries& result, const std::string& formula, std::vector<std::string> names,
                             Notation notation);

/// The same with all digits of the constants, as a formula in the variables alone.
std::string numeric_formula(const Symmetries& result, const std::string& formula);

/// What the form says, as `R ∝ t^0.400(2)`, and for a law also with its factor.
std::vector<std::string> collapse_statements(const Symmetries& result, const std::vector<std::string>& names,
                                             Notation notation);

/// `Form`, or `Best form` for one that does not hold.
std::string_view form_label(const Symmetries& result);

/// How well the form fits, as sentences.
std::string fit_sentences(const Collapse& collapse);

/// Where it holds, as a sentence. Empty when that is everywhere.
std::string range_sentence(const Collapse& collapse);

std::string_view scatter_name(Scatter scatter);

/// The data in the form's coordinates. Rows outside its domain have values that are not finite.
struct CollapsedRows {
  Vector abscissa;
  Vector ordinate;
  Vector errors;           ///< Of the dependent variable: as stated, or as estimated from the scatter.
  Vector ordinate_errors;  ///< The same, carried over.
  Vector in_range;         ///< 1 or 0.
};

CollapsedRows collapsed_rows(const Symmetries& result, const PointCloud& cloud);

}  // namespace jetflow
