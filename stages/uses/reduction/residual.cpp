#include "uses/reduction/residual.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/symbolic/solve.hpp"
#include "equation/typed/balance.hpp"

namespace jetflow::reduction {

VectorField prolonged(VectorField field, const JetSpace& space) {
  std::vector<Derivation> total = total_derivatives(space);
  for (Derivative lower : space.derivatives()) {
    if (lower.by.empty()) continue;
    Derivation& last = total[lower.by.back()];
    lower.by.pop_back();
    Expression component = last(field[space.column(lower)]);
    for (int k = 0; k < space.independent_count(); ++k) {
      Derivative beside = lower;
      beside.by.push_back(k);
      component = component - Expression::variable(space.column(beside)) * last(field[k]);
    }
    field.push_back(component);
  }
  return field;
}

std::optional<double> relative_residual(const VectorField& field, const EquationSystem& system,
                                        const Normals& normals) {
  const JetSpace& space = normals.evidence.space;
  VectorField components = prolonged(field, space);
  for (Expression& component : components) component = with_generic_symbols(component, system.symbols);
  const Vector units = jet_sizes(balance(system.generic_instance(), space).sizes, space);
  const NormalBlock block = normals.block(0, normals.size, 0);
  const Matrix velocities = evaluate(Program(components), block.points);
  const bool is_differential = !system.has_constraint();
  double squares = 0;
  Index count = 0;
  for (Index i = 0; i < normals.size; ++i) {
    const Vector velocity = velocities.row(i).transpose().cwiseQuotient(units);
    if (!velocity.allFinite() || velocity.isZero(0)) continue;
    const Matrix directions =
        (units.asDiagonal() * block.vectors.row(i).reshaped(units.size(), normals.codimension)).colwise().normalized();
    // On the zeros of a factor, as at t = 0 of t·(u_t − u_xx), the equation says nothing about the derivatives.
    const double least_slope = directions.bottomRows(units.size() - std::ssize(field)).colwise().norm().minCoeff();
    if (is_differential && least_slope < std::sqrt(std::numeric_limits<double>::epsilon())) continue;
    const double worst = (directions.transpose() * velocity.normalized()).lpNorm<Eigen::Infinity>();
    squares += worst * worst;
    ++count;
  }
  return count == 0 ? std::nullopt : std::optional(std::sqrt(squares / static_cast<double>(count)));
}

std::optional<Expression> residual_formula(const VectorField& field, EquationSystem& system) {
  if (system.equations.size() != 1) return std::nullopt;
  const Expression& equation = system.equations.front();
  const Expression change = system.symbols.differentiate(equation, prolonged(field, system.space));
  std::optional<Expression> shortest;
  try {
    symbolic::Simplifier simplify;
    for (const int unknown : variables_in(equation)) {
      if (unknown < std::ssize(field) || unknown >= first_symbol) continue;
      const std::optional<Expression> value = symbolic::isolated(equation, unknown, simplify);
      if (!value) continue;
      const Expression rest = simplify(symbolic::replaced(change, unknown, *value));
      if (!shortest || rest.length() < shortest->length()) shortest = rest;
    }
  } catch (const symbolic::NoNormalForm&) {
    return shortest;
  }
  return shortest;
}

}  // namespace jetflow::reduction
