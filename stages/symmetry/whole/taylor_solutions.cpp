#include "symmetry/whole/taylor_solutions.hpp"

#include <algorithm>
#include <iterator>

namespace jetflow::exact {
namespace {

MultiIndex common_multiple(const MultiIndex& a, const MultiIndex& b) {
  MultiIndex result;
  std::ranges::set_union(a, b, std::back_inserter(result));
  return result;
}

}  // namespace

TaylorSolutions::TaylorSolutions(const DeterminingEquations& equations, ExactPoint point, int prolongations, int wanted,
                                 Random& random, Budget& budget)
    : variables_(equations.variables()),
      monomials_(variables_, equations.order() + prolongations, budget),
      elimination_(variables_ * monomials_.size(), budget),
      point_(std::move(point)),
      leaders_(variables_) {
  const SeriesRing ring(static_cast<int>(equations.explicit_variables().size()), prolongations, budget);
  const auto essential = essential_equations(equations, ring, random, budget);
  while (prolongations_ < prolongations && (exact_order_ < wanted || dimension().kind == Dimension::Kind::unknown)) {
    const int order = equations.order() + ++prolongations_;
    std::vector<int> before;
    before.reserve(order);
    for (int k = 0; k < order; ++k) before.push_back(count(k));
    spread_zeros(order);
    for (const auto& equation : essential) {
      add_derivatives(equation, ring.monomials(), equations.explicit_variables(), prolongations_, budget);
    }
    spread_zeros(order);

    int closed = order - 1;
    while (closed >= 0 && count(closed) != before[closed]) --closed;
    if (closed < equations.order()) continue;
    find_leaders(closed);
    bool is_complete = true;
    for (int c = 0; c < variables_ && is_complete; ++c) is_complete = is_groebner_basis(c, closed, budget);
    if (is_complete || count(closed) == count(closed - 1)) exact_order_ = closed;
  }
}

/// An unknown that is zero at a generic point is zero everywhere, and so are its derivatives.
void TaylorSolutions::spread_zeros(int order) {
  for (int unknown = 0; unknown < variables_ * monomials_.up_to(order - 1); ++unknown) {
    if (!elimination_.is_zero(unknown)) continue;
    for (int v = 0; v < variables_; ++v) {
      const int slope = (monomials_.times(unknown / variables_, v) * variables_) + (unknown % variables_);
      if (!elimination_.is_zero(slope)) elimination_.add({{slope, 1}});
    }
  }
}

/// The fewest equations that imply the others, given the zeros. Their coefficients are series.
std::vector<DeterminingEquations::Equation> TaylorSolutions::essential_equations(const DeterminingEquations& equations,
                                                                                 const SeriesRing& ring, Random& random,
                                                                                 Budget& budget) {
  std::vector<DeterminingEquations::Sample> samples = equations.collect(point_, elimination_, random, budget);
  spread_zeros(equations.order());
  Elimination chosen(equations.unknowns(), budget);
  for (int unknown = 0; unknown < equations.unknowns(); ++unknown) {
    if (elimination_.is_zero(unknown)) chosen.add({{unknown, 1}});
  }
  std::vector<DeterminingEquations::Equation> essential;
  for (auto& [point, index, row] : samples) {
    if (!chosen.add(row)) continue;
    int place = 0;
    for (const int v : equations.explicit_variables())
      point.coordinates[v] = Series(ring, place++, point[v].constant());
    equations.sampler().lift(point, budget);
    essential.push_back(std::move(equations.at(point, budget)[index]));
    std::erase_if(essential.back(), [&](const auto& term) { return elimination_.is_zero(term.first); });
  }
  return essential;
}

/// Leibniz's rule: ∂^β(a·t) = Σ_{γ+δ=β} β!/δ! · a_γ · ∂^δ t, with a_γ the Taylor coefficients. β! is left out.
void TaylorSolutions::add_derivatives(const DeterminingEquations::Equation& equation, const Monomials& terms,
                                      const std::vector<int>& explicit_variables, int times, Budget& budget) {
  const int first = monomials_.up_to(times - 1);
  std::vector<SparseRow> rows(monomials_.up_to(times) - first);
  for (int gamma = 0; gamma < terms.up_to(times); ++gamma) {
    MultiIndex factors = terms.factors(gamma);
    for (int& factor : factors) factor = explicit_variables[factor];
    const int rest = times - terms.degree_of(gamma);
    SparseRow coefficients;
    for (const auto& [known, series] : equation) {
      if (!series.coefficient(gamma).is_zero()) coefficients.push_back({known, series.coefficient(gamma)});
    }
    if (coefficients.empty()) continue;
    for (int delta = monomials_.up_to(rest - 1); delta < monomials_.up_to(rest); ++delta) {
      budget.spend(static_cast<double>(factors.size() + (4 * coefficients.size())));
      SparseRow& row = rows[monomials_.times(delta, factors) - first];
      for (const auto& [known, coefficient] : coefficients) {
        const int slope =
            (monomials_.times(delta, monomials_.factors(known / variables_)) * variables_) + (known % variables_);
        if (!elimination_.is_zero(slope)) row.push_back({slope, coefficient * monomials_.inverse_factorial(delta)});
      }
    }
  }
  for (const SparseRow& row : rows) elimination_.add(row);
}

void TaylorSolutions::find_leaders(int order) {
  for (int c = 0; c < variables_; ++c) {
    leaders_[c].clear();
    for (int m = 0; m < monomials_.up_to(order); ++m) {
      const auto divides = [&](const MultiIndex& leader) {
        return std::ranges::includes(monomials_.factors(m), leader);
      };
      if (elimination_.is_free((m * variables_) + c) || std::ranges::any_of(leaders_[c], divides)) continue;
      leaders_[c].push_back(monomials_.factors(m));
    }
  }
}

/// Buchberger's chain criterion: a pair of leaders needs no check of its own when a chain of leaders joins them, whose
/// neighbours meet sooner than they do, or are both zero.
bool TaylorSolutions::is_groebner_basis(int component, int order, Budget& budget) const {
  const std::vector<MultiIndex>& all = leaders_[component];
  const auto is_zero = [&](std::size_t k) { return elimination_.is_zero(unknown(component, all[k])); };
  const auto are_joined = [&](std::size_t a, std::size_t b, const MultiIndex& meeting) {
    std::vector<std::size_t> reached{a};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      budget.spend(20.0 * static_cast<double>(all.size()));
      for (std::size_t k = 0; k < all.size(); ++k) {
        if (!std::ranges::includes(meeting, all[k]) || std::ranges::count(reached, k) > 0) continue;
        const std::size_t from = reached[next];
        if ((is_zero(from) && is_zero(k)) || common_multiple(all[from], all[k]) != meeting) reached.push_back(k);
      }
    }
    return std::ranges::count(reached, b) > 0;
  };
  for (std::size_t a = 0; a < all.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const MultiIndex meeting = common_multiple(all[a], all[b]);
      if (std::ssize(meeting) > order && !are_joined(a, b, meeting)) return false;
    }
  }
  return true;
}

