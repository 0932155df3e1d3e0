#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace jetflow {

enum class Operation : std::uint8_t {
  constant,
  variable,
  negate,
  call,  ///< Of one of `elementary_functions`.
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  // These give 1 or 0.
  less,
  at_most,
  equal,
  unequal,
  both,
  either,
};

/// An immutable formula in numbered variables. Copies are cheap and share their parts. Building one folds constants,
/// zeros and ones, and simplifies nothing else.
class Expression {
 public:
  Expression(double value = 0);

  static Expression variable(int number);
  static Expression call(int function, const Expression& argument);
  static Expression binary(Operation operation, const Expression& left, const Expression& right);

  Operation operation() const;

  /// The value, if this is a constant.
  std::optional<double> constant() const;

  /// Which variable, or which of `elementary_functions`.
  int number() const;

  /// None, one or two.
  const std::vector<Expression>& operands() const;

  /// The longest chain of operations.
  int depth() const;

  /// The number of operations when it is written out, with nothing shared.
  double length() const;

  /// The same for copies of one expression, for as long as one of them lives.
  const void* identity() const { return node_.get(); }

  Expression operator-() const;

 private:
  struct Node;

  Expression(Operation operation, int number, std::vector<Expression> operands);

  std::shared_ptr<const Node> node_;
};

Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression power(const Expression& base, const Expression& exponent);

/// Adds in pairs, so that a long sum stays shallow.
Expression sum(std::span<const Expression> terms);

/// The terms of a sum, with their signs: a − (b + c) has a, −b and −c.
std::vector<Expression> summands(const Expression& expression);

/// The numbers of the variables that occur, ascending.
std::vector<int> variables_in(const Expression& expression);

/// `expression` with `values[i]` in the place of each variable i.
Expression substitute(const Expression& expression, const std::vector<Expression>& values);

}  // namespace jetflow
