#include "symmetry/higher/linearized_equation.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/formulas/derivative.hpp"

namespace jetflow::exact {
namespace {

/// One generic point that adds no condition would do, but an equation can have several branches.
constexpr int idle_points = 3;

/// The derivatives of the equations by the coordinates from `first` on, which `held` lists for each.
ExactProgram slopes_of(const std::vector<Expression>& equations, int first, Symbols& symbols,
                       std::vector<std::vector<int>>& held) {
  std::vector<Expression> slopes;
  for (const Expression& equation : equations) {
    std::vector<int>& columns = held.emplace_back(symbols.coordinates_in(equation));
    std::erase_if(columns, [&](int column) { return column < first; });
    for (const int column : columns) slopes.push_back(symbols.partial(equation, column));
  }
  return ExactProgram(slopes);
}

/// An elimination solves for its highest unknowns. So the candidates were given to it in reverse, and each solution is
/// one candidate with simpler ones.
std::vector<SparseRow> simplest_basis(const Elimination& conditions, int count) {
  std::vector<SparseRow> basis;
  for (int column = count - 1; column >= 0; --column) {
    if (!conditions.is_free(column)) continue;
    SparseRow& solution = basis.emplace_back(conditions.solution(column));
    std::ranges::reverse(solution);
    for (SparseEntry& entry : solution) entry.column = count - 1 - entry.column;
  }
  return basis;
}

}  // namespace

LinearizedEquation::LinearizedEquation(const EquationSystem& system, int order, Budget& budget)
    : budget_(&budget),
      prolonged_(system.prolonged(system.space.order + order)),
      derivatives_(prolonged_.space.derivatives()),
      ring_(system.space.independent_count(), system.space.order, budget),
      sampler_(sampler_with_slopes(system)) {
  const Monomials& monomials = ring_.monomials();
  for (const Derivative& derivative : system.space.with_order(order).derivatives()) {
    std::vector<int>& columns = shifted_.emplace_back();
    for (int m = 0; m < monomials.size(); ++m) {
      Derivative further = derivative;
      further.by.insert(further.by.end(), monomials.factors(m).begin(), monomials.factors(m).end());
      columns.push_back(prolonged_.space.column(further));
    }
  }
}

/// The slopes come first, since they may add derivatives of arbitrary functions, for which the sampler draws values.
ExactSampler LinearizedEquation::sampler_with_slopes(const EquationSystem& system) {
  for (const Expression& equation : prolonged_.equations) budget_->spend(equation.length());
  slopes_ = slopes_of(system.equations, system.space.independent_count(), prolonged_.symbols, held_);
  prolonged_slopes_ = slopes_of(prolonged_.equations, 0, prolonged_.symbols, prolonged_held_);
  return ExactSampler(prolonged_, slopes_);
}

Elimination LinearizedEquation::gradients(const std::vector<int>& places, const ExactPoint& point) const {
  const auto slopes = prolonged_slopes_.evaluate(point, *budget_);
  if (!slopes) throw NoExactPoint();
  Elimination all(prolonged_.space.dimension(), *budget_);
  for (std::size_t next = 0; const std::vector<int>& columns : prolonged_held_) {
    SparseRow row;
    for (const int column : columns) row.push_back({places[column], (*slopes)[next++].constant()});
    all.add(row);
  }
  return all;
}

std::vector<int> LinearizedEquation::free_columns(int order, int time, const ExactPoint& point) const {
  const JetSpace& space = prolonged_.space;
  const int count = space.independent_count();
  std::vector<int> ranked(space.dimension());
  std::iota(ranked.begin(), ranked.end(), 0);
  std::stable_sort(ranked.begin() + count, ranked.end(), [&](int a, int b) {
    return std::ranges::count(derivatives_[a - count].by, time) < std::ranges::count(derivatives_[b - count].by, time);
  });
  std::vector<int> places(ranked.size());
  for (int place = 0; place < std::ssize(ranked); ++place) places[ranked[place]] = place;
  const Elimination solved = gradients(places, point);
  std::vector<int> columns;
  for (int column = 0; column < space.with_order(order).dimension(); ++column) {
    if (column < space.with_order(0).dimension() || solved.is_free(places[column])) columns.push_back(column);
  }
  return columns;
}

bool LinearizedEquation::is_of_first_order(const Expression& formula, const ExactPoint& point) const {
  std::vector<int> places(prolonged_.space.dimension());
  std::iota(places.begin(), places.end(), 0);
  Elimination span = gradients(places, point);
  const int first_order = prolonged_.space.with_order(1).dimension();
  for (int column = 0; column < first_order; ++column) span.add({{column, 1}});
  SparseRow gradient;
  for (const int column : variables_in(formula)) {
    if (column < first_order || column >= first_symbol) continue;
    const auto slope = ExactProgram(std::vector{derivative(formula, column)}).evaluate(point, *budget_);
    if (!slope) throw NoExactPoint();
    gradient.push_back({column, slope->front().constant()});
  }
  return !span.add(gradient);
}

ExactPoint LinearizedEquation::along_solution(ExactPoint point) const {
  const Monomials& monomials = ring_.monomials();
  const int count = monomials.variables();
  std::vector<Series> powers{Residue(1)};
  for (int m = 1; m < monomials.size(); ++m) {
    const MultiIndex& factors = monomials.factors(m);
    powers.push_back(powers[monomials.times(0, {factors.begin(), factors.end() - 1})] *
                     Series(ring_, factors.back(), 0));
  }
  for (int i = 0; i < count; ++i) point.coordinates[i] = Series(ring_, i, point[i].constant());
  for (const std::vector<int>& columns : shifted_) {
    for (int m = 1; m < monomials.size(); ++m)
      point.coordinates[columns[0]].add(powers[m], point[columns[m]].constant() * monomials.inverse_factorial(m));
  }
  return point;
}

std::vector<SparseRow> LinearizedEquation::solutions(const std::vector<Candidate>& candidates, const ExactPoint& point,
                                                     Random& random) const {
  std::vector<Expression> functions;
  std::vector<std::vector<std::pair<int, int>>> users(prolonged_.space.dependent.size());  // Candidate and function.
  for (int k = 0; k < std::ssize(candidates); ++k) {
    for (std::size_t a = 0; a < users.size(); ++a) {
      if (candidates[k][a].constant() == 0.0) continue;
      users[a].emplace_back(k, functions.size());
      functions.push_back(candidates[k][a]);
    }
  }
  const ExactProgram program(functions);
  const Monomials& monomials = ring_.monomials();
  const auto count = static_cast<int>(candidates.size());
  Elimination conditions(count, *budget_);
  for (int idle = 0; idle < idle_points;) {
    const ExactPoint sample = sampler_.anywhere(point, random, *budget_);
    const auto slopes = slopes_.evaluate(sample, *budget_);
    const auto series = program.evaluate(along_solution(sample), *budget_);
    if (!slopes || !series) continue;
    ++idle;
    for (std::size_t next = 0; const std::vector<int>& columns : held_) {
      SparseRow row(candidates.size());
      for (int k = 0; k < count; ++k) row[k].column = count - 1 - k;
      for (const int column : columns) {
        const auto& [dependent, by] = derivatives_[column - monomials.variables()];
        const int monomial = monomials.times(0, by);
        const Residue weight = (*slopes)[next++].constant() * monomials.factorial(monomial);
        for (const auto& [k, function] : users[dependent])
          row[k].value += weight * (*series)[function].coefficient(monomial);
      }
      if (conditions.add(row)) idle = 0;
    }
  }
  return simplest_basis(conditions, count);
}

}  // namespace jetflow::exact
