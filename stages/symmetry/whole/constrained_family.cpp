#include "symmetry/whole/constrained_family.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace jetflow::exact {
namespace {

constexpr int highest_coefficient_degree = 3;

/// Differentiating this far past an order brings out the conditions that cross-derivatives put on it.
constexpr int further_orders = 2;

using Constraint = ConstrainedFamily::Equation;

/// Numbers the derivatives of a family's functions up to an order.
class FunctionJets {
 public:
  FunctionJets(const ConstrainedFamily& family, int order, Budget& budget)
      : family_(&family),
        functions_(static_cast<int>(family.directions.size())),
        monomials_(static_cast<int>(family.arguments.size()), order, budget) {}

  int up_to(int order) const { return functions_ * monomials_.up_to(order); }
  int size() const { return functions_ * monomials_.size(); }
  int column(int function, const MultiIndex& by) const { return (monomials_.times(0, by) * functions_) + function; }
  int function(int column) const { return column % functions_; }
  const MultiIndex& by(int column) const { return monomials_.factors(column / functions_); }
  Residue inverse_factorial(int column) const { return monomials_.inverse_factorial(column / functions_); }

  Residue value_of(const MultiIndex& monomial, const ExactPoint& point) const {
    Residue value = 1;
    for (const int argument : monomial) value *= point[family_->arguments[argument]].constant();
    return value;
  }

  /// Adds an equation at a point, and its derivatives by the arguments from `first` on, as far as there is room.
  void impose(const Constraint& equation, const ExactPoint& point, Elimination& jets, int first = 0) const {
    SparseRow row;
    std::size_t order = 0;
    for (const auto& [k, derivative, monomial, coefficient] : equation) {
      row.push_back({column(k, derivative), coefficient * value_of(monomial, point)});
      order = std::max(order, derivative.size());
    }
    jets.add(row);
    if (std::cmp_greater_equal(order, monomials_.degree())) return;
    for (int v = first; v < monomials_.variables(); ++v) impose(slope(equation, v), point, jets, v);
  }

 private:
  static Constraint slope(const Constraint& equation, int argument) {
    std::map<std::tuple<int, MultiIndex, MultiIndex>, Residue> sums;
    for (auto [k, derivative, monomial, coefficient] : equation) {
      if (const auto power = std::ranges::count(monomial, argument); power > 0) {
        MultiIndex lower = monomial;
        lower.erase(std::ranges::find(lower, argument));
        sums[{k, derivative, lower}] += coefficient * power;
      }
      derivative.insert(std::ranges::upper_bound(derivative, argument), argument);
      sums[{k, derivative, monomial}] += coefficient;
    }
    Constraint result;
    for (const auto& [key, sum] : sums) result.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), sum});
    return result;
  }

  const ConstrainedFamily* family_;
  int functions_;
  Monomials monomials_;
};

/// The determining equations for fields of a family's form, at as many points as it takes to interpolate them.
class ConstraintFit {
 public:
  ConstraintFit(const ConstrainedFamily& family, const DeterminingEquations& equations, const TaylorSolutions& settled,
                Budget& budget)
      : family_(&family),
        equations_(&equations),
        settled_(&settled),
        budget_(&budget),
        jets_(family, equations.order(), budget) {}

  /// From the lowest order up, without those that follow from earlier ones.
  std::optional<std::vector<Constraint>> constraints() {
    draw();
    std::vector<Constraint> kept;
    Elimination implied(jets_.size(), *budget_);
    for (int leader = 0; leader < jets_.size(); ++leader) {
      if (samples_[0].second.is_free(leader) || !Elimination(implied).add(row_of(0, leader))) continue;
      std::optional<Constraint> equation;
      for (int degree = 0; !equation && degree <= highest_coefficient_degree; ++degree) equation = fit(leader, degree);
      if (!equation) return std::nullopt;
      jets_.impose(kept.emplace_back(*std::move(equation)), samples_[0].first, implied);
    }
    return kept;
  }

 private:
  SparseRow row_of(std::size_t sample, int leader) const {
    SparseRow row = samples_[sample].second.value(leader);
    row.push_back({leader, -1});
    return row;
  }

