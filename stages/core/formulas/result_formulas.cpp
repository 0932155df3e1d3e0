#include "core/formulas/result_formulas.hpp"

#include <cmath>
#include <limits>

#include "core/formulas/parse.hpp"
#include "core/formulas/tidy_number.hpp"

namespace jetflow {

Multiple typeset_term(const TidyTerm& term, const Ansatz& ansatz, const std::vector<std::string>& names,
                      Notation notation) {
  return {term.coefficient, typeset_factor(parse_expression(term.function, ansatz.variables), names, notation)};
}

std::string typeset_relation(const Relation& relation, const JetSpace& space, const std::vector<std::string>& names,
                             Notation notation) {
  const std::vector<std::string> columns = space.names();
  std::vector<Multiple> multiples;
  for (const auto& [function, coefficient, error] : relation.terms) {
    const double tolerance = tolerated_errors * error + std::numeric_limits<double>::epsilon() * std::abs(coefficient);
    multiples.push_back(
        {tidy_number(coefficient, tolerance), typeset_factor(parse_expression(function, columns), names, notation)});
  }
  return typeset_sum(multiples, notation);
}

}  // namespace jetflow
