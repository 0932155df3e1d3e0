#include "core/jets/consequences.hpp"

#include <map>

#include "core/formulas/derivative.hpp"

namespace jetflow {

int order_of(const Expression& equation, const JetSpace& space) {
  const std::vector<int> variables = variables_in(equation);
  int order = 0;
  while (!variables.empty() && variables.back() >= space.with_order(order).dimension()) ++order;
  return order;
}

std::vector<Expression> with_consequences(const std::vector<Expression>& equations, const JetSpace& space) {
  std::vector<Derivation> total = total_derivatives(space);

  std::vector<Expression> all = equations;
  for (const Expression& equation : equations) {
    // One that only ties the independent variables together is a region, and has no derivatives that must vanish.
    const std::vector<int> variables = variables_in(equation);
    if (variables.empty() || variables.back() < space.independent_count()) continue;
    std::map<MultiIndex, Expression> derived{{{}, equation}};
    for (const MultiIndex& by : multi_indices(space.independent_count(), 1, space.order - order_of(equation, space))) {
      all.push_back(total[by.back()](derived.at({by.begin(), by.end() - 1})));
      derived.emplace(by, all.back());
    }
  }
  return all;
}

}  // namespace jetflow
