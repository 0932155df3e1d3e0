#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/expression.hpp"
#include "core/jets/first_symbol.hpp"
#include "jetflow/jet_space.hpp"

namespace jetflow {

/// A symbolic constant, or an arbitrary function or one of its derivatives.
struct Symbol {
  std::string name;  ///< `m`, `K(u)`, `K''(u)`; with several arguments, `f'[2](x, u)` is the derivative by the second.
  std::string head;  ///< `m`, `K`, `f`.
  std::vector<Expression> arguments;
  MultiIndex by;

  bool is_constant() const { return arguments.empty(); }
};

/// The symbols of an equation. Symbol k is the variable `first_symbol` + k.
class Symbols {
 public:
  /// The symbol of this name, which is added if it is new. Its arguments may hold the symbols so far.
  Expression named(std::string_view name, const JetSpace& space);

  /// The same, for a function whose arguments have been read.
  Expression called(std::string_view name, std::vector<Expression> arguments);

  /// Σ rates[i]·∂/∂(coordinate i) of `expression`. The chain rule adds the derivatives of its arbitrary functions.
  Expression differentiate(const Expression& expression, const std::vector<Expression>& rates);
  Expression partial(const Expression& expression, int coordinate);

  /// The coordinates that `expression` holds, also as arguments of arbitrary functions. Ascending.
  std::vector<int> coordinates_in(const Expression& expression) const;

  /// The order of the highest derivative among those.
  int order_of(const Expression& expression, const JetSpace& space) const;

  /// The name of each variable, with empty ones between the coordinates and the symbols.
  std::vector<std::string> names(const JetSpace& space) const;

  /// The same, in backticks where a parser needs them.
  std::vector<std::string> source_names(const JetSpace& space) const;

  std::vector<std::string> own_names() const;
  const std::vector<Symbol>& all() const { return symbols_; }
  const Symbol& of_variable(int variable) const { return symbols_[variable - first_symbol]; }

  /// The variables that are constants.
  std::vector<int> constants() const;

 private:
  Expression slope(int variable, int argument);

  std::vector<Symbol> symbols_;
};

/// The values for `substitute` that change nothing, for all coordinates and this many symbols.
std::vector<Expression> unchanged_variables(std::size_t symbols);

}  // namespace jetflow
