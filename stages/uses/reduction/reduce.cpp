#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/typeset.hpp"
#include "core/jets/time.hpp"
#include "core/symbolic/solve.hpp"
#include "jetflow/reduction.hpp"
#include "jetflow/stage.hpp"
#include "uses/reduction/cross_section.hpp"
#include "uses/reduction/new_names.hpp"
#include "uses/reduction/section_check.hpp"
#include "uses/reduction/similarity_variables.hpp"
#include "uses/reduction/typed_field.hpp"

namespace jetflow::reduction {
namespace {

struct Attempt {
  SimilarityVariables variables;
  ChangeOfVariables change;
  EquationSystem reduced;
};

/// Of a PDE: the old dependent variables, unless the new independent ones hold them.
std::vector<Expression> explicit_solution(const ChangeOfVariables& change) {
  const JetSpace& space = change.system().space;
  const int coordinates = change.new_space().independent_count();
  if (space.independent_count() == 1) return {};
  std::vector<Expression> equations;
  std::vector<int> unknowns;
  for (int a = 0; a < space.dependent_count(); ++a) {
    unknowns.push_back(space.column({a, {}}));
    equations.push_back(change.invariants()[coordinates + a] -
                        Expression::variable(change.new_variable(coordinates + a)));
    for (int k = 0; k < coordinates; ++k) {
      if (symbolic::holds(change.invariants()[k], unknowns.back())) return {};
    }
  }
  try {
    symbolic::Simplifier simplify;
    return symbolic::solved(equations, unknowns, simplify).value_or(std::vector<Expression>{});
  } catch (const symbolic::NoNormalForm&) {
    return {};
  }
}

Reduction described(const Symmetries& symmetry, const Attempt& attempt) {
  const auto& [variables, change, reduced] = attempt;
  std::vector<std::string> names = change.system().symbols.source_names(change.system().space);
  names.resize(std::max<std::size_t>(names.size(), change.size()));
  std::ranges::copy(reduced.space.with_order(0).names(), names.begin() + change.new_variable(0));
  const auto text = [&](const Expression& formula) { return typeset(formula, names, Notation::source); };

  Reduction result{symmetry, {.question = Question::known_equation, .space = reduced.space}};
  result.symmetry.generators.resize(1);
  result.reduced.constants = reduced.symbols.own_names();
  for (const Expression& equation : reduced.equations) {
    result.reduced.relations.push_back(reduced.relation(equation));
    const std::vector<int> held = reduced.symbols.coordinates_in(equation);
    if (held.empty() || held.back() < reduced.space.independent_count()) result.has_solutions = false;
  }
  for (const Expression& formula : variables.formulas) result.variables.push_back(text(formula));
  for (const Expression& formula : explicit_solution(change)) result.solution.push_back(text(formula));
  if (variables.canonical) {
    result.canonical = text(variables.canonical->formula);
    if (const std::optional<int> by = variables.canonical->integrated_by) result.canonical_variable = names[*by];
    result.canonical_slope = (variables.is_slope_of_canonical ? "" : "1/") + reduced.space.dependent.back();
  }
  return result;
}

class Reduce final : public Stage {
  Input<Symmetries> symmetries{this, "symmetries", "An equation's; the first generator is used"};
  Output<Reduction> reduction{this, "reduction"};
  Option<Names> variables{this, "variables", "The new variables, as in z=x/sqrt(t),f=u; found when absent", Names{}};
  Option<Names> constants{this, "constants", "Values of names in those, as in k=2", Names{}};

  void run(Context& context) const override {
    const Symmetries& given = context.get(symmetries);
    const EquationSystem system = system_of(given.evidence);
    const JetSpace& space = system.space;
    if (given.generators.empty() || space.order == 0)
      throw UserError("there is no differential equation with a symmetry");
    const Generator& generator = given.generators.front();
    const VectorField field = field_of(generator, space, system.symbols.names(space.with_order(0)));
    require_reducible(system, field);

    JetSpace new_space = reduced_space(system);
    std::vector<SimilarityVariables> candidates;
    if (variables->empty()) {
      candidates = similarity_variables(field, space, time_variable(space, given.evidence.time));
      // A root that was taken on the way may hold for one sign of a variable only.
      std::erase_if(candidates, [&](const SimilarityVariables& candidate) {
        return !std::ranges::all_of(candidate.formulas, [&](const Expression& formula) {
          return is_invariant(formula, field, space.with_order(1), system.symbols);
        });
      });
    } else {
      ChosenVariables chosen = chosen_variables(*variables, *constants, system, field);
      new_space = std::move(chosen.space);
      candidates = {{std::move(chosen.formulas)}};
    }
    std::optional<Attempt> best;
    for (const SimilarityVariables& candidate : candidates) {
      const auto change = ChangeOfVariables::make(system, new_space, candidate.formulas);
      const auto reduced = change ? reduced_system(*change, field, generator.error) : std::nullopt;
      if (change && reduced && (!best || total_length(reduced->equations) < total_length(best->reduced.equations)))
        best = Attempt{candidate, *change, *reduced};
    }
    if (!best) throw UserError(failure(generator, candidates.empty()));
    context.put(reduction, described(given, *best));
  }

  static void require_reducible(const EquationSystem& system, const VectorField& field) {
    const int count = system.space.independent_count();
    const auto is_zero = [](const Expression& component) { return component.constant() == 0.0; };
    if (count > 1 && std::all_of(field.begin(), field.begin() + count, is_zero)) {
      throw UserError(
          "the generator moves no independent variable, so it can remove none; add a symmetry that does, such as a "
          "translation");
    }
    if (system.space.dimension() + reduced_space(system).dimension() > first_symbol) {
      throw UserError(
          fmt::format("the old and the new jet space together pass the limit of {} coordinates", first_symbol));
    }
  }

  std::string failure(const Generator& generator, bool has_no_invariants) const {
    if (!variables->empty()) {
      return "the equation could not be written in these variables; they must be independent, and such that the old "
             "ones can be solved for, one after another";
    }
    return fmt::format("{} is a symmetry, but {}; name your own with --variables, as in \"z=x/sqrt(t),f=u\"",
                       generator.text,
                       has_no_invariants ? "no invariants were found in closed form"
                                         : "the equation could not be written in the invariants that were found");
  }
};

JETFLOW_STAGE(Reduce, "reduce",
              "Writes an equation in the invariants of a symmetry: a PDE loses a variable, and an ODE an order.");

}  // namespace
}  // namespace jetflow::reduction