int TaylorSolutions::count(int order) const {
  int free = 0;
  for (int k = 0; k < variables_ * monomials_.up_to(order); ++k) free += static_cast<int>(elimination_.is_free(k));
  return free;
}

Dimension TaylorSolutions::dimension() const {
  if (exact_order_ < 0) return {};
  if (count(exact_order_) == count(exact_order_ - 1)) return {Dimension::Kind::finite, count(exact_order_)};
  // The free derivatives of a component are finitely many when a power of each variable is among its leaders.
  for (const std::vector<MultiIndex>& all : leaders_) {
    const auto is_power = [](const MultiIndex& by) { return !by.empty() && by.front() == by.back(); };
    const bool is_fixed = !all.empty() && all.front().empty();
    if (!is_fixed && std::ranges::count_if(all, is_power) < variables_) return {Dimension::Kind::infinite};
  }
  return {};
}

bool TaylorSolutions::vanishes(int component, const MultiIndex& by) const {
  if (std::ssize(by) <= exact_order_) return elimination_.is_zero(unknown(component, by));
  for (std::ptrdiff_t k = 0; k < std::ssize(by); ++k) {
    if (k > 0 && by[k] == by[k - 1]) continue;
    MultiIndex lower = by;
    lower.erase(lower.begin() + k);
    if (vanishes(component, lower)) return true;
  }
  return false;
}

TaylorSolutions settled_solutions(const DeterminingEquations& equations, Budget& budget) {
  // Series cost a high power of their degree, so it rises in steps.
  for (const int prolongations : {2, 4, 6, 9, 13, 18}) {
    Random random(1);
    TaylorSolutions solutions(equations, equations.sampler().anywhere({}, random, budget), prolongations, 0, random,
                              budget);
    if (solutions.dimension().kind != Dimension::Kind::unknown) return solutions;
  }
  throw OverBudget();
}

}  // namespace jetflow::exact