  void draw() {
    const int variables = equations_->variables();
    const ExactPoint point = equations_->sampler().anywhere(settled_->point(), random_, *budget_);
    Elimination conditions(equations_->unknowns(), *budget_);
    const auto samples = equations_->collect(point, conditions, random_, *budget_);
    const SeriesRing ring(variables, equations_->order(), *budget_);
    ExactPoint around = point;
    for (int v = 0; v < variables; ++v) around.coordinates[v] = Series(ring, v, point[v].constant());
    const auto factor = ExactProgram(std::vector{family_->factor}).evaluate(around, *budget_);
    if (!factor) throw NoExactPoint();

    Elimination& found = samples_.emplace_back(point, Elimination(jets_.size(), *budget_)).second;
    for (const DeterminingEquations::Sample& sample : samples) {
      SparseRow row;
      for (const auto& [unknown, weight] : sample.row) {
        const auto k = std::ranges::find(family_->directions, unknown % variables) - family_->directions.begin();
        if (k == std::ssize(family_->directions)) continue;
        MultiIndex own;
        int other = 0;
        for (const int v : ring.monomials().factors(unknown / variables)) {
          const auto place = std::ranges::find(family_->arguments, v) - family_->arguments.begin();
          if (place < std::ssize(family_->arguments)) own.push_back(static_cast<int>(place));
          if (place == std::ssize(family_->arguments)) other = ring.monomials().times(other, v);
        }
        row.push_back({jets_.column(static_cast<int>(k), own),
                       weight * factor->front().coefficient(other) * ring.monomials().factorial(other)});
      }
      found.add(row);
    }
  }

  /// The simplest polynomials p with p_leader·F_leader + Σ p_j·F_j = 0, where the F_j are free.
  std::optional<Constraint> fit(int leader, int degree) {
    const std::vector<MultiIndex> monomials = multi_indices(static_cast<int>(family_->arguments.size()), 0, degree);
    const auto count = static_cast<int>(monomials.size());
    while (std::ssize(samples_) < (2 * count) + 1) draw();
    const SparseRow shape = row_of(0, leader);
    const auto parts = static_cast<int>(shape.size());
    // The leader's columns come first, and the simplest last of each, so that a free one of those gives the answer.
    const auto column = [&](int part, int monomial) { return ((parts - 1 - part) * count) + count - 1 - monomial; };
    Elimination relations(parts * count, *budget_);
    for (std::size_t s = 0; s < samples_.size(); ++s) {
      const SparseRow here = row_of(s, leader);
      if (!std::ranges::equal(here, shape, {}, &SparseEntry::column, &SparseEntry::column)) return std::nullopt;
      for (int part = 0; part + 1 < parts; ++part) {
        SparseRow row;
        for (int m = 0; m < count; ++m) {
          const Residue value = jets_.value_of(monomials[m], samples_[s].first);
          row.insert(row.end(), {{column(part, m), value}, {column(parts - 1, m), value * here[part].value}});
        }
        relations.add(row);
      }
    }
    for (int free = count - 1; free >= 0; --free) {
      if (!relations.is_free(free)) continue;
      Constraint equation;
      for (const auto& [place, value] : relations.solution(free)) {
        const int jet = shape[parts - 1 - (place / count)].column;
        equation.push_back({jets_.function(jet), jets_.by(jet), monomials[count - 1 - (place % count)], value});
      }
      return equation;
    }
    return std::nullopt;
  }

  const ConstrainedFamily* family_;
  const DeterminingEquations* equations_;
  const TaylorSolutions* settled_;
  Budget* budget_;
  FunctionJets jets_;
  std::vector<std::pair<ExactPoint, Elimination>> samples_;
  Random random_{7};
};

Elimination solved_jets(const ConstrainedFamily& family, const FunctionJets& jets, const ExactPoint& point,
                        Budget& budget) {
  Elimination solved(jets.size(), budget);
  for (const Constraint& equation : family.equations) jets.impose(equation, point, solved);
  return solved;
}

}  // namespace

std::optional<ConstrainedFamily> with_equations(ConstrainedFamily family, const DeterminingEquations& equations,
                                                const TaylorSolutions& settled, Budget& budget) {
  auto constraints = ConstraintFit(family, equations, settled, budget).constraints();
  if (!constraints) return std::nullopt;
  family.equations = *std::move(constraints);
  const int order = settled.exact_order() + further_orders;
  const FunctionJets jets(family, order + further_orders, budget);
  const Elimination solved = solved_jets(family, jets, settled.point(), budget);
  for (int column = jets.up_to(order - 1); column < jets.up_to(order); ++column) {
    if (solved.is_free(column)) return family;
  }
  return std::nullopt;
}

std::vector<SparseRow> taylor_basis(const ConstrainedFamily& family, const ExactPoint& point, const Series& factor,
                                    const Monomials& monomials, Budget& budget) {
  const int order = monomials.degree();
  const FunctionJets jets(family, order + further_orders, budget);
  const Elimination solved = solved_jets(family, jets, point, budget);
  std::vector<SparseRow> rows;
  for (int free = 0; free < jets.up_to(order); ++free) {
    if (!solved.is_free(free)) continue;
    SparseRow& row = rows.emplace_back();
    for (const auto& [column, value] : solved.solution(free)) {
      MultiIndex by = jets.by(column);
      for (int& argument : by) argument = family.arguments[argument];
      for (int m = 0; m < monomials.up_to(order - static_cast<int>(by.size())); ++m) {
        row.push_back({(monomials.times(m, by) * monomials.variables()) + family.directions[jets.function(column)],
                       value * jets.inverse_factorial(column) * factor.coefficient(m)});
      }
    }
  }
  return rows;
}

}  // namespace jetflow::exact
