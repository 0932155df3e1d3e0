#include "core/exact/exact_program.hpp"

#include <cmath>
#include <string_view>

#include "core/formulas/operations.hpp"

namespace jetflow::exact {
namespace {

/// In multiplications.
constexpr double cost_of_step = 10;
constexpr double cost_of_power = 300;

/// Stand-ins for e and eⁱ, and a square root of −1.
constexpr Residue base_of_exp = Residue(1'000'003).raised(24);
constexpr Residue base_of_waves = Residue(1'000'033).raised(24);
constexpr Residue imaginary_unit = Residue(17).raised(6 * Exponent::prime);

std::string_view name_of_call(const Expression& expression) {
  return expression.operation() == Operation::call ? elementary_functions()[expression.number()].name : "";
}

std::optional<Expression> split_logarithm(const Expression& argument) {
  if (argument.operands().empty()) return std::nullopt;
  const Expression& a = argument.operands().front();
  const Expression& b = argument.operands().back();
  if (a.constant().value_or(1) <= 0 || (argument.operation() != Operation::power && b.constant().value_or(1) <= 0)) {
    return std::nullopt;
  }
  if (argument.operation() == Operation::multiply) return call("log", a) + call("log", b);
  if (argument.operation() == Operation::divide) return call("log", a) - call("log", b);
  if (argument.operation() == Operation::power) return b * call("log", a);
  if (name_of_call(argument) == "sqrt") return call("log", a) / 2;
  return name_of_call(argument) == "exp" ? std::optional(a) : std::nullopt;
}

/// The same in fewer kinds of operation, if there is such a form.
std::optional<Expression> in_basic_terms(const Expression& expression) {
  if (expression.operands().empty()) return std::nullopt;
  const Expression& a = expression.operands().front();
  const Expression& b = expression.operands().back();
  if (expression.operation() == Operation::atan2) return call("atan", a / b);
  if (expression.operation() == Operation::power && a.constant() > 0.0) return call("exp", b * call("log", a));
  const std::string_view name = name_of_call(expression);
  if (name == "tan") return call("sin", a) / call("cos", a);
  if (name == "cot") return call("cos", a) / call("sin", a);
  if (name == "sinh") return (call("exp", a) - call("exp", -a)) / 2;
  if (name == "cosh") return (call("exp", a) + call("exp", -a)) / 2;
  if (name == "tanh") return call("sinh", a) / call("cosh", a);
  if (name == "sech") return 1 / call("cosh", a);
  if (name == "sqrt") return power(a, 0.5);
  if (name == "abs") return a;
  if (name == "sign") return 1;
  if (name == "exp" && name_of_call(a) == "log") return a.operands().front();
  return name == "log" ? split_logarithm(a) : std::nullopt;
}

/// exp(rate·(a − a₀)) times `value`.
Series exponential(const Series& a, Residue rate, Residue value) {
  std::vector<Residue> taylor{value};
  for (int k = 1; k <= a.precision(); ++k) taylor.push_back(taylor.back() * rate * reciprocal(k));
  return a.composed(taylor);
}

Series whole_power(const Series& base, std::int64_t exponent) {
  if (exponent == 1) return base;
  const Series half = whole_power(base, exponent / 2);
  return exponent % 2 == 0 ? half * half : base * (half * half);
}

const ExactProgram& slope_program(int function) {
  static const std::vector<ExactProgram> programs = [] {
    std::vector<ExactProgram> all;
    for (const ElementaryFunction& one : elementary_functions()) {
      all.emplace_back(std::vector{one.slope(Expression::variable(0))});
    }
    return all;
  }();
  return programs[function];
}

}  // namespace

class ExactProgram::Evaluation {
 public:
  Evaluation(const std::vector<Step>& steps, const ExactPoint& point, Budget& budget)
      : steps_(&steps), point_(&point), budget_(&budget) {
    values.reserve(steps.size());
  }

  std::optional<Series> value_of(const Step& step) const {
    if (step.operation == Operation::constant) return step.constant.value;
    if (step.operation == Operation::variable) return (*point_)[step.number];
    const Series& a = values[step.left];
    const Series& b = values[step.right];
    switch (step.operation) {
      case Operation::negate:
        return Series() -= a;
      case Operation::add:
        return Series(a) += b;
      case Operation::subtract:
        return Series(a) -= b;
      case Operation::multiply:
        return a * b;
      case Operation::divide:
        budget_->spend(cost_of_power / 3);
        return b.constant().is_zero() ? std::nullopt : std::optional(a * b.inverse());
      case Operation::power:
        return power_value(step);
      case Operation::call:
        return call_value(step);
      default:
        return std::nullopt;
    }
  }

  std::vector<Series> values;

