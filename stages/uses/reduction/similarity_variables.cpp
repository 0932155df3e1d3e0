#include "uses/reduction/similarity_variables.hpp"

#include <algorithm>
#include <numeric>

#include "core/formulas/derivative.hpp"
#include "core/jets/first_symbol.hpp"
#include "core/symbolic/solve.hpp"
#include "uses/invariants/search.hpp"

namespace jetflow::reduction {
namespace {

bool holds_from(const Expression& formula, int first, int end) {
  return std::ranges::any_of(variables_in(formula), [&](int variable) { return variable >= first && variable < end; });
}

/// By the search that gives a result its invariants, which also takes fields that couple all their variables. The
/// canonical coordinate comes from an invariant of X + ∂s.
std::optional<Straightening> straightened_by_search(VectorField field, bool needs_canonical) {
  constexpr int digits = 15;
  const auto count = static_cast<int>(field.size());
  const auto is_symbolic = [](const Expression& one) { return holds_from(one, first_symbol, 2 * first_symbol); };
  if (std::ranges::any_of(field, is_symbolic)) return std::nullopt;
  Straightening result{invariants::invariants_of({field}, {std::vector<std::string>(count)}, digits)};
  if (std::ssize(result.invariants) != count - 1) return std::nullopt;
  if (!needs_canonical) return result;
  field.emplace_back(1);
  symbolic::Simplifier simplify;
  for (const Expression& invariant :
       invariants::invariants_of({field}, {std::vector<std::string>(count + 1)}, digits)) {
    const std::optional<Expression> canonical = symbolic::isolated(invariant - 1, count, simplify);
    if (canonical && !result.canonical) result.canonical = Canonical{*canonical};
  }
  return result;
}

std::vector<Straightening> straightenings(const VectorField& field, const JetSpace& space, const std::string& time) {
  const bool is_ode = space.independent_count() == 1;
  std::vector<int> leaders(is_ode ? field.size() : space.independent.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  std::ranges::stable_partition(leaders, [&](int k) { return !is_ode && space.independent[k] == time; });
  std::vector<Straightening> all;
  const auto add = [&](const std::optional<Straightening>& one) {
    if (one && (one->canonical || !is_ode)) all.push_back(*one);
  };
  for (int second = 1; second < std::ssize(leaders); ++second) {
    for (int first = 0; first < second; ++first) add(straightened_around(field, first, second));
  }
  // Where the field turns a plane, polar coordinates are what is expected, even if others give a shorter equation.
  if (!all.empty() && !is_ode) return all;
  for (const int leader : leaders) add(straightened_along(field, leader));
  if (all.empty()) add(straightened_by_search(field, is_ode));
  return all;
}

/// dz/ds gives y' for ∂x, and ds/dz gives y' for ∂y and y'/y for y∂y.
SimilarityVariables with_differential_invariant(const Straightening& found, const JetSpace& space) {
  SimilarityVariables variables{found.invariants, found.canonical};
  Derivation total = total_derivatives(space.with_order(1)).front();
  const Expression dz = total(found.invariants.front());
  const auto [formula, integrated_by] = found.canonical.value_or(Canonical{});
  const Expression ds = integrated_by ? formula * total(Expression::variable(*integrated_by)) : total(formula);
  variables.is_slope_of_canonical = !holds_from(found.invariants.front(), 1, first_symbol);
  variables.formulas.push_back(symbolic::Simplifier()(variables.is_slope_of_canonical ? ds / dz : dz / ds));
  return variables;
}

}  // namespace

std::vector<SimilarityVariables> similarity_variables(const VectorField& field, const JetSpace& space,
                                                      const std::string& time) {
  std::vector<SimilarityVariables> all;
  for (const Straightening& found : straightenings(field, space, time)) {
    try {
      all.push_back(space.independent_count() == 1 ? with_differential_invariant(found, space)
                                                   : SimilarityVariables{found.invariants});
    } catch (const symbolic::NoNormalForm&) {
      continue;
    }
  }
  return all;
}

}  // namespace jetflow::reduction
