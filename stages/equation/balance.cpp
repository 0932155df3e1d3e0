#include "equation/balance.hpp"

#include <cmath>

#include "expression/operations.hpp"
#include "numerics/dense.hpp"

namespace jetflow {
namespace {

/// Pulls towards 1 the sizes that the equations leave free, and hardly moves the others.
constexpr double pull_to_one = 1e-4;

/// Row j has the powers of x and u in the unit of column j.
Matrix unit_powers(const JetSpace& space) {
  const int n = space.independent_count();
  Matrix powers = Matrix::Identity(space.dimension(), n + space.dependent_count());
  Index column = n;
  for (const auto& [dependent, by] : space.derivatives()) {
    powers(column, n + dependent) = 1;
    for (const int variable : by) powers(column, variable) -= 1;
    ++column;
  }
  return powers;
}

/// The logarithm of an expression's size is affine in those of x and u. It is held as their factors, then a constant.
struct SizeAnalysis {
  Matrix powers;
  std::vector<Vector> wishes;  ///< Logarithms that should be near 0.

  Vector log_size(const Expression& expression) {
    const std::vector<Expression>& operands = expression.operands();
    Vector size = Vector::Zero(powers.cols() + 1);
    switch (expression.operation()) {
      case Operation::constant:
        size[powers.cols()] = expression.constant() == 0.0 ? 0 : std::log(std::abs(expression.constant().value_or(1)));
        return size;
      case Operation::variable:
        size.head(powers.cols()) = powers.row(expression.number());
        return size;
      case Operation::multiply:
        return log_size(operands[0]) + log_size(operands[1]);
      case Operation::divide:
        return log_size(operands[0]) - log_size(operands[1]);
      case Operation::power:
        if (const auto exponent = operands[1].constant()) return *exponent * log_size(operands[0]);
        for (const Expression& operand : operands) wishes.push_back(log_size(operand));
        return size;
      case Operation::call:
        return size_of_call(elementary_functions()[expression.number()].name, log_size(operands[0]));
      case Operation::atan2:
        common_size(operands);
        return size;
      default:
        return common_size(summands(expression));
    }
  }

  Vector size_of_call(std::string_view name, const Vector& argument) {
    if (name == "abs") return argument;
    if (name == "sqrt") return argument / 2;
    if (name != "sign") wishes.push_back(argument);
    return Vector::Zero(argument.size());
  }

  Vector common_size(const std::vector<Expression>& terms) {
    Matrix sizes(powers.cols() + 1, std::ssize(terms));
    for (Index k = 0; k < sizes.cols(); ++k) {
      sizes.col(k) = log_size(terms[k].operation() == Operation::negate ? -terms[k] : terms[k]);
    }
    Vector mean = sizes.rowwise().mean();
    for (Index k = 0; k < sizes.cols(); ++k) wishes.emplace_back(sizes.col(k) - mean);
    return mean;
  }
};

}  // namespace

Vector balanced_sizes(const std::vector<Expression>& equations, const JetSpace& space) {
  SizeAnalysis analysis{unit_powers(space)};
  for (const Expression& equation : equations) analysis.log_size(equation);
  const Index variables = analysis.powers.cols();
  Matrix system = pull_to_one * Matrix::Identity(variables + std::ssize(analysis.wishes), variables + 1);
  system.col(variables).setZero();
  for (Index k = 0; k < std::ssize(analysis.wishes); ++k) system.row(variables + k) = analysis.wishes[k];
  return least_squares(system.leftCols(variables), -system.col(variables)).array().exp();
}

Vector jet_sizes(const Vector& sizes, const JetSpace& space) {
  return (unit_powers(space) * sizes.array().log().matrix()).array().exp();
}

}  // namespace jetflow
