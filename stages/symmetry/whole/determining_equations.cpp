#include "symmetry/whole/determining_equations.hpp"

#include <algorithm>
#include <set>

#include "equation/typed/integrability.hpp"

namespace jetflow::exact {
namespace {

/// In multiplications.
constexpr double cost_of_term = 12;
constexpr double cost_of_new_term = 1000;

/// One generic point that adds nothing would do, but an equation can have several branches.
constexpr int idle_draws = 3;

EquationSystem with_conditions(EquationSystem system, Budget& budget) {
  const std::vector<Expression> conditions = integrability_conditions(system, budget);
  system.equations.insert(system.equations.end(), conditions.begin(), conditions.end());
  return system;
}

MultiIndex with_factor(MultiIndex factors, int factor) {
  factors.insert(std::ranges::upper_bound(factors, factor), factor);
  return factors;
}

}  // namespace

DeterminingEquations::DeterminingEquations(EquationSystem system, Budget& budget)
    : system_(with_conditions(std::move(system), budget)),
      variables_(system_.space.with_order(0).dimension()),
      monomials_(variables_, order(), budget),
      derivatives_(system_.space.derivatives()),
      sampler_(sampler_with_gradient()) {
  std::set<int> held;
  for (const std::vector<int>& coordinates : coordinates_) held.insert(coordinates.begin(), coordinates.end());
  for (const int coordinate : held) prolongation(coordinate, budget);
  explicit_variables_.assign(held.begin(), held.lower_bound(variables_));
}

ExactSampler DeterminingEquations::sampler_with_gradient() {
  std::vector<Expression> slopes;
  for (const Expression& equation : system_.equations) {
    for (const int coordinate : coordinates_.emplace_back(system_.symbols.coordinates_in(equation))) {
      slopes.push_back(system_.symbols.partial(equation, coordinate));
    }
  }
  gradient_ = ExactProgram(slopes);
  const EquationSystem prolonged = system_.prolonged(order());
  system_.symbols = prolonged.symbols;
  return ExactSampler(prolonged, gradient_);
}

int DeterminingEquations::raised(int coordinate, int independent) const {
  Derivative next = derivatives_[coordinate - system_.space.independent_count()];
  next.by = with_factor(std::move(next.by), independent);
  return system_.space.independent_count() +
         static_cast<int>(std::ranges::find(derivatives_, next) - derivatives_.begin());
}

/// η_{J,i} = D_i η_J − Σ_k u_{J,k} D_i ξ_k
const DeterminingEquations::Prolongation& DeterminingEquations::prolongation(int coordinate, Budget& budget) {
  if (const auto known = prolongations_.find(coordinate); known != prolongations_.end()) return known->second;
  if (coordinate < variables_) return prolongations_[coordinate] = {{{coordinate, {}}, 1}};

  const int n = system_.space.independent_count();
  Derivative below = derivatives_[coordinate - n];
  const int by = below.by.back();
  below.by.pop_back();
  const int lower = system_.space.column(below);

  Prolongation result;
  const auto differentiate_unknown = [&](int unknown, const MultiIndex& factors, std::int64_t weight) {
    budget.spend(cost_of_new_term * (variables_ - n + 1));
    const auto slope = [&](int v) {
      return (monomials_.times(unknown / variables_, v) * variables_) + (unknown % variables_);
    };
    result[{slope(by), factors}] += weight;
    for (int u = n; u < variables_; ++u) result[{slope(u), with_factor(factors, raised(u, by))}] += weight;
  };
  for (const auto& [term, weight] : prolongation(lower, budget)) {
    const auto& [unknown, factors] = term;
    differentiate_unknown(unknown, factors, weight);
    for (std::ptrdiff_t k = 0; k < std::ssize(factors); ++k) {
      MultiIndex others = factors;
      others.erase(others.begin() + k);
      result[{unknown, with_factor(std::move(others), raised(factors[k], by))}] += weight;
    }
  }
  for (int k = 0; k < n; ++k) differentiate_unknown(k, {raised(lower, k)}, -1);
  return prolongations_[coordinate] = std::move(result);
}

std::vector<DeterminingEquations::Equation> DeterminingEquations::at(const ExactPoint& point, Budget& budget) const {
  const auto slopes = gradient_.evaluate(point, budget);
  if (!slopes) throw NoExactPoint();
  std::map<int, Equation> components;
  for (const auto& [coordinate, terms] : prolongations_) {
    budget.spend(cost_of_term * static_cast<double>(terms.size()));
    Equation& component = components[coordinate];
    for (const auto& [term, weight] : terms) {
      if (component.empty() || component.back().first != term.first) component.emplace_back(term.first, Series());
      Series value(1);
      for (const int factor : term.second) value = value * point[factor];
      component.back().second.add(value, weight);
    }
  }
  std::vector<Equation> equations;
  auto slope = slopes->begin();
  for (const std::vector<int>& coordinates : coordinates_) {
    std::map<int, Series> total;
    for (const int coordinate : coordinates) {
      budget.spend(2 * cost_of_term * static_cast<double>(components[coordinate].size()));
      for (const auto& [unknown, value] : components[coordinate]) total[unknown] += *slope * value;
      ++slope;
    }
    equations.emplace_back(std::make_move_iterator(total.begin()), std::make_move_iterator(total.end()));
  }
  return equations;
}

std::vector<DeterminingEquations::Sample> DeterminingEquations::collect(const ExactPoint& point, Elimination& found,
                                                                        Random& random, Budget& budget) const {
  std::vector<Sample> samples;
  for (int idle = 0; idle < idle_draws; ++idle) {
    const ExactPoint other = sampler_.beside(point, random, budget);
    const std::vector<Equation> equations = at(other, budget);
    for (std::size_t e = 0; e < equations.size(); ++e) {
      SparseRow row;
      for (const auto& [unknown, coefficient] : equations[e]) row.push_back({unknown, coefficient.constant()});
      if (!found.add(row)) continue;
      samples.push_back({other, e, std::move(row)});
      idle = -1;
    }
  }
  return samples;
}

}  // namespace jetflow::exact
