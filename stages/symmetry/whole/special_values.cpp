#include "symmetry/whole/special_values.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/exact/univariate.hpp"
#include "jetflow/error.hpp"

namespace jetflow::exact {
namespace {

/// The other roots depend on the random point, and one in a billion is as simple as this.
constexpr double height_of_value = 1e8;
constexpr int small_whole_number = 3;

/// The numerator and denominator of the product of the pivots.
std::pair<Univariate, Univariate> minor_in(const DeterminingEquations& equations, const TaylorSolutions& settled,
                                           int constant, Budget& budget) {
  Random values(4);
  std::vector<Residue> points;
  std::vector<Residue> minors;
  ExactPoint point = settled.point();
  point.swept = constant;
  for (std::size_t wanted = 8;; wanted += wanted / 2) {
    while (points.size() < wanted) {
      points.push_back(random_positive(values));
      point.symbols[constant - first_symbol] = points.back();
      // The same draws each time, so that nothing but the constant changes.
      Random random(1);
      const ExactPoint here = equations.sampler().anywhere(point, random, budget);
      const TaylorSolutions solutions(equations, here, settled.prolongations(), 0, random, budget);
      minors.push_back(solutions.elimination().minor());
    }
    budget.spend(10.0 * static_cast<double>(wanted * wanted));
    if (auto quotient = rational_interpolant(points, minors)) return *std::move(quotient);
  }
}

void add_simple_roots(const Univariate& polynomial, std::set<double>& values, Budget& budget) {
  const Univariate simple = squarefree_part(polynomial);
  budget.spend(1000.0 * static_cast<double>(simple.size() * simple.size()));
  std::vector<Univariate> quadratics = quadratic_factors(simple);
  std::vector<Residue> others;
  for (const Residue root : roots(simple)) {
    if (const auto ratio = as_ratio(root, height_of_value)) {
      values.insert(ratio->value());
      continue;
    }
    for (const Residue other : others) quadratics.push_back({root * other, -root - other, 1});
    others.push_back(root);
  }
  for (const Univariate& quadratic : quadratics) {
    const auto centre = as_ratio(-quadratic[1] / 2, height_of_value);
    const auto square = as_ratio(quadratic[1] * quadratic[1] / 4 - quadratic[0], height_of_value);
    if (!centre || !square || square->numerator < 0) continue;
    for (const int sign : {1, -1}) values.insert(centre->value() + (sign * std::sqrt(square->value())));
  }
}

std::optional<Dimension> larger_algebra(const EquationSystem& system, int generic_order, const TaylorSolutions& generic,
                                        Budget& budget) {
  if (system.has_constraint()) return std::nullopt;
  try {
    const TaylorSolutions special = settled_solutions(DeterminingEquations(system, budget), budget);
    const Dimension dimension = special.dimension();
    const bool is_infinite = dimension.kind == Dimension::Kind::infinite;
    if (generic.dimension().kind == Dimension::Kind::finite) {
      return is_infinite || dimension.count > generic.dimension().count ? std::optional(dimension) : std::nullopt;
    }
    const int order = std::min(special.exact_order(), generic.exact_order());
    const bool is_larger = system.space.order < generic_order || special.count(order) > generic.count(order);
    return is_infinite && is_larger ? std::optional(dimension) : std::nullopt;
  } catch (const NoExactPoint&) {
    // The equation has no meaning at this value, as at a pole.
    return std::nullopt;
  } catch (const UserError&) {
    // Or it has no solution.
    return std::nullopt;
  }
}

}  // namespace

std::vector<SpecialValue> special_values(const EquationSystem& system, const DeterminingEquations& equations,
                                         const TaylorSolutions& settled, int constant, Budget& budget) {
  std::set<double> values;
  for (int value = -small_whole_number; value <= small_whole_number; ++value) values.insert(value);
  const auto [above, below] = minor_in(equations, settled, constant, budget);
  add_simple_roots(above, values, budget);
  add_simple_roots(below, values, budget);

  std::vector<SpecialValue> special;
  for (const double value : values) {
    if (const auto dimension =
            larger_algebra(system.with_value(constant, value), system.space.order, settled, budget)) {
      special.push_back({value, *dimension});
    }
  }
  return special;
}

}  // namespace jetflow::exact
