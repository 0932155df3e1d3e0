#pragma once

#include <unordered_map>
#include <utility>
#include <vector>

#include "core/formulas/expression.hpp"
#include "jetflow/jet_space.hpp"

namespace jetflow {

/// The operator Σ rates[i]·∂/∂(variable i). It remembers its results, so what expressions share, their derivatives
/// share too. Variables past the last rate count as constants.
class Derivation {
 public:
  explicit Derivation(std::vector<Expression> rates) : rates_(std::move(rates)) {}

  Expression operator()(const Expression& expression);

 private:
  struct Known {
    Expression original;  ///< Keeps its identity from being used again.
    Expression derivative;
  };

  Expression by_rule(const Expression& expression);

  std::vector<Expression> rates_;
  std::unordered_map<const void*, Known> known_;
};

Expression derivative(const Expression& expression, int variable);

/// Each D_i = ∂/∂x_i + Σ u_{J,i} ∂/∂u_J, for expressions in the columns of `space` that are below its highest order.
/// At order 0 there are none.
std::vector<Derivation> total_derivatives(const JetSpace& space);

}  // namespace jetflow
