#include "core/formulas/expand.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <string>
#include <vector>

namespace jetflow {
namespace {

/// A product with more terms than this is left as it is.
constexpr std::size_t most_expanded_terms = 2000;
constexpr double highest_expanded_power = 12;

/// A sum this much smaller than its parts is their round-off.
constexpr double cancellation = 1e-13;

class Expander {
 public:
  using Powers = std::map<std::string, double>;  ///< The exponent of each atom.
  using Terms = std::map<Powers, double>;

  Terms terms(const Expression& expression) {
    const std::vector<Expression>& operands = expression.operands();
    switch (expression.operation()) {
      case Operation::constant:
        return added({}, {{Powers{}, expression.constant().value_or(0)}}, 1);
      case Operation::negate:
        return added({}, terms(operands[0]), -1);
      case Operation::add:
        return added(terms(operands[0]), terms(operands[1]), 1);
      case Operation::subtract:
        return added(terms(operands[0]), terms(operands[1]), -1);
      case Operation::multiply:
        return product(terms(operands[0]), terms(operands[1]));
      case Operation::divide:
        return product(terms(operands[0]), raised(terms(operands[1]), -1));
      case Operation::power:
        if (const auto exponent = operands[1].constant()) return raised(terms(operands[0]), *exponent);
        return atom(expression, 1);
      default:
        return atom(expression, 1);
    }
  }

  Expression written(const Terms& all) const {
    std::vector<Expression> parts;
    for (const auto& [powers, coefficient] : all) {
      Expression above = std::abs(coefficient);
      Expression below = 1;
      for (const auto& [key, exponent] : powers) {
        Expression& side = exponent > 0 ? above : below;
        side = side * power(atoms_.at(key), std::abs(exponent));
      }
      parts.push_back(coefficient < 0 ? -(above / below) : above / below);
    }
    return sum(parts);
  }

 private:
  static std::string key_of(const Expression& expression) {
    std::string key = fmt::format("{} {:04} {}(", static_cast<int>(expression.operation()), expression.number(),
                                  expression.constant().value_or(0));
    for (const Expression& operand : expression.operands()) key += key_of(operand);
    return key + ')';
  }

  Terms atom(const Expression& expression, double exponent) {
    const std::string& key = atoms_.emplace(key_of(expression), expression).first->first;
    return {{Powers{{key, exponent}}, 1}};
  }

  static Terms added(Terms total, const Terms& more, double factor) {
    for (const auto& [powers, coefficient] : more) {
      const double value = total[powers] += factor * coefficient;
      if (std::abs(value) <= cancellation * std::abs(coefficient)) total.erase(powers);
    }
    return total;
  }

  Terms product(const Terms& a, const Terms& b) {
    if (a.size() * b.size() > most_expanded_terms) return atom(written(a) * written(b), 1);
    Terms total;
    for (const auto& [left, x] : a) {
      for (const auto& [right, y] : b) {
        Powers powers = left;
        for (const auto& [key, exponent] : right) {
          powers[key] += exponent;
          if (std::abs(powers[key]) <= cancellation) powers.erase(key);
        }
        total = added(std::move(total), {{powers, x * y}}, 1);
      }
    }
    return total;
  }

  Terms raised(const Terms& base, double exponent) {
    const bool is_whole = exponent == std::round(exponent);
    if (is_whole && base.size() == 1) {
      Powers powers = base.begin()->first;
      for (auto& entry : powers) entry.second *= exponent;
      return {{powers, std::pow(base.begin()->second, exponent)}};
    }
    if (!is_whole || exponent < 1 || exponent > highest_expanded_power) return atom(written(base), exponent);
    return exponent == 1 ? base : product(raised(base, exponent - 1), base);
  }

  std::map<std::string, Expression> atoms_;
};

}  // namespace

Expression expanded(const Expression& expression) {
  Expander expander;
  return expander.written(expander.terms(expression));
}

}  // namespace jetflow
