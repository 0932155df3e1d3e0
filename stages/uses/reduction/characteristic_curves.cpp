#include "uses/reduction/characteristic_curves.hpp"

#include <algorithm>

#include "core/formulas/derivative.hpp"
#include "core/formulas/operations.hpp"
#include "core/symbolic/integral.hpp"
#include "core/symbolic/solve.hpp"
#include "equation/typed/equation_system.hpp"

namespace jetflow::reduction {
namespace {

using symbolic::holds;
using symbolic::replaced;

/// The motion (x + iy)' = (growth + i·turn)(x + iy), where x and y are two variables less their centre.
struct Spiral {
  Expression growth;
  Expression turn;
  Expression x;
  Expression y;
};

/// With n variables, variable n + k is the constant of integration that replaces variable k, and 2n is the parameter.
class CharacteristicCurves {
 public:
  explicit CharacteristicCurves(const VectorField& field)
      : field_(field), count_(static_cast<int>(field.size())), invariants_(count_), values_(count_) {
    for (int k = 0; k < count_; ++k) {
      if (field[k].constant() == 0.0) record(k, Expression::variable(k), constant(k));
    }
  }

  bool lead_by(int variable) {
    if (invariants_[variable]) return false;
    leader_ = variable;
    parameter_formula_ = Expression::variable(variable);
    values_[variable] = Expression::variable(parameter());
    rate_ = field_[variable];
    return true;
  }

  bool lead_by_angle(int first, int second) {
    const std::optional<Spiral> motion = spiral(on_curve(field_[first]), on_curve(field_[second]), first, second);
    if (!motion) return false;
    const auto& [growth, turn, x, y] = *motion;
    const Expression angle = Expression::variable(parameter());
    const Expression stretch = call("exp", growth / turn * angle);
    leader_ = second;
    parameter_formula_ = in_variables(Expression::binary(Operation::atan2, y, x));
    rate_ = turn;
    record(first, call("sqrt", x * x + y * y) / stretch,
           Expression::variable(first) - x + constant(first) * stretch * call("cos", angle));
    values_[second] = simplify_(Expression::variable(second) - y + constant(first) * stretch * call("sin", angle));
    return true;
  }

  std::optional<Straightening> solve() {
    while (solve_next()) {
    }
    Straightening result;
    for (int k = 0; k < count_; ++k) {
      if (k == leader_) continue;
      const std::optional<Expression>& invariant = invariants_[k];
      if (!invariant) return std::nullopt;
      result.invariants.push_back(*invariant);
    }
    const Expression slowness = simplify_(1 / on_curve(rate_));
    if (!is_closed(slowness, {})) return result;
    const bool holds_constant = std::ranges::any_of(variables_in(slowness), [&](int k) { return k < parameter(); });
    if (const std::optional<Expression> time = integrated(slowness)) {
      result.canonical = Canonical{in_variables(*time)};
    } else if (!holds_constant && parameter_formula_.operation() == Operation::variable) {
      result.canonical = Canonical{in_variables(slowness), leader_};
    }
    return result;
  }

 private:
  int parameter() const { return 2 * count_; }
  Expression constant(int variable) const { return Expression::variable(count_ + variable); }
  bool is_open(int variable) const { return variable != leader_ && !invariants_[variable]; }
  Expression slope(int variable) { return simplify_(on_curve(field_[variable] / rate_)); }
  std::optional<Expression> integrated(const Expression& f) { return symbolic::integral(f, parameter(), simplify_); }

  /// Whether the formula holds no variable but the `allowed` ones.
  bool is_closed(const Expression& formula, const std::vector<int>& allowed) const {
    return std::ranges::all_of(variables_in(formula),
                               [&](int k) { return k >= count_ || std::ranges::count(allowed, k) > 0; });
  }

  /// In the parameter and the constants, as far as the variables are known.
  Expression on_curve(Expression formula) const {
    for (int k = 0; k < count_; ++k) {
      if (const std::optional<Expression>& value = values_[k]) formula = replaced(formula, k, *value);
    }
    return formula;
  }

  Expression in_variables(Expression formula) {
    formula = replaced(formula, parameter(), parameter_formula_);
    for (int k = 0; k < count_; ++k) {
      if (const std::optional<Expression>& invariant = invariants_[k])
        formula = replaced(formula, count_ + k, *invariant);
    }
    return simplify_(formula);
  }

  void record(int variable, const Expression& invariant, const std::optional<Expression>& value) {
    invariants_[variable] = in_variables(invariant);
    if (value) values_[variable] = simplify_(*value);
  }

  bool solve_next() {
    for (int k = 0; k < count_; ++k) {
      if (!is_open(k)) continue;
      const Expression rate = slope(k);
      if (is_closed(rate, {k}) && (solve_linear(k, rate) || solve_separable(k, rate))) return true;
      for (int partner = k + 1; partner < count_; ++partner) {
        if (is_open(partner) && holds(rate, partner) && solve_pair(k, partner)) return true;
      }
    }
    return false;
  }

