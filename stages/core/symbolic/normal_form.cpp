#include "core/symbolic/normal_form.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/formulas/operations.hpp"
#include "core/symbolic/whole_numbers.hpp"
#include "core/symbolic/written_form.hpp"

namespace jetflow::symbolic {
namespace {

/// Of two terms each: about a quarter of a second.
constexpr std::size_t most_products = 200'000;

/// A higher power of a sum stays as it is.
constexpr double highest_multiplied_power = 12;

bool is_whole(double number) { return number == std::round(number); }

Terms number_terms(double value) {
  if (!std::isfinite(value)) throw NoNormalForm();
  return value == 0 ? Terms{} : Terms{{Powers{}, value}};
}

Terms single(int atom) { return {{Powers{{atom, 1}}, 1}}; }

Terms scaled(const Terms& terms, double factor) {
  Terms result;
  add_to(result, terms, factor);
  return result;
}

std::string key_of(const Terms& terms) {
  std::string key;
  for (const auto& [powers, coefficient] : terms) {
    key += fmt::format("{:+.12g}", coefficient);
    for (const auto& [atom, exponent] : powers) key += fmt::format(" {}^{:.12g}", atom, exponent);
  }
  return key;
}

/// The number that a sum is divided by before it becomes a denominator, so that its multiples become the same one.
double unit_of(const Terms& sum) {
  constexpr double largest_coefficient = 100;
  std::vector<double> coefficients;
  for (const auto& term : sum) coefficients.push_back(term.second);
  const auto whole = as_whole_numbers(coefficients, largest_coefficient);
  return coefficients.back() / (whole ? std::abs(whole->back()) : 1);
}

}  // namespace

Terms NormalForm::terms(const Expression& expression) {
  if (const auto known = known_.find(expression.identity()); known != known_.end()) return known->second.second;
  Terms result = by_rule(expression);
  known_.emplace(expression.identity(), std::pair(expression, result));
  return result;
}

Terms NormalForm::by_rule(const Expression& expression) {
  if (const auto value = expression.constant()) return number_terms(*value);
  if (expression.operands().empty()) return plain(expression, std::to_string(expression.number()));
  const Expression& a = expression.operands().front();
  const Expression& b = expression.operands().back();
  // Atoms are numbered as they come, so the order of evaluation must not be left to the compiler.
  Terms first = terms(a);
  switch (expression.operation()) {
    case Operation::negate:
      return scaled(first, -1);
    case Operation::add:
    case Operation::subtract:
      add_to(first, terms(b), expression.operation() == Operation::add ? 1 : -1);
      return first;
    case Operation::multiply:
      return product(first, terms(b));
    case Operation::divide:
      return product(first, whole_power(b, -1));
    case Operation::power: {
      const Terms exponent = terms(b);
      if (exponent.empty()) return number_terms(1);
      if (!exponent.rbegin()->first.empty())
        return first.empty() ? first : exponential(product(exponent, logarithm(first)));
      const double number = snapped(exponent.begin()->second);
      return is_whole(number) ? whole_power(a, number) : raised(first, number);
    }
    case Operation::call:
      return of_call(expression);
    case Operation::atan2:
      return of_angle(expression);
    default:
      throw NoNormalForm();
  }
}

Terms NormalForm::of_call(const Expression& expression) {
  const std::string_view name = elementary_functions()[expression.number()].name;
  const Expression& argument = expression.operands().front();
  const Terms inside = terms(argument);
  if (name == "sqrt") return raised(inside, 0.5);
  if (name == "exp") return exponential(inside);
  if (name == "log") return logarithm(inside);
  const Expression tidy = written(inside, atoms_);
  if (tidy.constant()) return terms(Expression::call(expression.number(), tidy));
  if (name == "sin" || name == "cos") {
    if (inside.rbegin()->second < 0) return scaled(terms(call(name, -tidy)), name == "sin" ? -1 : 1);
    if (tidy.operation() == Operation::atan2) {
      const Expression& y = tidy.operands().front();
      const Expression& x = tidy.operands().back();
      return terms((name == "sin" ? y : x) / call("sqrt", x * x + y * y));
    }
  }
  return plain(Expression::call(expression.number(), tidy), fmt::format("{}({})", name, key_of(inside)));
}

Terms NormalForm::of_angle(const Expression& expression) {
  const Terms y = terms(expression.operands().front());
  const Terms x = terms(expression.operands().back());
  const auto is_positive = [&](const auto& factor) { return atoms_[factor.first].is_positive; };
  if (y.empty() && x.size() == 1 && x.begin()->second > 0 && std::ranges::all_of(x.begin()->first, is_positive))
    return {};
  const Expression tidy = Expression::binary(Operation::atan2, written(y, atoms_), written(x, atoms_));
  return tidy.constant() ? terms(tidy) : plain(tidy, fmt::format("atan2({}, {})", key_of(y), key_of(x)));
}

/// The factors of a denominator are inverted one by one, since their product could not be taken apart again.
Terms NormalForm::whole_power(const Expression& base, double exponent) {
  const Operation operation = base.operation();
  if (exponent < 0 && (operation == Operation::multiply || operation == Operation::divide)) {
    const Terms first = whole_power(base.operands().front(), exponent);
    return product(first, whole_power(base.operands().back(), operation == Operation::divide ? -exponent : exponent));
  }
  if (operation == Operation::power) {
    if (const auto own = base.operands().back().constant(); own && is_whole(*own))
      return whole_power(base.operands().front(), *own * exponent);
  }
  return raised(terms(base), exponent);
}

Terms NormalForm::raised(const Terms& base, double exponent) {
  if (base.empty()) return number_terms(std::pow(0, exponent));
  if (!is_whole(exponent)) {
    const auto [number, powers] = positive_factors(base);
    return settled(times({}, powers, exponent), std::pow(number, exponent));
  }
  if (base.size() == 1)
    return settled(times({}, base.begin()->first, exponent), std::pow(base.begin()->second, exponent));
  if (exponent < 0) return raised(inverse(base), -exponent);
  if (exponent > highest_multiplied_power) return {{Powers{{atom_of(Atom::Kind::sum, base), exponent}}, 1}};
  return exponent == 1 ? base : product(raised(base, exponent - 1), base);
}

Terms NormalForm::inverse(const Terms& sum) {
  auto [powers, rest] = factored(sum);
  if (rest.empty()) throw NoNormalForm();
  for (int atom = 0; atom < std::ssize(atoms_); ++atom) {
    const Terms& divisor = atoms_[atom].inside;
    if (atoms_[atom].kind != Atom::Kind::sum || divisor.size() < 2 || !common_powers(divisor).empty()) continue;
    while (auto quotient = exact_quotient(rest, divisor)) {
      rest = *std::move(quotient);
      powers = times(powers, {{atom, 1}});
    }
  }
  const double unit = unit_of(rest);
  powers = times(
      powers, rest.size() == 1 ? rest.begin()->first : Powers{{atom_of(Atom::Kind::sum, scaled(rest, 1 / unit)), 1}});
  return settled(times({}, powers, -1), 1 / unit);
}

Terms NormalForm::logarithm(const Terms& argument) {
  if (argument.empty()) throw NoNormalForm();
  const auto [number, powers] = positive_factors(argument);
  // The logarithm of a number is an atom too, so that 2^m can be written as such again.
  Terms total = number == 1 ? Terms{} : single(atom_of(Atom::Kind::logarithm, number_terms(number)));
  for (const auto& [atom, exponent] : powers) {
    const bool is_exponential = atoms_[atom].kind == Atom::Kind::exponential;
    add_to(total, is_exponential ? atoms_[atom].inside : single(atom_of(Atom::Kind::logarithm, single(atom))),
           exponent);
  }
  return total;
}

Terms NormalForm::exponential(const Terms& argument) {
  Terms total = number_terms(1);
  for (const auto& [powers, coefficient] : argument) {
    const bool is_logarithm = powers.size() == 1 && powers.begin()->second == 1 &&
                              atoms_[powers.begin()->first].kind == Atom::Kind::logarithm;
    if (is_logarithm) {
      const auto [base, number] = *atoms_[powers.begin()->first].inside.begin();
      total = product(total, settled(times({}, base, coefficient), std::pow(number, coefficient)));
    } else {
      total = product(total, {{Powers{{atom_of(Atom::Kind::exponential, {{powers, 1}}), coefficient}}, 1}});
    }
  }
  return total;
}

Terms NormalForm::product(const Terms& a, const Terms& b) {
  products_ += a.size() * b.size();
  if (products_ > most_products) throw NoNormalForm();
  Terms total;
  for (const auto& [left, x] : a) {
    for (const auto& [right, y] : b) add_to(total, settled(times(left, right), x * y));
  }
  return total;
}

Terms NormalForm::settled(Powers powers, double coefficient) {
  if (!std::isfinite(coefficient) || coefficient == 0) throw NoNormalForm();
  const auto open = std::ranges::find_if(powers, [&](const auto& factor) {
    const auto& [atom, exponent] = factor;
    return atoms_[atom].kind == Atom::Kind::sum && is_whole(exponent) &&
           (atoms_[atom].inside.size() == 1 || (exponent > 0 && exponent <= highest_multiplied_power));
  });
  if (open == powers.end()) return {{std::move(powers), coefficient}};
  const Terms expansion = raised(Terms(atoms_[open->first].inside), open->second);
  powers.erase(open);
  return product({{std::move(powers), coefficient}}, expansion);
}

std::pair<double, Powers> NormalForm::positive_factors(const Terms& base) {
  if (base.size() > 1) return {1, {{atom_of(Atom::Kind::sum, base), 1}}};
  const auto& [powers, coefficient] = *base.begin();
  Powers known;
  Powers others;
  for (const auto& [atom, exponent] : powers)
    (atoms_[atom].is_positive || !is_whole(exponent) ? known : others).emplace(atom, exponent);
  if (others.empty() && coefficient < 0) throw NoNormalForm();
  if (coefficient > 0 && others.size() == 1 && !is_whole(others.begin()->second / 2)) {
    known.merge(others);
  } else if (!others.empty()) {
    known.emplace(atom_of(Atom::Kind::sum, {{others, std::copysign(1.0, coefficient)}}), 1);
  }
  return {std::abs(coefficient), known};
}

Terms NormalForm::without_unit_circles(Terms sum) const {
  for (const auto& [key, sine] : numbers_) {
    const auto cosine = key.starts_with("sin(") ? numbers_.find("cos" + key.substr(3)) : numbers_.end();
    if (cosine == numbers_.end()) continue;
    for (const auto& [powers, coefficient] : Terms(sum)) {
      if (!powers.contains(sine) || powers.at(sine) < 2 || !sum.contains(powers)) continue;
      const Powers rest = times(powers, {{sine, -2}});
      const Powers partner = times(rest, {{cosine->second, 2}});
      const double size = sum.at(powers);
      if ((sum.contains(partner) && sum.at(partner) == size) || (sum.contains(rest) && sum.at(rest) == -size))
        add_to(sum, {{powers, -1}, {partner, -1}, {rest, 1}}, size);
    }
  }
  return sum;
}

Factored NormalForm::factored(const Terms& sum) {
  Factored result{{}, without_unit_circles(sum)};
  // Multiplying out a former denominator may bring new common factors.
  for (Powers common = common_powers(result.rest); !common.empty(); common = common_powers(result.rest)) {
    result.common = times(result.common, common);
    result.rest = without_unit_circles(product(result.rest, {{times({}, common, -1), 1}}));
  }
  for (auto [atom, exponent] : Powers(result.common)) {
    const Terms& divisor = atoms_[atom].inside;
    if (atoms_[atom].kind != Atom::Kind::sum || divisor.size() < 2 || !common_powers(divisor).empty()) continue;
    for (; exponent < 0 && !result.rest.empty(); ++exponent) {
      auto quotient = exact_quotient(result.rest, divisor);
      if (!quotient) break;
      result = {times(result.common, {{atom, 1}}), *std::move(quotient)};
    }
  }
  return result;
}

int NormalForm::atom_of(Atom::Kind kind, const Terms& inside) {
  const auto [place, is_new] =
      numbers_.emplace(fmt::format("{}[{}]", static_cast<int>(kind), key_of(inside)), atoms_.size());
  if (!is_new) return place->second;
  std::set<int> variables;
  for (const auto& term : inside) {
    for (const auto& factor : term.first)
      variables.insert(atoms_[factor.first].variables.begin(), atoms_[factor.first].variables.end());
  }
  atoms_.push_back({kind, inside, 0, {variables.begin(), variables.end()}, kind == Atom::Kind::exponential});
  return place->second;
}

Terms NormalForm::plain(const Expression& formula, const std::string& key) {
  const auto [place, is_new] = numbers_.emplace(key, atoms_.size());
  const bool is_positive = formula.operands().empty() && std::ranges::count(positive_, formula.number()) > 0;
  if (is_new) atoms_.push_back({Atom::Kind::plain, {}, formula, variables_in(formula), is_positive});
  return single(place->second);
}

}  // namespace jetflow::symbolic
