#include "core/formulas/derivative.hpp"

#include "core/formulas/operations.hpp"

namespace jetflow {

Expression Derivation::operator()(const Expression& expression) {
  if (expression.operation() == Operation::constant) return 0;
  if (expression.operation() == Operation::variable) {
    return std::cmp_less(expression.number(), rates_.size()) ? rates_[expression.number()] : Expression(0);
  }
  if (const auto found = known_.find(expression.identity()); found != known_.end()) return found->second.derivative;
  Expression result = by_rule(expression);
  known_.emplace(expression.identity(), Known{expression, result});
  return result;
}

Expression Derivation::by_rule(const Expression& expression) {
  const Expression& a = expression.operands().front();
  const Expression& b = expression.operands().back();
  const Expression da = (*this)(a);
  const Expression db = (*this)(b);
  if (da.constant() == 0.0 && db.constant() == 0.0) return 0;
  switch (expression.operation()) {
    case Operation::negate:
      return -da;
    case Operation::call:
      return elementary_functions()[expression.number()].slope(a) * da;
    case Operation::add:
      return da + db;
    case Operation::subtract:
      return da - db;
    case Operation::multiply:
      return da * b + a * db;
    case Operation::divide:
      return (da - expression * db) / b;
    case Operation::power:
      if (db.constant() == 0.0) return b * power(a, b - 1) * da;
      return expression * (db * call("log", a) + b * da / a);
    case Operation::atan2:
      return (b * da - a * db) / (a * a + b * b);
    default:
      return 0;
  }
}

Expression derivative(const Expression& expression, int variable) {
  std::vector<Expression> rates(variable + 1, Expression(0));
  rates.back() = 1;
  return Derivation(std::move(rates))(expression);
}

std::vector<Derivation> total_derivatives(const JetSpace& space) {
  std::vector<Derivation> all;
  for (int i = 0; i < space.independent_count() && space.order > 0; ++i) {
    std::vector<Expression> rates(space.independent_count(), Expression(0));
    rates[i] = 1;
    for (Derivative coordinate : space.with_order(space.order - 1).derivatives()) {
      coordinate.by.push_back(i);
      rates.push_back(Expression::variable(space.column(coordinate)));
    }
    all.emplace_back(std::move(rates));
  }
  return all;
}

}  // namespace jetflow
