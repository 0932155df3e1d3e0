#include "core/symbolic/simplifier.hpp"

#include <algorithm>
#include <map>

#include "core/symbolic/whole_numbers.hpp"
#include "core/symbolic/written_form.hpp"

namespace jetflow::symbolic {

bool holds(const Expression& expression, int variable) {
  return std::ranges::binary_search(variables_in(expression), variable);
}

Expression replaced(const Expression& expression, int variable, const Expression& value) {
  const std::vector<int> used = variables_in(expression);
  std::vector<Expression> values(used.empty() ? 0 : used.back() + 1, value);
  for (const int other : used) {
    if (other != variable) values[other] = Expression::variable(other);
  }
  return substitute(expression, values);
}

Expression Simplifier::operator()(const Expression& expression) {
  const Terms terms = form_.terms(expression);
  const Factored parts = form_.factored(terms);
  const Terms cancelled = form_.product(parts.rest, {{parts.common, 1}});
  const std::vector<Atom>& atoms = form_.atoms();
  return std::ranges::min({written(terms, atoms), written(cancelled, atoms), written(parts, atoms)}, {},
                          &Expression::length);
}

std::vector<Simplifier::Share> Simplifier::collected(const Expression& expression, int variable) {
  std::map<Powers, Terms> groups;
  for (const auto& [powers, coefficient] : form_.terms(expression)) {
    Powers part = powers;
    std::erase_if(part, [&](const auto& factor) {
      return !std::ranges::binary_search(form_.atoms()[factor.first].variables, variable);
    });
    groups[part].emplace(times(powers, part, -1), coefficient);
  }
  std::vector<Share> shares;
  for (const auto& [part, coefficient] : groups) {
    // A coefficient may prove to be zero only over its common denominator.
    const Expression tidy = (*this)(written(coefficient, form_.atoms()));
    if (tidy.constant() != 0.0) shares.push_back({written(Terms{{part, 1}}, form_.atoms()), tidy});
  }
  return shares;
}

std::vector<Expression> Simplifier::factors(const Expression& expression) {
  const auto [common, rest] = form_.factored(form_.terms(expression));
  std::vector<Expression> all;
  for (const auto& factor : common) all.push_back(written(Terms{{Powers{factor}, 1}}, form_.atoms()));
  all.push_back(written(rest, form_.atoms()));
  return all;
}

Expression Simplifier::left_side(const Expression& expression, const std::vector<int>& free) {
  constexpr double largest_coefficient = 1000;
  Factored parts = form_.factored(form_.terms(expression));
  if (parts.rest.empty()) return 0;
  const std::vector<Atom> atoms = form_.atoms();
  const auto is_free = [&](const Atom& atom) {
    return std::ranges::all_of(atom.variables, [&](int variable) { return std::ranges::count(free, variable) > 0; });
  };
  // Clearing the 1/u of u^(m − 1) would only add the factor u.
  const auto is_base = [&](int number) {
    return std::ranges::any_of(atoms, [&](const Atom& atom) { return base_of(atom, atoms) == number; });
  };
  std::erase_if(parts.common, [&](const auto& factor) {
    const Atom& atom = atoms[factor.first];
    if (atom.kind == Atom::Kind::exponential) return factor.second > 0 || !base_of(atom, atoms) || is_free(atom);
    return is_free(atom) || (factor.second < 0 && !is_base(factor.first));
  });
  for (const Atom& atom : atoms) {
    if (atom.kind != Atom::Kind::sum || atom.inside.size() < 2 || !is_free(atom)) continue;
    if (!common_powers(atom.inside).empty()) continue;
    while (auto quotient = exact_quotient(parts.rest, atom.inside)) parts.rest = *std::move(quotient);
  }

  Terms terms = form_.product(parts.rest, {{parts.common, 1}});
  std::vector<double> coefficients;
  for (const auto& term : terms) coefficients.push_back(term.second);
  const std::vector<double> tidy = as_whole_numbers(coefficients, largest_coefficient).value_or(coefficients);
  for (std::size_t k = 0; auto& term : terms) term.second = tidy[k++];

  std::vector<Expression> ordered = summands(written(terms, form_.atoms()));
  const bool is_negative =
      ordered.front().operation() == Operation::negate || ordered.front().constant().value_or(0) < 0;
  for (Expression& term : ordered) term = is_negative ? -term : term;
  return sum(ordered);
}

}  // namespace jetflow::symbolic
