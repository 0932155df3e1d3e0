#include "symmetry/whole/field_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/formulas/typeset.hpp"

namespace jetflow::exact {
namespace {

std::string joined(const std::string& a, std::string_view joint, const std::string& b) {
  return a.empty() || b.empty() ? a + b : fmt::format("{}{}{}", a, joint, b);
}

bool are_alike(const FieldTerm& a, const FieldTerm& b) {
  return a.direction == b.direction && a.derivative == b.derivative && a.function.identity() == b.function.identity();
}

}  // namespace

std::string exact_text(double number) {
  const auto ratio = exact_number(number).ratio;
  if (!ratio || ratio->denominator == 1 || 1000 % ratio->denominator == 0) return fmt::format("{:.12g}", number);
  return fmt::format("{}/{}", ratio->numerator, ratio->denominator);
}

std::string field_text(const SymbolicField& field, const EquationSystem& system, const std::string& letter) {
  const std::vector<std::string> names = system.symbols.names(system.space.with_order(0));
  const auto shown = [&](const Expression& factor) { return typeset_factor(factor, names, Notation::display); };
  std::vector<Multiple> multiples;
  for (auto first = field.terms.begin(); first != field.terms.end();) {
    const FieldTerm& term = first->term;
    std::string factor = shown(term.function);
    if (field.argument) {
      factor = joined(factor, " ",
                      fmt::format("{}{}({})", letter, std::string(term.derivative, '\''),
                                  typeset(*field.argument, names, Notation::display)));
    }
    factor = joined(factor, " ", "∂" + names[term.direction]);

    const auto last =
        std::find_if(first, field.terms.end(), [&](const auto& one) { return !are_alike(one.term, term); });
    if (last - first == 1) {
      multiples.push_back({exact_text(first->number), joined(shown(first->constants), " ", factor)});
    } else {
      const int sign = first->number < 0 ? -1 : 1;
      std::vector<Multiple> parts;
      for (auto one = first; one != last; ++one)
        parts.push_back({exact_text(sign * one->number), shown(one->constants)});
      multiples.push_back(
          {std::to_string(sign), fmt::format("({}) {}", typeset_sum(parts, Notation::display), factor)});
    }
    first = last;
  }
  return typeset_sum(multiples, Notation::display);
}

std::vector<Term> field_terms(const SymbolicField& field, const EquationSystem& system, const std::string& letter) {
  const std::vector<std::string> names = system.symbols.names(system.space.with_order(0));
  std::vector<Term> terms;
  for (const auto& [term, number, constants] : field.terms) {
    std::string function = typeset_factor(constants * term.function, names, Notation::source);
    if (field.argument) {
      const std::string argument = typeset(*field.argument, names, Notation::source);
      const int k = term.derivative;
      std::string call = fmt::format("{}({})", letter, argument);
      if (k > 0 && field.argument->depth() == 0) call = fmt::format("Derivative({}, {}, {})", call, argument, k);
      if (k > 0 && field.argument->depth() > 0) {
        call = fmt::format("Subs(Derivative({}(_s), _s, {}), _s, {})", letter, k, argument);
      }
      function = joined(function, "*", call);
    }
    terms.push_back({names[term.direction], function.empty() ? "1" : function, number});
  }
  return terms;
}

std::optional<Family> family_text(const ConstrainedFamily& family, const EquationSystem& system,
                                  const Recognizer& recognizer, const std::vector<std::string>& letters) {
  const std::vector<std::string> names = system.symbols.names(system.space.with_order(0));
  std::vector<std::string> arguments;
  arguments.reserve(family.arguments.size());
  for (const int variable : family.arguments) arguments.push_back(names[variable]);

  Family result;
  for (std::size_t k = 0; k < family.directions.size(); ++k) {
    const std::string& direction = names[family.directions[k]];
    const std::string call = fmt::format("{}({})", letters[k], fmt::join(arguments, ", "));
    result.terms.push_back({direction, joined(typeset_factor(family.factor, names, Notation::source), "*", call), 1});
    const std::string shown = joined(typeset_factor(family.factor, names, Notation::display), " ", call);
    result.text = joined(result.text, " + ", fmt::format("{} ∂{}", shown, direction));
  }

  std::vector<std::string> equations;
  for (const ConstrainedFamily::Equation& equation : family.equations) {
    std::vector<Multiple> multiples;
    for (const auto& [function, by, monomial, coefficient] : equation) {
      const auto formula = recognizer.formula(coefficient);
      if (!formula) return std::nullopt;
      auto [number, factor] = split_coefficient(*formula);
      for (const int argument : std::set(monomial.begin(), monomial.end())) {
        factor = factor * power(Expression::variable(family.arguments[argument]),
                                static_cast<double>(std::ranges::count(monomial, argument)));
      }
      std::string subscript;
      for (const int argument : by) subscript += arguments[argument];
      multiples.push_back({exact_text(number), joined(typeset_factor(factor, names, Notation::display), " ",
                                                      joined(letters[function], "_", subscript))});
    }
    equations.push_back(typeset_sum(multiples, Notation::display) + " = 0");
  }
  result.condition = equations.empty() ? fmt::format("for any {}", fmt::join(letters, ", "))
                                       : fmt::format("where {}", fmt::join(equations, ", "));
  return result;
}

}  // namespace jetflow::exact
