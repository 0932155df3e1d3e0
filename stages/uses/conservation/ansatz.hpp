#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "uses/conservation/evolution.hpp"

namespace jetflow::conservation {

enum class Sign : std::uint8_t { unknown, positive, mixed };

/// What is known of the variables, and how far to search.
struct Request {
  std::vector<int> governed;  ///< The dependent variables that obey the equations.
  std::vector<Sign> signs;    ///< Of each dependent variable.
  std::vector<int> times;     ///< The independent variables that may be time, the likeliest first.

  std::optional<int> degree;
  std::optional<int> order;
  std::vector<Expression> functions;
  int most_products = 0;
  double significance = 0;
};

/// The products that a density, or a multiplier, is a combination of.
struct ProductAnsatz {
  std::vector<Powers> products;  ///< The simplest first.
  int degree = 0;                ///< Of the densities.
  int order = 0;
  std::vector<Powers> functions;  ///< The factors that are no coordinates.
  bool is_cut = false;            ///< Whether there were too many products to try them all.
};

/// Products of the free coordinates, of the equations' own functions and their integrals, and of logarithms.
ProductAnsatz density_ansatz(JetAlgebra& algebra, const std::vector<Terms>& equations, const Evolution& evolution,
                             const Request& request);

/// The same for multipliers, which have a factor less and twice the order. They hold no leading derivative, so none
/// vanishes on the solutions.
ProductAnsatz multiplier_ansatz(JetAlgebra& algebra, const std::vector<Terms>& equations, const Request& request);

}  // namespace jetflow::conservation
