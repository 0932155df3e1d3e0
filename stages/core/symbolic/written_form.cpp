#include "core/symbolic/written_form.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "core/formulas/operations.hpp"
#include "core/jets/first_symbol.hpp"
#include "core/symbolic/whole_numbers.hpp"

namespace jetflow::symbolic {
namespace {

/// A fraction with larger parts is easier to read as a decimal.
constexpr double largest_written_part = 200;

/// The logarithm in an exponential exp(m·log a).
std::optional<int> logarithm_in(const Atom& atom, const std::vector<Atom>& atoms) {
  if (atom.kind != Atom::Kind::exponential) return std::nullopt;
  for (const auto& [factor, exponent] : atom.inside.begin()->first) {
    if (atoms[factor].kind == Atom::Kind::logarithm && exponent == 1) return factor;
  }
  return std::nullopt;
}

/// The coordinates of a term, the latest first, each as often as it is a factor.
std::vector<int> coordinates_of(const Powers& powers, const std::vector<Atom>& atoms) {
  std::vector<int> all;
  for (const auto& [atom, exponent] : powers) {
    for (const int variable : atoms[atom].variables) {
      if (variable < first_symbol) all.insert(all.end(), exponent > 1 ? 2 : 1, variable);
    }
  }
  std::ranges::sort(all, std::greater());
  return all;
}

Expression written_atom(const Atom& atom, const std::vector<Atom>& atoms) {
  if (atom.kind == Atom::Kind::plain) return atom.formula;
  const Expression inside = written(atom.inside, atoms);
  if (atom.kind == Atom::Kind::sum) {
    // A sum of squares keeps the order of its variables.
    const auto is_square = [](const auto& term) {
      return term.second > 0 && term.first.size() == 1 && term.first.begin()->second == 2;
    };
    std::vector<Expression> terms = summands(inside);
    if (std::ranges::all_of(atom.inside, is_square)) std::ranges::reverse(terms);
    return sum(terms);
  }
  return call(atom.kind == Atom::Kind::logarithm ? "log" : "exp", inside);
}

/// An exponent, over one denominator where that is shorter: 1 for m/(m + 2) + 2/(m + 2).
Expression written_exponent(const Terms& exponent, const std::vector<Atom>& atoms) {
  Expression plain = written(exponent, atoms);
  if (exponent.size() < 2) return plain;
  NormalForm form;
  const Factored parts = form.factored(form.terms(plain));
  const Expression joined = written(parts, form.atoms());
  return joined.length() < plain.length() ? joined : plain;
}

struct Factor {
  Expression formula;
  bool is_below = false;
  std::tuple<bool, bool, int> place;  ///< Constants come first, and variables before functions.
};

Factor placed(const Expression& formula, bool is_below, const Atom& base) {
  const int first = base.variables.empty() ? first_symbol : base.variables.front();
  const Expression& inner = formula.operation() == Operation::power ? formula.operands().front() : formula;
  return {formula, is_below, {first<first_symbol, inner.depth()> 0, first}};
}

/// Takes the exponentials out of `powers`. Those that are powers a^m become one factor for each base, with the base's
/// own power, and the arguments of the others are added to `growth`.
std::vector<Factor> symbolic_powers(Powers& powers, Terms& growth, const std::vector<Atom>& atoms) {
  std::map<int, Terms> exponents;  // By the logarithm of the base.
  for (const auto& [atom, exponent] : Powers(powers)) {
    if (atoms[atom].kind != Atom::Kind::exponential) continue;
    const Powers& inside = atoms[atom].inside.begin()->first;
    const std::optional<int> logarithm = logarithm_in(atoms[atom], atoms);
    add_to(logarithm ? exponents[*logarithm] : growth,
           {{logarithm ? times(inside, {{*logarithm, -1}}) : inside, exponent}});
    powers.erase(atom);
  }
  std::vector<Factor> factors;
  for (auto& [logarithm, exponent] : exponents) {
    const Terms& base = atoms[logarithm].inside;
    for (const auto& factor : base.begin()->first) {
      if (const auto own = powers.extract(factor.first)) add_to(exponent, {{Powers{}, own.mapped()}});
    }
    const bool is_below = std::ranges::all_of(exponent, [](const auto& term) { return term.second < 0; });
    for (auto& term : exponent) term.second *= is_below ? -1 : 1;
    factors.push_back(
        placed(power(written(base, atoms), written_exponent(exponent, atoms)), is_below, atoms[logarithm]));
  }
  return factors;
}

/// |coefficient| · powers · bracket
Expression written_product(double coefficient, Powers powers, const Expression& bracket,
                           const std::vector<Atom>& atoms) {
  Terms growth;
  std::vector<Factor> factors = symbolic_powers(powers, growth, atoms);
  for (const auto& [atom, exponent] : powers) {
    const Expression base = written_atom(atoms[atom], atoms);
    factors.push_back(placed(std::abs(exponent) == 0.5 ? call("sqrt", base) : power(base, std::abs(exponent)),
                             exponent < 0, atoms[atom]));
  }
  std::ranges::stable_sort(factors, {}, &Factor::place);

  const auto fraction = as_whole_numbers({std::abs(coefficient), 1}, largest_written_part);
  Expression above = fraction ? fraction->front() : std::abs(coefficient);
  Expression below = fraction ? fraction->back() : 1;
  for (const auto& [formula, is_below, place] : factors)
    (is_below ? below : above) = (is_below ? below : above) * formula;
  return above * bracket * call("exp", written(growth, atoms)) / below;
}

}  // namespace

Expression written(const Terms& terms, const std::vector<Atom>& atoms) {
  std::vector<std::pair<Powers, double>> ordered(terms.begin(), terms.end());
  std::ranges::stable_sort(ordered, std::greater(),
                           [&](const auto& term) { return coordinates_of(term.first, atoms); });
  // `c − x` reads better than `−x + c`.
  if (ordered.size() == 2 && ordered[0].second < 0 && ordered[1].second > 0) std::swap(ordered[0], ordered[1]);
  std::vector<Expression> parts;
  for (const auto& [powers, coefficient] : ordered) {
    const Expression size = written_product(coefficient, powers, 1, atoms);
    parts.push_back(coefficient < 0 ? -size : size);
  }
  return sum(parts);
}

Expression written(const Factored& form, const std::vector<Atom>& atoms) {
  if (form.rest.empty()) return 0;
  if (form.rest.size() == 1)
    return written(Terms{{times(form.common, form.rest.begin()->first), form.rest.begin()->second}}, atoms);
  std::vector<double> coefficients;
  for (const auto& term : form.rest) coefficients.push_back(term.second);
  const auto whole = as_whole_numbers(coefficients, largest_written_part);
  const double unit = whole ? coefficients.front() / whole->front() : 1;
  Terms bracket;
  add_to(bracket, form.rest, 1 / unit);
  return written_product(unit, form.common, written(bracket, atoms), atoms);
}

std::optional<int> base_of(const Atom& atom, const std::vector<Atom>& atoms) {
  const std::optional<int> logarithm = logarithm_in(atom, atoms);
  if (!logarithm) return std::nullopt;
  const Powers& base = atoms[*logarithm].inside.begin()->first;
  return base.empty() ? std::nullopt : std::optional(base.begin()->first);
}

}  // namespace jetflow::symbolic
