#include "uses/conservation/nearest.hpp"

#include <algorithm>
#include <cmath>

namespace jetflow::conservation {
namespace {

/// Each attempt is a search of its own, so they are few and small.
constexpr std::size_t most_single_cuts = 8;
constexpr int most_nearest_products = 300;

struct RateTerm {
  int variable = 0;
  Powers powers;
  double share = 0;       ///< Its size over that of the largest term of its rate.
  bool is_lossy = false;  ///< Whether it changes the volume of phase space, or forces the system from outside.
};

bool is_lossy(JetAlgebra& algebra, const Evolution& evolution, int variable, const Powers& powers) {
  const int own = algebra.column_of({variable, MultiIndex(evolution.rates.at(variable).order - 1, evolution.time)});
  const int axes = algebra.space().independent_count();
  bool is_suspect = false;
  for (const int column : algebra.columns_in(single(powers))) {
    if (column < axes) {
      is_suspect = is_suspect || column == evolution.time;
      continue;
    }
    const auto& [dependent, by] = algebra.derivative_at(column);
    if (std::ranges::count(by, evolution.time) < std::ssize(by)) return false;
    is_suspect = is_suspect || column == own || !evolution.rates.contains(dependent);
  }
  return is_suspect;
}

/// By ascending share.
std::vector<RateTerm> rate_terms(JetAlgebra& algebra, const Evolution& evolution) {
  std::vector<RateTerm> all;
  for (const auto& [variable, rate] : evolution.rates) {
    const std::size_t first = all.size();
    double largest = 0;
    for (const auto& [powers, coefficient] : rate.value) {
      all.push_back(
          {variable, powers, algebra.size_of({{powers, coefficient}}), is_lossy(algebra, evolution, variable, powers)});
      largest = std::max(largest, all.back().share);
    }
    for (std::size_t k = first; k < all.size(); ++k) all[k].share = std::isnormal(largest) ? all[k].share / largest : 1;
  }
  std::ranges::stable_sort(all, {}, &RateTerm::share);
  return all;
}

/// Each of the smallest terms alone, then ever more of them together, and then all.
void add_cuts(const std::vector<RateTerm>& terms, std::vector<std::vector<RateTerm>>& cuts) {
  const std::size_t count = std::min(terms.size(), most_single_cuts);
  for (std::size_t k = 0; k < count; ++k) cuts.push_back({terms[k]});
  for (std::size_t k = 2; k <= count; ++k) cuts.emplace_back(terms.begin(), terms.begin() + k);
  if (terms.size() > count) cuts.push_back(terms);
}

}  // namespace

std::optional<FoundLaw> nearest_law(JetAlgebra& algebra, const std::vector<Terms>& equations, Request request) {
  const std::optional<Evolution> evolution = evolution_for(algebra, equations, request);
  if (!evolution) return std::nullopt;
  request.degree = request.order = std::nullopt;
  request.most_products = std::min(request.most_products, most_nearest_products);
  const ProductAnsatz ansatz = density_ansatz(algebra, equations, *evolution, request);

  const std::vector<RateTerm> terms = rate_terms(algebra, *evolution);
  std::vector<RateTerm> lossy = terms;
  std::erase_if(lossy, [](const RateTerm& term) { return !term.is_lossy; });
  std::vector<std::vector<RateTerm>> cuts;
  add_cuts(lossy, cuts);
  add_cuts(terms, cuts);
  for (const std::vector<RateTerm>& cut : cuts) {
    Evolution lossless = *evolution;
    for (const RateTerm& term : cut) lossless.rates.at(term.variable).value.erase(term.powers);
    Findings findings = laws_by_densities(algebra, lossless, ansatz, request);
    if (findings.laws.empty()) continue;
    FoundLaw law = std::move(findings.laws.front());
    Terms density;
    for (const auto& [powers, value, error] : law.components[evolution->time])
      algebra.add_product(density, 1, powers, algebra.measured(value, error));
    Terms loss = time_derivative(algebra, lossless)(density);
    algebra.add_product(loss, -1, {}, time_derivative(algebra, *evolution)(density));
    law.loss = evaluated(algebra, loss);
    if (!law.loss.empty()) return law;
  }
  return std::nullopt;
}

}  // namespace jetflow::conservation