  /// Linear in z itself, in log z, or as Bernoulli's equation is in 1/z.
  bool solve_linear(int variable, const Expression& rate) {
    const Expression z = Expression::variable(variable);
    return solve_linear_in(variable, rate, z, z) || solve_linear_in(variable, rate, 1 / z, 1 / z) ||
           solve_linear_in(variable, rate, call("log", z), call("exp", z));
  }

  /// w' = a·w + b for a function w of the variable, with the integrating factor exp(−∫a).
  bool solve_linear_in(int variable, const Expression& rate, const Expression& w, const Expression& inverse) {
    const Expression own = simplify_(replaced(derivative(w, variable) * rate, variable, inverse));
    const Expression a = simplify_(derivative(own, variable));
    const Expression b = simplify_(own - a * Expression::variable(variable));
    const auto growth = holds(a, variable) || holds(b, variable) ? std::nullopt : integrated(a);
    if (!growth) return false;
    const Expression factor = call("exp", -*growth);
    const std::optional<Expression> shift = integrated(factor * b);
    if (!shift) return false;
    record(variable, factor * w - *shift, replaced(inverse, variable, (constant(variable) + *shift) / factor));
    return true;
  }

  /// z' = g(p)·h(z)
  bool solve_separable(int variable, const Expression& rate) {
    Expression g = 1;
    Expression h = 1;
    for (const Expression& factor : simplify_.factors(rate)) {
      if (holds(factor, variable) && holds(factor, parameter())) return false;
      Expression& side = holds(factor, variable) ? h : g;
      side = side * factor;
    }
    const std::optional<Expression> left = symbolic::integral(1 / h, variable, simplify_);
    const std::optional<Expression> right = integrated(g);
    if (!left || !right) return false;
    const Expression invariant = (*left - *right) / split_coefficient(*left).first;
    record(variable, invariant, symbolic::isolated(invariant - constant(variable), variable, simplify_));
    return true;
  }

  bool solve_pair(int first, int second) {
    const Expression first_rate = slope(first);
    const std::optional<Spiral> motion = spiral(first_rate, slope(second), first, second);
    if (!motion || holds(motion->x, parameter()) || holds(motion->y, parameter())) return false;
    const std::optional<Expression> growth = integrated(motion->growth);
    const std::optional<Expression> angle = integrated(motion->turn);
    if (!growth || !angle) return false;
    const Expression cosine = call("cos", *angle);
    const Expression sine = call("sin", *angle);
    const Expression size = call("exp", *growth);
    const Expression& x = motion->x;
    const Expression& y = motion->y;
    record(first, (x * cosine + y * sine) / size,
           Expression::variable(first) - x + size * (constant(first) * cosine - constant(second) * sine));
    record(second, (y * cosine - x * sine) / size,
           Expression::variable(second) - y + size * (constant(first) * sine + constant(second) * cosine));
    return true;
  }

  std::optional<Spiral> spiral(const Expression& f, const Expression& g, int first, int second) {
    const Expression a = simplify_(derivative(f, first));
    const Expression b = simplify_(derivative(g, first));
    const auto is_zero = [&](const Expression& formula) { return simplify_(formula).constant() == 0.0; };
    if (is_zero(b) || !is_closed(a, {}) || !is_closed(b, {}) || !is_zero(derivative(g, second) - a) ||
        !is_zero(derivative(f, second) + b) || !is_closed(f, {first, second}) || !is_closed(g, {first, second}))
      return std::nullopt;
    const Expression square = a * a + b * b;
    const Expression x = simplify_((a * f + b * g) / square);
    return Spiral{a, b, x, simplify_((a * g - b * f) / square)};
  }

  VectorField field_;
  int count_;
  std::vector<std::optional<Expression>> invariants_;  ///< In the variables.
  std::vector<std::optional<Expression>> values_;      ///< In the parameter and the constants.
  int leader_ = -1;
  Expression parameter_formula_;
  Expression rate_;  ///< X(p)
  symbolic::Simplifier simplify_;
};

}  // namespace

std::optional<Straightening> straightened_along(const VectorField& field, int variable) {
  try {
    CharacteristicCurves curves(field);
    return curves.lead_by(variable) ? curves.solve() : std::nullopt;
  } catch (const symbolic::NoNormalForm&) {
    return std::nullopt;
  }
}

std::optional<Straightening> straightened_around(const VectorField& field, int first, int second) {
  try {
    CharacteristicCurves curves(field);
    return curves.lead_by_angle(first, second) ? curves.solve() : std::nullopt;
  } catch (const symbolic::NoNormalForm&) {
    return std::nullopt;
  }
}

}  // namespace jetflow::reduction
