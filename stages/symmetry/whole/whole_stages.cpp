#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "core/jets/working_basis.hpp"
#include "core/numerics/limits.hpp"
#include "equation/typed/equation_system.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/stage.hpp"
#include "symmetry/whole/analysis.hpp"

namespace jetflow::exact {
namespace {

constexpr double million = 1e6;
constexpr int default_budget = 120;
constexpr const char* budget_help = "The most work for each step, in millions of multiplications";

/// Whether floating point can tell the functions apart over the range of the variables.
bool is_workable(const Ansatz& ansatz) {
  if (ansatz.functions.empty() || ansatz.functions.size() * ansatz.variables.size() > limits::ansatz_coefficients)
    return false;
  try {
    return WorkingBasis(ansatz).size() > 0;
  } catch (const UserError&) {
    return false;
  }
}

class AnalyzeAlgebra final : public Stage {
  Input<Normals> normals{this, "normals", "Their evidence holds the equation"};
  Output<WholeAlgebra> whole{this, "whole"};
  Option<bool> all{this, "all", "Also seek the functions and families that span the algebra", false};
  Option<int> budget{this, "budget", budget_help, default_budget, between(0, 1e6)};

  void run(Context& context) const override {
    context.put(whole, analyze_algebra(context.get(normals).evidence, *all, million * *budget));
  }
};

class WholeAnsatz final : public Stage {
  Input<Ansatz> given{this, "ansatz", "Gives the ranges of the variables, and the functions when none were found"};
  Input<WholeAlgebra> whole{this, "whole"};
  Input<Normals> normals{this, "normals", "Their evidence names the constants"};
  Output<Ansatz> ansatz{this, "ansatz"};

  void run(Context& context) const override {
    Ansatz chosen = context.get(given);
    chosen.functions = context.get(whole).functions;
    if (!chosen.functions.empty()) {
      const EquationSystem system = system_of(context.get(normals).evidence);
      const JetSpace space = system.space.with_order(0);
      for (std::string& text : chosen.functions) {
        const Expression function = parse_expression(text, system.symbols.names(space));
        text = typeset(with_generic_symbols(function, system.symbols), system.symbols.source_names(space),
                       Notation::source);
      }
    }
    context.put(ansatz, Ansatz(is_workable(chosen) ? chosen : context.get(given)));
  }
};

/// Floating point has no constants, and can fail on functions that are nearly alike.
bool needs_exact_generators(const Symmetries& found, const WholeAlgebra& algebra) {
  if (!found.evidence.constants.empty()) return true;
  if (found.evidence.question != Question::known_equation || !algebra.generator_count || !algebra.caveat.empty())
    return false;
  return found.verdict == Verdict::ambiguous || std::ssize(found.generators) < *algebra.generator_count;
}

class Completeness final : public Stage {
  Input<Symmetries> found{this, "symmetries"};
  Input<WholeAlgebra> whole{this, "whole"};
  Output<Symmetries> symmetries{this, "symmetries"};
  Option<int> budget{this, "budget", budget_help, default_budget, between(0, 1e6)};

  void run(Context& context) const override {
    Symmetries result = context.get(found);
    WholeAlgebra algebra = context.get(whole);
    if (needs_exact_generators(result, algebra)) write_exactly(result, algebra, million * *budget);
    const bool is_finite = algebra.dimension.kind == Dimension::Kind::finite;
    const auto shown = std::ssize(result.generators);
    if (is_finite && shown > algebra.dimension.count && result.verdict == Verdict::clear) {
      algebra = {.caveat = fmt::format("The equation as written has {}, so some of those shown hold only to within its "
                                       "errors, or rest on an identity between its functions.",
                                       algebra.dimension.count)};
    } else if (is_finite) {
      algebra.is_spanned = shown == algebra.dimension.count && result.verdict != Verdict::ambiguous;
    } else if (result.verdict == Verdict::ambiguous || shown < algebra.generator_count.value_or(0)) {
      algebra.is_spanned = false;
    }
    if (result.evidence.question == Question::fitted_equation && result.verdict == Verdict::ambiguous) {
      algebra.families.clear();
      if (algebra.caveat.empty()) algebra.caveat = "The law itself may be wrong.";
    }
    result.whole = std::make_shared<const WholeAlgebra>(std::move(algebra));
    context.put(symmetries, std::move(result));
  }
};

JETFLOW_STAGE(
    AnalyzeAlgebra, "whole_algebra",
    "Finds the dimension of an equation's point algebra with no ansatz, by exact arithmetic on Taylor series.");
JETFLOW_STAGE(WholeAnsatz, "whole_ansatz",
              "Puts the functions that span the whole algebra in the place of an ansatz's own.");
JETFLOW_STAGE(
    Completeness, "completeness",
    "Sets the generators beside the whole algebra, and writes them in the equation's constants if it has any.");

}  // namespace
}  // namespace jetflow::exact