 private:
  Exponent as_exponent(int index) const {
    const Step& step = (*steps_)[index];
    budget_->spend(cost_of_step);
    switch (step.operation) {
      case Operation::constant:
        return step.constant.exponent;
      case Operation::negate:
        return -as_exponent(step.left);
      case Operation::add:
        return as_exponent(step.left) + as_exponent(step.right);
      case Operation::subtract:
        return as_exponent(step.left) - as_exponent(step.right);
      case Operation::multiply:
        return as_exponent(step.left) * as_exponent(step.right);
      case Operation::divide:
        return as_exponent(step.left) / as_exponent(step.right);
      default:
        break;
    }
    const auto ratio = step.operation == Operation::power ? (*steps_)[step.right].constant.ratio : std::nullopt;
    if (ratio && ratio->denominator == 1) {
      const Exponent size = as_exponent(step.left).raised(std::abs(ratio->numerator));
      return ratio->numerator < 0 ? size.inverse() : size;
    }
    const bool is_swept = step.operation == Operation::variable && step.number == point_->swept;
    return scrambled(is_swept ? 0 : values[index].constant().value(), 0);
  }

  std::optional<Series> power_value(const Step& step) const {
    const Series& base = values[step.left];
    const Series& exponent = values[step.right];
    const std::optional<Ratio> ratio = (*steps_)[step.right].constant.ratio;
    if (ratio && ratio->denominator == 1 && ratio->numerator > 0) return whole_power(base, ratio->numerator);
    budget_->spend(cost_of_power);
    const auto value = ratio ? raised(base.constant(), *ratio) : raised(base.constant(), as_exponent(step.right));
    if (!value) return std::nullopt;
    if (exponent.precision() == 0) return base.raised(exponent.constant(), *value);
    const auto logarithm = integral_of_slope(call("log", Expression::variable(0)).number(), base);
    return logarithm ? std::optional(exponential(exponent * *logarithm, 1, *value)) : std::nullopt;
  }

  std::optional<Series> call_value(const Step& step) const {
    budget_->spend(cost_of_power);
    const std::string_view name = elementary_functions()[step.number].name;
    const Series& a = values[step.left];
    if (name == "exp") return exponential(a, 1, base_of_exp.raised(as_exponent(step.left).value()));
    if (name != "sin" && name != "cos") return integral_of_slope(step.number, a);
    const Residue phase = base_of_waves.raised(as_exponent(step.left).value());
    const Residue weight = name == "cos" ? reciprocal(2) : -imaginary_unit * reciprocal(2);
    return exponential(a, imaginary_unit, weight * phase) +=
           exponential(a, -imaginary_unit, (name == "cos" ? weight : -weight) / phase);
  }

  std::optional<Series> integral_of_slope(int function, const Series& a) const {
    const SeriesRing line(1, a.precision(), *budget_);
    const auto slope = slope_program(function).evaluate({{Series(line, 0, a.constant())}}, *budget_);
    if (!slope) return std::nullopt;
    std::vector<Residue> taylor{scrambled(a.constant().value(), 1 + function)};
    for (int k = 1; k <= a.precision(); ++k) taylor.push_back(slope->front().coefficient(k - 1) * reciprocal(k));
    return a.composed(taylor);
  }

  const std::vector<Step>* steps_;
  const ExactPoint* point_;
  Budget* budget_;
};

ExactProgram::ExactProgram(std::span<const Expression> expressions) {
  Compiled compiled;
  for (const Expression& expression : expressions) results_.push_back(compile(expression, compiled));
}

int ExactProgram::compile(const Expression& expression, Compiled& compiled) {
  if (const auto known = compiled.find(expression.identity()); known != compiled.end()) return known->second.second;
  int index = 0;
  if (const auto basic = in_basic_terms(expression)) {
    index = compile(*basic, compiled);
  } else {
    Step step{expression.operation(), expression.number()};
    if (!expression.operands().empty()) {
      step.left = compile(expression.operands().front(), compiled);
      step.right = compile(expression.operands().back(), compiled);
    } else if (const auto value = expression.constant()) {
      // A number that is not finite becomes a step that always fails.
      step = std::isfinite(*value) ? Step{.constant = exact_number(*value)}
                                   : Step{Operation::divide, 0, compile(1, compiled), compile(0, compiled)};
    }
    index = static_cast<int>(steps_.size());
    steps_.push_back(step);
  }
  compiled.emplace(expression.identity(), std::pair(expression, index));
  return index;
}

std::optional<std::vector<Series>> ExactProgram::evaluate(const ExactPoint& point, Budget& budget) const {
  budget.spend(cost_of_step * static_cast<double>(steps_.size() + results_.size()));
  Evaluation evaluation(steps_, point, budget);
  for (const Step& step : steps_) {
    auto value = evaluation.value_of(step);
    if (!value) return std::nullopt;
    evaluation.values.push_back(*std::move(value));
  }
  std::vector<Series> results;
  results.reserve(results_.size());
  for (const int result : results_) results.push_back(evaluation.values[result]);
  return results;
}

}  // namespace jetflow::exact
