#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "core/formulas/expression.hpp"
#include "equation/fitted/sampled_jets.hpp"

namespace jetflow {

/// A product of jet coordinates and of the user's functions, from which a relation may be made.
struct DictionaryTerm {
  MultiIndex factors;  ///< Columns of the jet space, and after them the functions.
  Expression value;
  std::string text;

  std::vector<Derivative> derivatives;  ///< Of the dependent variables, order 0 too, as often as they are factors.
  int order = 0;                        ///< The highest among them.
  MultiIndex by;                        ///< All their variables together: {x, x, x} for both u·u_xxx and u_x·u_xx.
  int explicit_factors = 0;             ///< Independent variables.

  /// Whether the term is one derivative and nothing else, such as u_t.
  bool is_lone_derivative = false;
};

struct Dictionary {
  JetSpace space;
  std::vector<DictionaryTerm> terms;  ///< The simplest first.

  /// Each column of the jet space as it enters the terms: variables far from zero are measured from their middle.
  std::vector<Expression> coordinates;

  /// The independent variable called t or time, or else the first.
  int time = 0;

  /// Whether these terms, between them, have derivatives by every independent variable.
  bool spans_all_directions(const std::vector<int>& some_terms) const;

  Index time_derivatives(int term) const { return std::ranges::count(terms[term].by, time); }
};

/// Products of up to `degree` factors, as many of the simplest as can be searched quickly. Without a `degree`, cubic
/// terms, and up to two more factors that are dependent variables. Faults in `functions` are UserErrors.
Dictionary make_dictionary(const SampledJets& jets, const std::vector<std::string>& functions,
                           std::optional<int> degree);

}  // namespace jetflow
