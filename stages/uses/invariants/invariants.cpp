#include <algorithm>

#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "core/numerics/parallel.hpp"
#include "jetflow/stage.hpp"
#include "jetflow/symmetries.hpp"
#include "uses/invariants/search.hpp"

namespace jetflow::invariants {
namespace {

/// Nobody reads the invariants of each of more.
constexpr std::ptrdiff_t most_single_generators = 24;

/// The field that the tidy terms spell. Empty if it has none, or holds a symbolic constant.
VectorField tidy_field_of(const Generator& generator, const Symmetries& result) {
  const std::vector<std::string>& variables = result.ansatz.variables;
  std::vector<std::string> names = variables;
  names.insert(names.end(), result.evidence.constants.begin(), result.evidence.constants.end());
  VectorField field(generator.tidy_terms.empty() ? 0 : variables.size());
  for (const TidyTerm& term : generator.tidy_terms) {
    const Expression part = parse_expression(term.coefficient, {}) * parse_expression(term.function, names);
    const std::vector<int> used = variables_in(part);
    if (!used.empty() && used.back() >= std::ssize(variables)) return {};
    Expression& component = field.at(std::ranges::find(variables, term.direction) - variables.begin());
    component = component + part;
  }
  return field;
}

/// A ratio of measured coefficients gets one digit more than the longest of them.
int digits_for(const std::vector<Generator>& generators) {
  int digits = 3;
  bool is_measured = false;
  for (const Generator& generator : generators) {
    for (const TidyTerm& term : generator.tidy_terms) {
      const std::string mantissa = term.coefficient.substr(0, term.coefficient.find('e'));
      const std::size_t first = std::min(mantissa.find_first_of("123456789"), mantissa.size());
      const std::string tail = mantissa.substr(first);
      digits = std::max(digits, static_cast<int>(std::ssize(tail) - std::ranges::count(tail, '.')));
      is_measured = is_measured || term.error > 1e-9 * std::abs(term.value);
    }
  }
  return is_measured ? digits + 1 : 12;
}

std::vector<std::string> formulas_for(const std::vector<Generator>& generators, const Symmetries& result) {
  std::vector<VectorField> fields;
  for (const Generator& generator : generators) {
    if (fields.emplace_back(tidy_field_of(generator, result)).empty()) return {};
  }
  Ansatz ansatz = result.ansatz;
  // The points of a known equation say nothing about the sizes or signs that its variables have in use.
  if (result.evidence.question == Question::known_equation) ansatz.centre = ansatz.scale = {};
  std::vector<std::string> names(ansatz.variables.size());
  for (int k = 0; k < std::ssize(names); ++k) names[k] = monomial_text({k}, ansatz.variables);
  std::vector<std::string> formulas;
  for (const Expression& invariant : invariants_of(fields, ansatz, digits_for(generators)))
    formulas.push_back(typeset(invariant, names, Notation::source));
  return formulas;
}

class Invariants final : public Stage {
  Input<Symmetries> found{this, "symmetries"};
  Output<Symmetries> completed{this, "symmetries"};

  void run(Context& context) const override {
    const Symmetries& given = context.get(found);
    Symmetries result = given;
    result.invariants = formulas_for(result.generators, given);
    for (std::vector<Generator>* const list : {&result.generators, &result.nearest}) {
      for_each_index(std::min(std::ssize(*list), most_single_generators),
                     [&](std::ptrdiff_t k) { (*list)[k].invariants = formulas_for({(*list)[k]}, given); });
    }
    context.put(completed, std::move(result));
  }
};

JETFLOW_STAGE(Invariants, "invariants",
              "Adds the formulas that the generators leave unchanged: each one, and all together.");

}  // namespace
}  // namespace jetflow::invariants
