#include "core/formulas/expression.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "core/formulas/operations.hpp"

namespace jetflow {

struct Expression::Node {
  Operation operation = Operation::constant;
  double value = 0;
  int number = 0;
  int depth = 0;
  double length = 0;
  std::vector<Expression> operands;
};

namespace {

/// What a zero or a one leaves of the operation. Without this, derivatives would be mostly products with zero.
std::optional<Expression> shortcut(Operation operation, const Expression& a, const Expression& b) {
  const bool is_sum = operation == Operation::add || operation == Operation::subtract;
  const bool is_product = operation == Operation::multiply || operation == Operation::divide;
  if (is_sum && b.constant() == 0.0) return a;
  if (is_sum && a.constant() == 0.0) return operation == Operation::add ? b : -b;
  if (is_product && (a.constant() == 0.0 || b.constant() == 1.0)) return a;
  if (operation == Operation::multiply && (b.constant() == 0.0 || a.constant() == 1.0)) return b;
  if (operation == Operation::power && b.constant() == 1.0) return a;
  if (operation == Operation::power && b.constant() == 0.0) return Expression(1);
  return std::nullopt;
}

void collect_summands(const Expression& expression, bool negated, std::vector<Expression>& terms) {
  const Operation operation = expression.operation();
  if (operation == Operation::negate) {
    collect_summands(expression.operands()[0], !negated, terms);
  } else if (operation == Operation::add || operation == Operation::subtract) {
    collect_summands(expression.operands()[0], negated, terms);
    collect_summands(expression.operands()[1], negated != (operation == Operation::subtract), terms);
  } else {
    terms.push_back(negated ? -expression : expression);
  }
}

void collect_variables(const Expression& expression, std::unordered_set<const void*>& seen, std::set<int>& numbers) {
  if (!seen.insert(expression.identity()).second) return;
  if (expression.operation() == Operation::variable) numbers.insert(expression.number());
  for (const Expression& operand : expression.operands()) collect_variables(operand, seen, numbers);
}

Expression substituted(const Expression& expression, const std::vector<Expression>& values,
                       std::unordered_map<const void*, Expression>& done) {
  const Operation operation = expression.operation();
  if (operation == Operation::constant) return expression;
  if (operation == Operation::variable) return values.at(expression.number());
  if (const auto known = done.find(expression.identity()); known != done.end()) return known->second;

  Expression result = substituted(expression.operands()[0], values, done);
  if (operation == Operation::negate) {
    result = -result;
  } else if (operation == Operation::call) {
    result = Expression::call(expression.number(), result);
  } else {
    result = Expression::binary(operation, result, substituted(expression.operands()[1], values, done));
  }
  done.emplace(expression.identity(), result);
  return result;
}

}  // namespace

Expression::Expression(double value) : node_(std::make_shared<const Node>(Node{.value = value})) {}

Expression::Expression(Operation operation, int number, std::vector<Expression> operands) {
  int depth = 0;
  double length = 1;
  for (const Expression& operand : operands) {
    depth = std::max(depth, operand.depth() + 1);
    length += operand.length();
  }
  node_ = std::make_shared<const Node>(Node{operation, 0, number, depth, length, std::move(operands)});
}

Expression Expression::variable(int number) { return {Operation::variable, number, {}}; }

Expression Expression::call(int function, const Expression& argument) {
  if (const auto value = argument.constant()) return elementary_functions()[function].value(*value);
  return {Operation::call, function, {argument}};
}

Expression Expression::binary(Operation operation, const Expression& left, const Expression& right) {
  const auto a = left.constant();
  const auto b = right.constant();
  if (a && b && !is_logical(operation)) return with_arithmetic(operation, [&](auto apply) { return apply(*a, *b); });
  if (auto simpler = shortcut(operation, left, right)) return *std::move(simpler);
  return {operation, 0, {left, right}};
}

Operation Expression::operation() const { return node_->operation; }
int Expression::number() const { return node_->number; }
const std::vector<Expression>& Expression::operands() const { return node_->operands; }
int Expression::depth() const { return node_->depth; }
double Expression::length() const { return node_->length; }

std::optional<double> Expression::constant() const {
  return operation() == Operation::constant ? std::optional(node_->value) : std::nullopt;
}

Expression Expression::operator-() const {
  if (const auto value = constant()) return 0 - *value;
  if (operation() == Operation::negate) return operands()[0];
  return {Operation::negate, 0, {*this}};
}

Expression operator+(const Expression& a, const Expression& b) { return Expression::binary(Operation::add, a, b); }
Expression operator-(const Expression& a, const Expression& b) { return Expression::binary(Operation::subtract, a, b); }
Expression operator*(const Expression& a, const Expression& b) { return Expression::binary(Operation::multiply, a, b); }
Expression operator/(const Expression& a, const Expression& b) { return Expression::binary(Operation::divide, a, b); }

Expression power(const Expression& base, const Expression& exponent) {
  return Expression::binary(Operation::power, base, exponent);
}

Expression sum(std::span<const Expression> terms) {
  if (terms.size() <= 1) return terms.empty() ? Expression(0) : terms[0];
  const std::size_t half = (terms.size() + 1) / 2;
  return sum(terms.first(half)) + sum(terms.subspan(half));
}

std::vector<Expression> summands(const Expression& expression) {
  std::vector<Expression> terms;
  collect_summands(expression, false, terms);
  return terms;
}

std::vector<int> variables_in(const Expression& expression) {
  std::unordered_set<const void*> seen;
  std::set<int> numbers;
  collect_variables(expression, seen, numbers);
  return {numbers.begin(), numbers.end()};
}

Expression substitute(const Expression& expression, const std::vector<Expression>& values) {
  std::unordered_map<const void*, Expression> done;
  return substituted(expression, values, done);
}

}  // namespace jetflow
