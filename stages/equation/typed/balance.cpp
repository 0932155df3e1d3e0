#include "equation/typed/balance.hpp"

#include <cmath>
#include <optional>
#include <set>

#include "core/formulas/operations.hpp"
#include "core/numerics/dense.hpp"

namespace jetflow {
namespace {

/// Pulls towards 1 the sizes that the equations leave free, and hardly moves the others.
constexpr double pull_to_one = 1e-4;

/// Row j has the powers of x and u in the unit of column j.
Matrix unit_powers(const JetSpace& space) {
  const int n = space.independent_count();
  Matrix powers = Matrix::Identity(space.dimension(), n + space.dependent_count());
  Index row = n;
  for (const auto& [dependent, by] : space.derivatives()) {
    powers(row, n + dependent) = 1;
    for (const int variable : by) powers(row, variable) -= 1;
    ++row;
  }
  return powers;
}

struct Shift {
  int variable;
  double centre;
};

/// Recognises ±(v − c), and v itself.
std::optional<Shift> as_shift(const Expression& expression) {
  if (expression.operation() == Operation::variable) return Shift{expression.number(), 0};
  const bool is_sum = expression.operation() == Operation::add;
  if (!is_sum && expression.operation() != Operation::subtract) return std::nullopt;
  for (const int side : {0, 1}) {
    const Expression& variable = expression.operands()[side];
    const auto constant = expression.operands()[1 - side].constant();
    if (constant && variable.operation() == Operation::variable)
      return Shift{variable.number(), is_sum ? -*constant : *constant};
  }
  return std::nullopt;
}

void collect_centres(const Expression& expression, std::vector<std::set<double>>& centres) {
  if (const auto shift = as_shift(expression)) {
    centres[shift->variable].insert(shift->centre);
  } else {
    for (const Expression& operand : expression.operands()) collect_centres(operand, centres);
  }
}

/// No change of units can make two constants equal, so only their sum counts.
std::vector<Expression> with_one_constant(std::vector<Expression> terms) {
  double constant = 0;
  for (const Expression& term : terms) constant += term.constant().value_or(0);
  std::erase_if(terms, [](const Expression& term) { return term.constant().has_value(); });
  if (constant != 0) terms.emplace_back(constant);
  return terms;
}

/// The logarithm of an expression's size is affine in those of x and u. It is held as their factors, then a constant.
struct SizeAnalysis {
  Matrix powers;
  Vector centres;
  std::vector<Vector> wishes;  ///< Logarithms that should be near 0.

  Vector log_size(const Expression& expression) {
    const std::vector<Expression>& operands = expression.operands();
    Vector size = Vector::Zero(powers.cols() + 1);
    if (const auto shift = as_shift(expression);
        shift && (shift->centre == 0 || shift->centre == centres[shift->variable])) {
      size.head(powers.cols()) = powers.row(shift->variable);
      return size;
    }
    switch (expression.operation()) {
      case Operation::constant:
        size[powers.cols()] = expression.constant() == 0.0 ? 0 : std::log(std::abs(expression.constant().value_or(1)));
        return size;
      case Operation::negate:
        return log_size(operands[0]);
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
        return common_size(with_one_constant(summands(expression)));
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
    for (Index k = 0; k < sizes.cols(); ++k) sizes.col(k) = log_size(terms[k]);
    Vector mean = sizes.rowwise().mean();
    for (Index k = 0; k < sizes.cols(); ++k) wishes.emplace_back(sizes.col(k) - mean);
    return mean;
  }
};

}  // namespace

Balance balance(const std::vector<Expression>& equations, const JetSpace& space) {
  SizeAnalysis analysis{unit_powers(space), Vector::Zero(space.dimension())};
  const Index variables = analysis.powers.cols();
  std::vector<std::set<double>> centres(space.dimension());
  for (const Expression& equation : equations) collect_centres(equation, centres);
  for (Index v = 0; v < variables; ++v) {
    if (centres[v].size() == 1) analysis.centres[v] = *centres[v].begin();
  }

  for (const Expression& equation : equations) analysis.log_size(equation);
  Matrix system = pull_to_one * Matrix::Identity(variables + std::ssize(analysis.wishes), variables + 1);
  system.col(variables).setZero();
  for (Index k = 0; k < std::ssize(analysis.wishes); ++k) system.row(variables + k) = analysis.wishes[k];
  return {analysis.centres.head(variables),
          least_squares(system.leftCols(variables), -system.col(variables)).array().exp()};
}

Vector jet_sizes(const Vector& sizes, const JetSpace& space) {
  return (unit_powers(space) * sizes.array().log().matrix()).array().exp();
}

}  // namespace jetflow
