#include "equation/typed/integrability.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/derivative.hpp"
#include "core/formulas/expand.hpp"
#include "equation/typed/exact_sampler.hpp"
#include "jetflow/error.hpp"

namespace jetflow::exact {
namespace {

/// In multiplications, for each operation of a formula.
constexpr double cost_of_rewriting = 500;

/// Gaussian elimination of the highest derivatives from formulas, guided by their values at one generic point of the
/// equations of lower order.
class SymbolElimination {
 public:
  SymbolElimination(const EquationSystem& system, Budget& budget) : budget_(&budget) {
    EquationSystem below{system.space, {}, system.symbols};
    for (const Expression& equation : system.equations) {
      const bool is_highest = system.symbols.order_of(equation, system.space) == system.space.order;
      (is_highest ? rows_ : below.equations).push_back(equation);
    }
    Random random(1);
    point_ = ExactSampler(below).anywhere({}, random, budget);
    for (int v = system.space.with_order(system.space.order - 1).dimension(); v < system.space.dimension(); ++v) {
      eliminate(v);
    }
  }

  /// What is left of the equations, where that does not vanish.
  std::vector<Expression> conditions() {
    std::erase_if(rows_, [&](const Expression& row) { return vanishes(row); });
    return rows_;
  }

 private:
  bool vanishes(const Expression& expression) const {
    const auto value = ExactProgram(std::vector{expression}).evaluate(point_, *budget_);
    if (!value) throw NoExactPoint();
    return value->front().is_zero();
  }

  void eliminate(int column) {
    std::vector<std::pair<std::size_t, Expression>> slopes;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (!std::ranges::binary_search(variables_in(rows_[i]), column)) continue;
      slopes.emplace_back(i, derivative(rows_[i], column));
      if (std::ranges::binary_search(variables_in(slopes.back().second), column)) throw NoExactPoint();
    }
    if (slopes.empty()) return;
    const auto pivot = std::ranges::min_element(
        slopes, {}, [&](const auto& slope) { return std::pair(vanishes(slope.second), slope.second.length()); });
    const bool has_pivot = !vanishes(pivot->second);
    std::vector<Expression> values = unchanged_variables(point_.symbols.size());
    values[column] = 0;
    if (has_pivot) values[column] = -substitute(rows_[pivot->first], values) / pivot->second;
    for (const auto& [i, slope] : slopes) {
      if (has_pivot && i == pivot->first) continue;
      rows_[i] = substitute(rows_[i], values);
      budget_->spend(cost_of_rewriting * rows_[i].length());
      rows_[i] = expanded(rows_[i]);
    }
    if (has_pivot) rows_.erase(rows_.begin() + static_cast<std::ptrdiff_t>(pivot->first));
  }

  std::vector<Expression> rows_;
  ExactPoint point_;
  Budget* budget_;
};

/// Whether the equations of each order can be solved, whatever solution those below them have.
bool is_consistent(const EquationSystem& system, Budget& budget) {
  for (const Expression& equation : system.equations) budget.spend(cost_of_rewriting * equation.length());
  Random random(1);
  try {
    ExactSampler(system, {}, ExactSampler::Unknowns::of_its_order).anywhere({}, random, budget);
    return true;
  } catch (const NoExactPoint&) {
    return false;
  }
}

}  // namespace

std::vector<Expression> integrability_conditions(EquationSystem& system, Budget& budget) {
  if (system.equations.size() < 2 || system.has_constraint()) return {};
  const JetSpace& space = system.space;
  // Two leading derivatives meet by twice their order. With one independent variable, one is a derivative of the other.
  int highest = space.independent_count() == 1 ? space.order : 2 * space.order;
  while (space.with_order(highest).dimension() > limits::jet_dimension) --highest;

  EquationSystem whole = system;
  for (int order = 1; order <= highest && !whole.has_constraint(); ++order) {
    const EquationSystem prolonged = whole.prolonged(order);
    if (is_consistent(prolonged, budget)) continue;
    const std::vector<Expression> found = SymbolElimination(prolonged, budget).conditions();
    if (found.empty()) throw NoExactPoint();
    whole.symbols = prolonged.symbols;
    const Expression& condition = *std::ranges::min_element(found, {}, &Expression::length);
    const std::vector<int> coordinates = whole.symbols.coordinates_in(condition);
    if (coordinates.empty() || coordinates.back() < space.independent_count()) {
      throw UserError(
          fmt::format("the equations have no solution: their derivatives give {}", whole.relation(condition).text));
    }
    whole.equations.push_back(condition);
    order = whole.symbols.order_of(condition, space) - 1;
  }
  system.symbols = whole.symbols;
  std::vector<Expression> conditions(whole.equations.begin() + std::ssize(system.equations), whole.equations.end());
  std::erase_if(conditions, [&](const Expression& one) { return system.symbols.order_of(one, space) > space.order; });
  return conditions;
}

}  // namespace jetflow::exact
