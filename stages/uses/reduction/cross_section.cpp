#include "uses/reduction/cross_section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/operations.hpp"
#include "core/formulas/typeset.hpp"
#include "core/symbolic/solve.hpp"
#include "uses/reduction/section_check.hpp"

namespace jetflow::reduction {
namespace {

/// Whether the form of a formula shows that it is never negative.
bool is_never_negative(const Expression& formula) {
  if (const auto value = formula.constant()) return *value >= 0;
  switch (formula.operation()) {
    case Operation::call: {
      const std::string_view name = elementary_functions()[formula.number()].name;
      return name == "sqrt" || name == "exp" || name == "abs";
    }
    case Operation::power:
      return std::abs(std::fmod(formula.operands().back().constant().value_or(0), 2)) != 1;
    case Operation::add:
    case Operation::multiply:
    case Operation::divide:
      return std::ranges::all_of(formula.operands(), is_never_negative);
    default:
      return false;
  }
}

/// With the new variables that are known to be positive, beside those in `positive`.
symbolic::Simplifier simplifier_for(const ChangeOfVariables& change, std::vector<int> positive = {}) {
  for (int k = 0; k < std::ssize(change.invariants()); ++k) {
    if (is_never_negative(change.invariants()[k])) positive.push_back(change.new_variable(k));
  }
  return symbolic::Simplifier(positive);
}

/// The values at which to fix a variable: 0 and 1, and the same beside each centre of a scaling or a rotation.
std::vector<Expression> levels_of(int variable, const VectorField& field) {
  std::vector<Expression> levels{0, 1};
  symbolic::Simplifier simplify;
  for (const Expression& component : field) {
    const std::optional<Expression> centre = symbolic::isolated(component, variable, simplify);
    if (!centre || centre->constant() == 0.0) continue;
    if (std::ranges::all_of(variables_in(*centre), [](int other) { return other >= first_symbol; }))
      levels.insert(levels.end(), {*centre, *centre + 1, *centre - 1});
  }
  return levels;
}

std::optional<Section> section_at(const ChangeOfVariables& change, int fixed, const Expression& level) {
  const EquationSystem& system = change.system();
  std::vector<Expression> equations;
  std::vector<int> unknowns;
  for (int k = 0; k < std::ssize(change.invariants()); ++k) {
    equations.push_back(symbolic::replaced(change.invariants()[k], fixed, level) -
                        Expression::variable(change.new_variable(k)));
    unknowns.push_back(k < fixed ? k : k + 1);
  }
  std::vector<int> coordinates(change.new_space().independent_count());
  for (int k = 0; k < std::ssize(coordinates); ++k) coordinates[k] = change.new_variable(k);
  try {
    symbolic::Simplifier simplify = simplifier_for(change);
    auto others = symbolic::solved(equations, unknowns, simplify);
    if (!others) {
      // Half of the section may do, as y = 0 with x > 0 does for a spiral.
      symbolic::Simplifier on_half = simplifier_for(change, unknowns);
      others = symbolic::solved(equations, unknowns, on_half);
    }
    if (!others) return std::nullopt;
    Section section{unchanged_variables(system.symbols.all().size())};
    section.values[fixed] = level;
    for (std::size_t k = 0; k < unknowns.size(); ++k) section.values[unknowns[k]] = (*others)[k];
    for (const Expression& equation : system.equations) {
      const Expression side = simplify.left_side(substitute(change.applied(equation), section.values), coordinates);
      if (side.constant() != 0.0) section.equations.push_back(side);
    }
    for (const Symbol& symbol : system.symbols.all()) {
      std::vector<Expression>& arguments = section.arguments.emplace_back(symbol.arguments);
      for (Expression& argument : arguments) argument = simplify(substitute(change.applied(argument), section.values));
    }
    return section;
  } catch (const symbolic::NoNormalForm&) {
    return std::nullopt;
  }
}

/// The section's equations in the new space, where each arbitrary function is named by its new arguments.
EquationSystem system_on(const Section& section, const ChangeOfVariables& change) {
  const std::vector<Symbol>& symbols = change.system().symbols.all();
  EquationSystem reduced{change.new_space()};
  std::vector<Expression> renamed = unchanged_variables(0);
  for (std::size_t k = 0; k < symbols.size(); ++k) {
    std::vector<Expression> arguments;
    std::vector<std::string> texts;
    for (const Expression& argument : section.arguments[k]) {
      arguments.push_back(substitute(change.renumbered(argument), renamed));
      texts.push_back(typeset(arguments.back(), reduced.symbols.source_names(reduced.space), Notation::source));
    }
    const std::string& name = symbols[k].name;
    renamed.push_back(reduced.symbols.called(
        texts.empty() ? name : fmt::format("{}({})", name.substr(0, name.find('(')), fmt::join(texts, ", ")),
        arguments));
  }
  for (const Expression& equation : section.equations)
    reduced.equations.push_back(substitute(change.renumbered(equation), renamed));
  reduced.lower_order();
  return reduced;
}

}  // namespace

double total_length(const std::vector<Expression>& equations) {
  double length = 0;
  for (const Expression& equation : equations) {
    for (const Expression& term : summands(equation)) length += 1 + split_coefficient(term).second.length();
  }
  return length;
}

std::optional<EquationSystem> reduced_system(const ChangeOfVariables& change, const VectorField& field,
                                             double residual) {
  std::vector<Section> sections;
  for (int fixed = 0; fixed < std::ssize(field); ++fixed) {
    if (field[fixed].constant() == 0.0) continue;
    for (const Expression& level : levels_of(fixed, field)) {
      if (auto section = section_at(change, fixed, level)) sections.push_back(*std::move(section));
    }
  }
  std::ranges::stable_sort(sections, {}, [](const Section& section) { return total_length(section.equations); });
  for (const Section& section : sections) {
    if (carries_over(section, change, field, residual)) return system_on(section, change);
  }
  return std::nullopt;
}

}  // namespace jetflow::reduction
