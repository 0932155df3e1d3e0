#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "output/formats/formats.hpp"
#include "output/formats/result_writer.hpp"

namespace jetflow {
namespace {

bool is_finite_throughout(const Symmetries& symmetries) {
  std::vector<double> numbers = symmetries.singular_values;
  numbers.insert(numbers.end(), symmetries.error_floor.begin(), symmetries.error_floor.end());
  numbers.push_back(symmetries.evidence.resolution.value_or(0));
  for (const auto* const list : {&symmetries.generators, &symmetries.nearest}) {
    for (const Generator& generator : *list) {
      numbers.push_back(generator.error + generator.departure.value_or(0));
      for (const Term& term : generator.terms) numbers.push_back(term.coefficient);
      for (const TidyTerm& term : generator.tidy_terms) numbers.push_back(term.value + term.error);
    }
  }
  for (const Relation& relation : symmetries.evidence.relations) {
    numbers.push_back(relation.residual);
    for (const Relation::Summand& term : relation.terms) numbers.push_back(term.coefficient + term.error);
  }
  for (const Bracket& bracket : symmetries.brackets) numbers.push_back(bracket.residual);
  return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); });
}

class Write final : public ResultWriter {
  Input<Symmetries> symmetries{this, "symmetries"};

  void run(Context& context) const override {
    if (!is_finite_throughout(context.get(symmetries)))
      throw std::runtime_error("the result holds a NaN or an infinity");
    write(context, context.get(symmetries), result_as_text, result_as_json, result_as_latex, result_as_sympy);
  }
};

JETFLOW_STAGE(Write, "write", "Writes the result as text, JSON, LaTeX or SymPy.");

}  // namespace
}  // namespace jetflow
