#include "symmetry/whole/dependence.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "core/formulas/derivative.hpp"
#include "core/formulas/operations.hpp"
#include "core/numerics/counting.hpp"

namespace jetflow::exact {
namespace {

/// The Taylor series go to the highest degree within both limits. `deepen` lifts the first.
constexpr int usual_order = 14;
constexpr int most_deep_monomials = 400;

int affordable_order(int variables) {
  int order = 0;
  while (monomial_count(variables, order + 1) <= most_deep_monomials) ++order;
  return order;
}

Expression scaled(const Expression& factor, const Expression& z) {
  if (factor.operation() == Operation::negate || factor.constant().value_or(0) < 0) return -scaled(-factor, z);
  return factor * z;
}

/// The solutions of the equation with these rates in z or, if it is Euler's, in log z.
std::vector<Expression> modes(const std::vector<Rate>& rates, const Expression& z, bool is_euler) {
  const Expression s = is_euler ? call("log", z) : z;
  std::vector<Expression> all;
  for (const auto& [growth, frequency, multiplicity] : rates) {
    const Expression envelope = is_euler ? power(z, growth) : call("exp", scaled(growth, z));
    for (int k = 0; k < multiplicity; ++k) {
      const Expression amplitude = is_euler ? envelope * power(s, k) : power(s, k) * envelope;
      if (frequency.constant() != 0.0) all.push_back(amplitude * call("sin", frequency * s));
      all.push_back(amplitude * call("cos", frequency * s));
    }
  }
  return all;
}

/// Σ c_j θ(θ − 1)…(θ − j + 1), for z^j ∂z^j is that product of θ = z∂z.
Univariate indicial_polynomial(const Univariate& relation) {
  Univariate total{relation.back()};
  for (auto j = std::ssize(relation) - 2; j >= 0; --j) {
    total = product(total, {-j, 1});
    total[0] += relation[j];
  }
  return total;
}

}  // namespace

Dependence::Dependence(const DeterminingEquations& equations, const TaylorSolutions& settled, Budget& budget)
    : equations_(&equations),
      settled_(&settled),
      budget_(&budget),
      recognizer_(equations.system(), settled.point(), budget),
      order_(std::min(usual_order, affordable_order(equations.variables()))) {}

bool Dependence::deepen() {
  const int before = std::exchange(order_, affordable_order(equations_->variables()));
  if (order_ > before) deep_.clear();
  return order_ > before;
}

const TaylorSolutions& Dependence::deep(std::size_t index) {
  const int prolongations = settled_->prolongations() + std::max(0, order_ - settled_->exact_order());
  if (index == 0 && prolongations == settled_->prolongations()) return *settled_;
  while (deep_.size() <= index) {
    ExactPoint point = equations_->sampler().anywhere(settled_->point(), random_, *budget_);
    deep_.emplace_back(*equations_, std::move(point), prolongations, order_, random_, *budget_);
  }
  return deep_[index];
}

std::optional<int> Dependence::degree(int component, int variable) {
  for (const bool is_deep : {false, true}) {
    const TaylorSolutions& solutions = is_deep ? deep() : *settled_;
    for (int order = 0; order <= solutions.exact_order(); ++order) {
      if (solutions.vanishes(component, MultiIndex(order, variable))) return order - 1;
    }
  }
  return std::nullopt;
}

std::optional<Univariate> Dependence::constant_relation(const std::vector<int>& unknowns, const Weight& weight) {
  // The columns are reversed, so that the last free one gives the shortest relation.
  const int count = static_cast<int>(unknowns.size());
  Elimination relations(count, *budget_);
  for (int index = 0, rank = -1; rank < relations.rank(); ++index) {
    rank = relations.rank();
    const TaylorSolutions& solutions = deep(index);
    std::map<int, SparseRow> rows;
    for (int j = 0; j < count; ++j) {
      const Residue factor = weight(solutions.point(), j);
      for (const auto& [free, value] : solutions.elimination().value(unknowns[j])) {
        rows[free].push_back({count - 1 - j, factor * value});
      }
    }
    for (const auto& [free, row] : rows) relations.add(row);
    if (relations.rank() == count) return std::nullopt;
  }
  int free = count - 1;
  while (!relations.is_free(free)) --free;
  Univariate relation(count - free);
  for (const auto& [column, value] : relations.solution(free)) relation[count - 1 - column] = value;
  return relation;
}

std::vector<Expression> Dependence::centres(int variable) const {
  std::vector<Expression> all{0};
  for (const Expression& part : subexpressions(equations_->system().equations)) {
    const bool is_sum = part.operation() == Operation::add || part.operation() == Operation::subtract;
    if (!is_sum || variables_in(part) != std::vector{variable}) continue;
    const double slope = derivative(part, variable).constant().value_or(0);
    if (slope == 0) continue;
    const Expression centre = -substitute(part, std::vector<Expression>(variable + 1, 0)) / slope;
    if (std::ranges::count(all, centre.constant(), &Expression::constant) == 0) all.push_back(centre);
  }
  return all;
}

std::optional<std::vector<Expression>> Dependence::functions(int component, const MultiIndex& by, int variable) {
  std::vector<int> unknowns;
  for (MultiIndex more = by; std::ssize(more) <= deep().exact_order(); more.push_back(variable)) {
    unknowns.push_back(deep().unknown(component, more));
  }
  const Expression z = Expression::variable(variable);
  if (const auto relation = constant_relation(unknowns, [](const ExactPoint&, int) { return Residue(1); })) {
    const auto rates = recognizer_.rates(*relation);
    return rates ? std::optional(modes(*rates, z, false)) : std::nullopt;
  }
  for (const Expression& centre : centres(variable)) {
    const double place = centre.constant().value_or(0);
    const Residue shift = exact_number(place).value;
    const auto relation = constant_relation(
        unknowns, [&](const ExactPoint& point, int j) { return (point[variable].constant() - shift).raised(j); });
    if (const auto rates = relation ? recognizer_.rates(indicial_polynomial(*relation)) : std::nullopt) {
      return modes(*rates, place < 0 ? z + -centre : z - centre, true);
    }
  }
  return std::nullopt;
}

std::vector<Expression> Dependence::characteristics(int component, int a, int b) {
  if (deep().exact_order() < 2) return {};
  const auto unknown = [&](int first, int second) { return deep().unknown(component, {first, second}); };
  const auto relation = constant_relation({unknown(b, b), unknown(a, b), unknown(a, a)},
                                          [](const ExactPoint&, int) { return Residue(1); });
  std::vector<Expression> all;
  for (const Rate& rate : (relation ? recognizer_.rates(*relation) : std::nullopt).value_or(std::vector<Rate>())) {
    if (rate.frequency.constant() != 0.0 || rate.growth.constant() == 0.0) continue;
    all.push_back(Expression::variable(b) + scaled(rate.growth, Expression::variable(a)));
  }
  return all;
}

}  // namespace jetflow::exact
