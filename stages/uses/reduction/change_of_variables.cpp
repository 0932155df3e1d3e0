#include "uses/reduction/change_of_variables.hpp"

#include <set>
#include <utility>

#include "core/symbolic/solve.hpp"

namespace jetflow::reduction {

ChangeOfVariables::ChangeOfVariables(const EquationSystem& system, JetSpace new_space,
                                     const std::vector<Expression>& formulas)
    : system_(&system),
      new_space_(std::move(new_space)),
      offset_(system.space.dimension()),
      invariants_(formulas.begin(), formulas.begin() + system.space.with_order(0).dimension() - 1),
      values_(unchanged_variables(system.symbols.all().size())) {}

std::optional<ChangeOfVariables> ChangeOfVariables::make(const EquationSystem& system, const JetSpace& new_space,
                                                         const std::vector<Expression>& formulas) {
  try {
    ChangeOfVariables change(system, new_space, formulas);
    symbolic::Simplifier simplify;
    if (!change.find_first_derivatives(formulas, simplify)) return std::nullopt;
    change.find_higher_derivatives(simplify);
    return change;
  } catch (const symbolic::NoNormalForm&) {
    return std::nullopt;
  }
}

/// From w(x, u) = f(z(x, u)) follows D_i w = Σ_k f_k·D_i z_k, which is linear in the u_i.
bool ChangeOfVariables::find_first_derivatives(const std::vector<Expression>& formulas,
                                               symbolic::Simplifier& simplify) {
  const JetSpace& space = system_->space;
  const int coordinates = new_space_.independent_count();
  std::vector<Derivation> total = total_derivatives(space.with_order(1));
  for (int i = 0; i < space.independent_count(); ++i) {
    std::vector<Expression> equations;
    std::vector<int> unknowns;
    for (int a = 0; a < space.dependent_count(); ++a) {
      unknowns.push_back(space.column({a, {i}}));
      const int column = coordinates + a;
      if (column == std::ssize(invariants_)) {
        equations.push_back(formulas[column] - Expression::variable(new_variable(column)));
        continue;
      }
      Expression& equation = equations.emplace_back(total[i](formulas[column]));
      for (int k = 0; k < coordinates; ++k)
        equation = equation - Expression::variable(new_variable(new_space_.column({a, {k}}))) * total[i](formulas[k]);
    }
    const auto slopes = symbolic::solved(equations, unknowns, simplify);
    if (!slopes) return false;
    for (std::size_t a = 0; a < unknowns.size(); ++a) values_[unknowns[a]] = (*slopes)[a];
  }
  return true;
}

Derivation ChangeOfVariables::total_derivative(int independent) const {
  const JetSpace& space = system_->space;
  std::vector<Expression> rates(size(), Expression(0));
  rates[independent] = 1;
  for (int a = 0; a < space.dependent_count(); ++a)
    rates[space.column({a, {}})] = values_[space.column({a, {independent}})];
  Derivation of_old(rates);
  for (const Derivative& lower : new_space_.with_order(new_space_.order - 1).derivatives()) {
    Expression& rate = rates[new_variable(new_space_.column(lower))];
    for (int k = 0; k < new_space_.independent_count(); ++k) {
      Derivative higher = lower;
      higher.by.push_back(k);
      rate = rate + Expression::variable(new_variable(new_space_.column(higher))) * of_old(invariants_[k]);
    }
  }
  return Derivation(std::move(rates));
}

void ChangeOfVariables::find_higher_derivatives(symbolic::Simplifier& simplify) {
  const JetSpace& space = system_->space;
  const std::vector<Derivative> derivatives = space.derivatives();
  std::set<int> needed;
  for (const Expression& equation : system_->equations) {
    for (const int column : system_->symbols.coordinates_in(equation)) {
      if (column < space.independent_count()) continue;
      for (Derivative one = derivatives[column - space.independent_count()]; one.by.size() > 1; one.by.pop_back())
        needed.insert(space.column(one));
    }
  }
  for (const int column : needed) {
    Derivative lower = derivatives[column - space.independent_count()];
    Derivation last = total_derivative(lower.by.back());
    lower.by.pop_back();
    values_[column] = simplify(last(values_[space.column(lower)]));
  }
}

Expression ChangeOfVariables::renumbered(const Expression& formula) const {
  std::vector<Expression> values = unchanged_variables(system_->symbols.all().size());
  for (int column = 0; column < new_space_.dimension(); ++column)
    values[new_variable(column)] = Expression::variable(column);
  return substitute(formula, values);
}

}  // namespace jetflow::reduction
