#include "core/symbolic/integral.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/formulas/derivative.hpp"
#include "core/formulas/operations.hpp"

namespace jetflow::symbolic {
namespace {

/// How often integration by parts may be nested: the highest power of x in x^k·sin x.
constexpr int most_integrations_by_parts = 4;

class Integrator {
 public:
  Integrator(int variable, Simplifier& simplify) : variable_(variable), simplify_(&simplify) {}

  std::optional<Expression> of_sum(const Expression& integrand, int depth) const {
    const std::vector<Simplifier::Share> shares = simplify_->collected(integrand, variable_);
    Expression total;
    for (const auto& [part, coefficient] : shares) {
      const std::optional<Expression> one = of_product(part, depth);
      if (!one) return shares.size() > 1 ? by_substitution((*simplify_)(integrand)) : std::nullopt;
      total = total + coefficient * *one;
    }
    return (*simplify_)(total);
  }

 private:
  std::optional<Expression> of_product(const Expression& product, int depth) const {
    if (product.constant()) return product * Expression::variable(variable_);
    if (auto direct = by_substitution(product)) return direct;
    if (depth == 0) return std::nullopt;
    if (const auto lower = divided_once(product)) return of_sum(*lower, depth - 1);
    // ∫a·b = a·B − ∫a'·B, for a factor a that differentiation makes simpler.
    for (const Expression& a : simplify_->factors(product)) {
      if (!gets_simpler(a)) continue;
      const std::optional<Expression> other = of_sum(product / a, depth - 1);
      const auto rest = other ? of_sum(derivative(a, variable_) * *other, depth - 1) : std::nullopt;
      if (other && rest) return a * *other - *rest;
    }
    return std::nullopt;
  }

  /// The k of a factor x^k, and otherwise 0.
  static double degree_of(const Expression& factor) {
    if (factor.operation() == Operation::variable) return 1;
    const bool is_power = factor.operation() == Operation::power && factor.operands().front().depth() == 0;
    return is_power ? factor.operands().back().constant().value_or(0) : 0;
  }

  /// One step of long division, where the product is x^k/g and g has a degree of at most k.
  std::optional<Expression> divided_once(const Expression& product) const {
    if (product.operation() != Operation::divide) return std::nullopt;
    const Expression& above = product.operands().front();
    const Expression& below = product.operands().back();
    const std::vector<Simplifier::Share> shares = simplify_->collected(below, variable_);
    const auto& [leader, size] = shares.back();
    if (shares.size() < 2 || degree_of(leader) == 0 || degree_of(leader) > degree_of(above)) return std::nullopt;
    const Expression quotient = above / (size * leader);
    return quotient + (*simplify_)(above - quotient * below) / below;
  }

  static bool gets_simpler(const Expression& factor) {
    if (factor.operation() == Operation::power) {
      const double exponent = factor.operands().back().constant().value_or(0);
      return exponent > 0 && exponent == std::round(exponent) && gets_simpler(factor.operands().front());
    }
    return factor.operation() == Operation::variable ||
           (factor.operation() == Operation::call && elementary_functions()[factor.number()].name == "log");
  }

  /// Two values tell this of most formulas, for much less work than their normal form.
  bool varies(const Expression& formula) const {
    const std::vector<int> used = variables_in(formula);
    std::vector<Expression> point(std::max(variable_, used.empty() ? 0 : used.back()) + 1, Expression(0));
    for (const int other : used) point[other] = 1.5 + std::sin(other);
    const auto value_at = [&](double x) {
      point[variable_] = x;
      return substitute(formula, point).constant().value_or(0);
    };
    return std::abs(value_at(0.37) / value_at(0.71) - 1) > 1e-6;
  }

  /// Tries the functions that such an integrand is the derivative of, up to a constant factor.
  std::optional<Expression> by_substitution(const Expression& integrand) const {
    std::vector<Expression> guesses{integrand, derivative(integrand, variable_)};
    add_guesses(integrand, integrand, guesses);
    for (const Expression& guess : guesses) {
      const Expression ratio = integrand / derivative(guess, variable_);
      if (varies(ratio)) continue;
      try {
        const Expression factor = (*simplify_)(ratio);
        if (!holds(factor, variable_)) return (*simplify_)(factor * guess);
      } catch (const NoNormalForm&) {
        continue;  // The guess is a constant.
      }
    }
    return std::nullopt;
  }

  /// For each part g: log g, integrand·g/g' for a power of g, integrand/g' for its exponential, the integrals of 1/cos²
  /// and 1/sin², and those of 1/(x·g) for a linear g and of 1/g for g = a + b·x².
  void add_guesses(const Expression& integrand, const Expression& part, std::vector<Expression>& guesses) const {
    if (!holds(part, variable_)) return;
    for (const Expression& operand : part.operands()) add_guesses(integrand, operand, guesses);
    const Expression x = Expression::variable(variable_);
    const Expression slope = derivative(part, variable_);
    guesses.insert(guesses.end(), {call("log", part), integrand * part / slope, integrand / slope});
    if (part.operation() == Operation::call) {
      const Expression tangent = call("sin", part.operands().front()) / call("cos", part.operands().front());
      guesses.insert(guesses.end(), {tangent, 1 / tangent});
    }
    const std::vector<Simplifier::Share> shares = simplify_->collected(part, variable_);
    if (shares.size() != 2 || !shares[0].part.constant()) return;
    const Expression ratio = shares[1].coefficient / shares[0].coefficient;
    const Expression root = call("sqrt", -ratio);
    guesses.insert(guesses.end(), {call("log", x / (1 + ratio * x)), call("atan", call("sqrt", ratio) * x),
                                   call("log", (1 + root * x) / (1 - root * x))});
  }

  int variable_;
  Simplifier* simplify_;
};

}  // namespace

std::optional<Expression> integral(const Expression& integrand, int variable, Simplifier& simplify) {
  return Integrator(variable, simplify).of_sum(integrand, most_integrations_by_parts);
}

}  // namespace jetflow::symbolic
