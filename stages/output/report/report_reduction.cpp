#include <fmt/core.h>

#include <ostream>

#include "jetflow/stage.hpp"
#include "output/formats/reduction_format.hpp"
#include "output/formats/wording.hpp"
#include "output/report/math_markup.hpp"
#include "output/report/page_parts.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {
namespace {

std::string displayed(const std::string& markup) { return fmt::format("<p class=\"math generator\">{}</p>\n", markup); }

std::string reduction_page(const Reduction& reduction, const Notes& notes, const Provenance& provenance) {
  const Symmetries& symmetry = reduction.symmetry;
  const std::vector<std::string> variables = reduction_variables(reduction);
  const auto formula = [&](const std::string& text) { return formula_markup(text, variables, Numbers::fractions); };
  const auto definitions = [&](const std::vector<std::string>& names, const std::vector<std::string>& formulas) {
    std::string markup;
    for (std::size_t k = 0; k < formulas.size(); ++k)
      markup += displayed(variable_markup(names[k]) + " = " + formula(formulas[k]));
    return markup;
  };

  std::string answer = paragraph("question", reduction_question(reduction));
  for (const Relation& relation : reduction.reduced.relations)
    answer += displayed(relation_markup(relation, reduction.reduced));
  for (const std::string& remark : reduction_remarks(reduction)) answer += paragraph("remark", remark);
  for (const std::string& warning : notes.warnings) answer += paragraph("warning", warning);
  std::string solutions = definitions(symmetry.evidence.space.dependent, reduction.solution);
  if (!reduction.canonical.empty()) {
    const auto integral = [&](const std::string& integrand, const std::string& variable) {
      return fmt::format("∫ {} d{}", formula(integrand), formula(variable));
    };
    const std::string& variable = reduction.canonical_variable;
    solutions += displayed((variable.empty() ? formula(reduction.canonical) : integral(reduction.canonical, variable)) +
                           " = " + integral(reduction.canonical_slope, reduction.reduced.space.independent[0]));
  }
  const Generator& generator = symmetry.generators.front();
  const std::string title = "A reduction";
  return whole_page(
      title, element("h1", title) + answer +
                 section("The new variables", definitions(reduction.reduced.space.names(), reduction.variables)) +
                 section("The solutions", reduction.has_solutions ? solutions : "") +
                 section("The equation", relations(symmetry.evidence)) +
                 section("The generator",
                         displayed(generator_markup(generator, symmetry.ansatz)) +
                             paragraph("aside", "Its relative residual is " + brief_number(generator.error) + '.')) +
                 section("To reproduce it", recipe(provenance)));
}

class ReportReduction final : public Stage {
  Input<Reduction> reduction{this, "reduction"};
  Option<std::string> file{this, "file", "The HTML file to write"};

  void check() const override { require_writable(*file); }

  void run(Context& context) const override {
    context.create_file(*file) << reduction_page(context.get(reduction), context.notes(), context.provenance());
  }
};

JETFLOW_STAGE(ReportReduction, "report_reduction", "Writes a reduction as one self-contained HTML page.");

}  // namespace
}  // namespace jetflow
