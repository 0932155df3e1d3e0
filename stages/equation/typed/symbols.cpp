#include "equation/typed/symbols.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/formulas/derivative.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/jets/consequences.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {

Expression Symbols::named(std::string_view name, const JetSpace& space) {
  std::vector<Expression> arguments;
  if (const std::size_t open = name.find('('); open != std::string_view::npos) {
    for (const std::string& text : split_list(name.substr(open + 1, name.size() - open - 2))) {
      arguments.push_back(parse_expression(text, names(space)));
    }
  }
  return called(name, std::move(arguments));
}

Expression Symbols::called(std::string_view name, std::vector<Expression> arguments) {
  constexpr std::size_t most_symbols = 256;
  const auto position = std::ranges::find(symbols_, name, &Symbol::name) - symbols_.begin();
  if (position == std::ssize(symbols_)) {
    if (symbols_.size() == most_symbols) {
      throw UserError(fmt::format("there are more than the limit of {} constants and functions", most_symbols));
    }
    const std::string_view front = name.substr(0, name.find('('));
    Symbol symbol{std::string(name), std::string(front.substr(0, front.find('\''))), std::move(arguments)};
    if (const std::size_t open = front.find('['); open != std::string_view::npos) {
      for (const std::string& place : split_list(front.substr(open + 1, front.size() - open - 2))) {
        symbol.by.push_back(static_cast<int>(parse_number(place).value_or(1)) - 1);
      }
    } else {
      symbol.by.resize(std::ranges::count(front, '\''));
    }
    symbols_.push_back(std::move(symbol));
  }
  return Expression::variable(first_symbol + static_cast<int>(position));
}

Expression Symbols::slope(int variable, int argument) {
  const Symbol symbol = of_variable(variable);
  MultiIndex places = symbol.by;
  places.insert(std::ranges::upper_bound(places, argument), argument);
  for (int& place : places) ++place;
  const std::string mark =
      symbol.arguments.size() == 1 ? std::string(places.size(), '\'') : fmt::format("'[{}]", fmt::join(places, ","));
  return called(symbol.head + mark + symbol.name.substr(symbol.name.find('(')), symbol.arguments);
}

Expression Symbols::differentiate(const Expression& expression, const std::vector<Expression>& rates) {
  std::vector<Expression> all = rates;
  for (const int variable : variables_in(expression)) {
    if (variable < first_symbol) continue;
    all.resize(variable + 1, Expression(0));
    const std::vector<Expression> arguments = of_variable(variable).arguments;
    for (int k = 0; k < std::ssize(arguments); ++k) {
      const Expression inner = differentiate(arguments[k], rates);
      if (inner.constant() != 0.0) all.back() = all.back() + slope(variable, k) * inner;
    }
  }
  return Derivation(std::move(all))(expression);
}

Expression Symbols::partial(const Expression& expression, int coordinate) {
  std::vector<Expression> rates(coordinate + 1, Expression(0));
  rates.back() = 1;
  return differentiate(expression, rates);
}

std::vector<int> Symbols::coordinates_in(const Expression& expression) const {
  std::set<int> all;
  for (const int variable : variables_in(expression)) {
    if (variable < first_symbol) {
      all.insert(variable);
      continue;
    }
    for (const Expression& argument : of_variable(variable).arguments) {
      for (const int coordinate : coordinates_in(argument)) all.insert(coordinate);
    }
  }
  return {all.begin(), all.end()};
}

int Symbols::order_of(const Expression& expression, const JetSpace& space) const {
  const std::vector<int> coordinates = coordinates_in(expression);
  return coordinates.empty() ? 0 : jetflow::order_of(Expression::variable(coordinates.back()), space);
}

std::vector<std::string> Symbols::names(const JetSpace& space) const {
  std::vector<std::string> result = space.names();
  if (!symbols_.empty()) result.resize(first_symbol);
  for (const Symbol& symbol : symbols_) result.push_back(symbol.name);
  return result;
}

std::vector<std::string> Symbols::source_names(const JetSpace& space) const {
  const std::vector<std::string> coordinates = space.names();
  std::vector<std::string> result = names(space);
  for (int v = 0; v < std::ssize(coordinates); ++v) result[v] = monomial_text({v}, coordinates);
  return result;
}

std::vector<std::string> Symbols::own_names() const {
  std::vector<std::string> result;
  result.reserve(symbols_.size());
  for (const Symbol& symbol : symbols_) result.push_back(symbol.name);
  return result;
}

std::vector<int> Symbols::constants() const {
  std::vector<int> variables;
  for (int k = 0; k < std::ssize(symbols_); ++k) {
    if (symbols_[k].is_constant()) variables.push_back(first_symbol + k);
  }
  return variables;
}

std::vector<Expression> unchanged_variables(std::size_t symbols) {
  std::vector<Expression> variables;
  variables.reserve(first_symbol + symbols);
  for (int v = 0; v < first_symbol + static_cast<int>(symbols); ++v) variables.push_back(Expression::variable(v));
  return variables;
}

}  // namespace jetflow
