#include "uses/conservation/ansatz.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <tuple>

#include "core/formulas/operations.hpp"
#include "jetflow/error.hpp"
#include "uses/conservation/candidates.hpp"

namespace jetflow::conservation {
namespace {

/// The least degrees that are searched. In polar coordinates a kinetic energy has four factors, and in a fluid three.
constexpr int usual_ode_degree = 4;
constexpr int usual_pde_degree = 3;

/// The greatest of each among the equations' terms.
struct Extent {
  int degree = 1;
  int order = 0;
  int space_order = 0;
  int time_order = 0;
};

Extent extent_of(JetAlgebra& algebra, const std::vector<Terms>& equations, int time) {
  Extent extent;
  for (const Terms& equation : equations) {
    for (const auto& term : equation) extent.degree = std::max(extent.degree, algebra.degree_of(term.first));
    for (const int column : algebra.columns_in(equation)) {
      const int order = algebra.order_at(column);
      const int in_time = order == 0 ? 0 : static_cast<int>(std::ranges::count(algebra.derivative_at(column).by, time));
      extent = {extent.degree, std::max(extent.order, order), std::max(extent.space_order, order - in_time),
                std::max(extent.time_order, in_time)};
    }
  }
  return extent;
}

/// An energy has one factor more than its equation. In a hierarchy such as KdV's, each further order of the density
/// comes with the factors that balance two derivatives.
int usual_degree(const JetAlgebra& algebra, const Extent& extent, int further_orders) {
  if (algebra.space().independent_count() == 1) return std::max(usual_ode_degree, extent.degree + 1);
  return std::max(usual_pde_degree, extent.degree + 1) + (std::max(0, further_orders) * std::max(1, extent.degree - 1));
}

/// The derivatives of the governed variables up to `order`, each with the `cost` that it has, if it has one.
void add_coordinates(JetAlgebra& algebra, const Request& request, int order,
                     const std::function<std::optional<int>(const Derivative&)>& cost, Vocabulary& vocabulary) {
  for (const Derivative& derivative : algebra.space().with_order(order).derivatives()) {
    const std::optional<int> derivatives = cost(derivative);
    if (derivatives && std::ranges::count(request.governed, derivative.dependent) > 0)
      vocabulary.words.push_back({{{algebra.atom_at(algebra.column_of(derivative)), 1}}, *derivatives});
  }
}

/// An independent variable is a factor only where the equations or the user's functions have it as one. Returns
/// whether any is.
bool add_functions(JetAlgebra& algebra, const std::vector<Terms>& equations, const Request& request,
                   Vocabulary& vocabulary) {
  std::vector<Terms> sources = equations;
  for (const Expression& function : request.functions) sources.push_back(algebra.terms(function));
  bool is_explicit = false;
  for (int axis = 0; axis < algebra.space().independent_count(); ++axis) {
    const auto has_axis = [&](const Terms& terms) {
      return std::ranges::any_of(terms, [&](const auto& term) { return term.first.contains(algebra.atom_at(axis)); });
    };
    if (std::ranges::none_of(sources, has_axis)) continue;
    vocabulary.add_function({{algebra.atom_at(axis), 1}}, /*load=*/0);
    is_explicit = true;
  }
  for (const Terms& terms : sources) vocabulary.add_functions_of(algebra, terms);
  for (std::size_t k = equations.size(); k < sources.size(); ++k) {
    for (const auto& term : sources[k]) vocabulary.add_function(algebra.varying(term.first));
  }
  return is_explicit;
}

/// A variable that divides its own rate keeps its sign, as a population does.
bool keeps_its_sign(JetAlgebra& algebra, const Evolution& evolution, int variable) {
  const auto& [order, rate] = evolution.rates.at(variable);
  const int atom = algebra.atom_at(algebra.column_of({variable}));
  const auto has_factor = [&](const auto& term) { return term.first.contains(atom) && term.first.at(atom) >= 1; };
  return algebra.space().independent_count() == 1 && order == 1 && std::ranges::all_of(rate, has_factor);
}

void add_logarithms(JetAlgebra& algebra, const Evolution& evolution, const Request& request, Vocabulary& vocabulary) {
  for (const int variable : request.governed) {
    const Sign sign = request.signs[variable];
    if (sign != Sign::positive && !keeps_its_sign(algebra, evolution, variable)) continue;
    const Expression value = Expression::variable(algebra.column_of({variable}));
    vocabulary.add_function(
        algebra.terms(call("log", sign == Sign::mixed ? call("abs", value) : value)).begin()->first);
  }
}

ProductAnsatz ansatz_from(JetAlgebra& algebra, const Vocabulary& vocabulary, const Request& request, int order) {
  Candidates candidates = products_of(algebra, vocabulary, request.most_products);
  if (candidates.is_cut && (request.degree || request.order)) {
    throw UserError(fmt::format(
        "the ansatz has more than {} products; lower --ansatz-degree or --ansatz-order, or raise --products",
        request.most_products));
  }
  ProductAnsatz ansatz{std::move(candidates.products), candidates.degree, order, {}, candidates.is_cut};
  for (const Vocabulary::Word& word : vocabulary.words) {
    const auto& [atom, exponent] = *word.powers.begin();
    if (word.powers.size() > 1 || exponent != 1 || algebra.traits(atom).column < algebra.space().independent_count())
      ansatz.functions.push_back(word.powers);
  }
  return ansatz;
}

/// The terms that a potential for the rates would have. They stand in for the products that are too many to try.
void add_potential_terms(JetAlgebra& algebra, const Evolution& evolution, std::vector<Powers>& products) {
  for (const auto& [variable, rate] : evolution.rates) {
    for (const auto& term : rate.value) {
      const Powers force = algebra.varying(term.first);
      std::vector<int> columns = algebra.columns_in(single(force));
      columns.push_back(algebra.column_of({variable}));
      for (const int column : columns) {
        Powers product = symbolic::times(force, {{algebra.atom_at(column), 1}});
        if (std::ranges::count(products, product) == 0) products.push_back(std::move(product));
      }
    }
  }
}

/// For each equation, its highest derivative that no earlier one has taken. Those in time come first.
std::vector<Derivative> leading_derivatives(JetAlgebra& algebra, const std::vector<Terms>& equations, int time) {
  std::vector<Derivative> leaders;
  for (const Terms& equation : equations) {
    std::vector<int> columns = algebra.columns_in(equation);
    std::erase_if(columns, [&](int column) {
      return algebra.order_at(column) == 0 || std::ranges::count(leaders, algebra.derivative_at(column)) > 0;
    });
    const auto highest = std::ranges::max_element(columns, {}, [&](int column) {
      return std::tuple(std::ranges::count(algebra.derivative_at(column).by, time), column);
    });
    if (highest != columns.end()) leaders.push_back(algebra.derivative_at(*highest));
  }
  return leaders;
}

}  // namespace

ProductAnsatz density_ansatz(JetAlgebra& algebra, const std::vector<Terms>& equations, const Evolution& evolution,
                             const Request& request) {
  const Extent extent = extent_of(algebra, equations, evolution.time);
  const bool is_ode = algebra.space().independent_count() == 1;
  const int usual_order = std::max({is_ode ? 0 : 1, extent.space_order / 2, extent.time_order - 1});
  const int order =
      is_ode ? std::min(usual_order, request.order.value_or(usual_order)) : request.order.value_or(usual_order);
  Vocabulary vocabulary{.derivatives = request.order && !is_ode ? 2 * order : std::min(2 * order, extent.space_order)};
  const auto cost = [&](const Derivative& derivative) -> std::optional<int> {
    if (evolution.determines(derivative)) return std::nullopt;
    return std::ssize(derivative.by) - std::ranges::count(derivative.by, evolution.time);
  };
  add_coordinates(algebra, request, order, cost, vocabulary);
  const bool is_explicit = add_functions(algebra, equations, request, vocabulary);
  add_logarithms(algebra, evolution, request, vocabulary);
  for (const Vocabulary::Word& word : vocabulary.words) {
    for (const int column : algebra.columns_in(single(word.powers))) {
      if (algebra.order_at(column) > 0 && evolution.determines(algebra.derivative_at(column))) {
        throw UserError(
            fmt::format("--ansatz-functions holds {}, which the equations determine; write out what it equals",
                        algebra.space().names()[column]));
      }
    }
  }
  const int usual = usual_degree(algebra, extent, order - usual_order) + (is_explicit && !is_ode ? 1 : 0);
  vocabulary.degree = request.degree.value_or(std::min(usual, limits::ansatz_degree));
  ProductAnsatz ansatz = ansatz_from(algebra, vocabulary, request, order);
  if (ansatz.is_cut) add_potential_terms(algebra, evolution, ansatz.products);
  return ansatz;
}

ProductAnsatz multiplier_ansatz(JetAlgebra& algebra, const std::vector<Terms>& equations, const Request& request) {
  const int time = request.times.front();
  const Extent extent = extent_of(algebra, equations, time);
  const int usual_order = std::max(1, extent.order / 2);
  const int order = request.order.value_or(usual_order);
  const int highest = request.order ? 2 * order : std::min(2 * order, extent.order - 1);
  const bool is_ode = algebra.space().independent_count() == 1;
  const std::vector<Derivative> leaders = leading_derivatives(algebra, equations, time);
  const auto cost = [&](const Derivative& derivative) -> std::optional<int> {
    const auto leads_to_it = [&](const Derivative& leader) {
      return leader.dependent == derivative.dependent && std::ranges::includes(derivative.by, leader.by);
    };
    if (std::ranges::any_of(leaders, leads_to_it)) return std::nullopt;
    return is_ode ? 0 : static_cast<int>(derivative.by.size());
  };
  Vocabulary vocabulary{.derivatives = is_ode ? 0 : highest};
  add_coordinates(algebra, request, highest, cost, vocabulary);
  add_functions(algebra, equations, request, vocabulary);
  // Such equations hide a factor in their leading terms, as a mass matrix does, which the multipliers need not match.
  const int usual = usual_degree(algebra, {.degree = is_ode ? 1 : extent.degree}, order - usual_order);
  vocabulary.degree = request.degree.value_or(std::min(usual, limits::ansatz_degree)) - 1;
  Request each = request;
  each.most_products = std::max(1, request.most_products / static_cast<int>(equations.size()));
  ProductAnsatz ansatz = ansatz_from(algebra, vocabulary, each, order);
  ++ansatz.degree;
  return ansatz;
}

}  // namespace jetflow::conservation
