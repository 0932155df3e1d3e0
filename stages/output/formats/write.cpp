#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <stdexcept>

#include "data/formats/table_writer.hpp"
#include "jetflow/stage.hpp"
#include "output/formats/formats.hpp"
#include "support/atomic_file.hpp"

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

class Write final : public Stage {
  Input<Symmetries> symmetries{this, "symmetries"};
  Option<std::optional<std::string>> format{
      this, "format", "When absent, an output name that ends in .json, .tex or .py decides, and otherwise it is text",
      one_of({"text", "json", "latex", "sympy"})};
  Option<bool> json{this, "json", "Short for the format json", false};
  Option<std::string> output{this, "output", "The file to write; - is standard output", "-"};

  void check() const override {
    if (*json && (*format).value_or("json") != "json") {
      throw UserError(fmt::format("--json and --format {} contradict each other; give one", (*format).value_or("")));
    }
    if (*output != "-") require_writable(*output);
  }

  void run(Context& context) const override {
    if (!is_finite_throughout(context.get(symmetries)))
      throw std::runtime_error("the result holds a NaN or an infinity");
    const std::string text = formatted(context.get(symmetries), context.notes());
    if (*output == "-") {
      context.print(text);
    } else {
      context.create_file(*output) << text;
    }
  }

  std::string formatted(const Symmetries& answer, const Notes& notes) const {
    const auto is_wanted = [&](std::string_view name, std::string_view extension) {
      return format.given ? *format == name : has_extension(*output, extension);
    };
    if (*json || is_wanted("json", ".json")) return result_as_json(answer, notes);
    if (is_wanted("latex", ".tex")) return result_as_latex(answer, notes);
    if (is_wanted("sympy", ".py")) return result_as_sympy(answer, notes);
    return result_as_text(answer, notes);
  }
};

JETFLOW_STAGE(Write, "write", "Writes the result as text, JSON, LaTeX or SymPy.");

}  // namespace
}  // namespace jetflow
