#include "manifold/stencils/fit_plan.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <numeric>
#include <span>

#include "core/numerics/counting.hpp"
#include "jetflow/jet_space.hpp"

namespace jetflow {
namespace {

/// Chooses tiles greedily. A moment that few entries hold is the hardest to cover in passing, so it comes first and
/// counts for most.
class MomentCover {
 public:
  explicit MomentCover(const FitPlan& plan) : plan_(plan), entries_(plan.moment_count), uses_(plan.moment_count) {
    for (const int number : plan.moments) ++entries_[number];
  }

  std::vector<FitPlan::Tile> tiles() {
    std::vector<Index> order(plan_.moments.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Index entry) { return entries_[plan_.moments[entry]]; });
    std::vector<FitPlan::Tile> chosen;
    for (const Index entry : order) {
      const Index row = entry / plan_.terms;
      const Index column = entry % plan_.terms;
      while (column <= row && uses_[moment(row, column)] == 0) chosen.push_back(add_tile(row, column));
    }
    return chosen;
  }

 private:
  int moment(Index row, Index column) const { return plan_.moments[row * plan_.terms + column]; }

  /// Starts from one new moment, and improves one row or column at a time.
  FitPlan::Tile add_tile(Index row, Index column) {
    FitPlan::Tile tile{};
    tile.rows.fill(row);
    tile.columns.fill(column);
    for (const Index term : tile.rows) count(term, tile.columns, 1);
    for (int round = 0; round < 3; ++round) {
      for (Index& term : tile.rows) improve(term, tile.columns);
      for (Index& term : tile.columns) improve(term, tile.rows);
    }
    for (Index i = 0; i < FitPlan::Tile::height; ++i) {
      for (Index j = 0; j < FitPlan::Tile::width; ++j) tile.moments[i][j] = moment(tile.rows[i], tile.columns[j]);
    }
    return tile;
  }

  void count(Index term, std::span<const Index> partners, int change) {
    for (const Index partner : partners) uses_[moment(term, partner)] += change;
  }

  double gain(Index term, std::span<const Index> partners) const {
    double sum = 0;
    for (auto partner = partners.begin(); partner != partners.end(); ++partner) {
      const int number = moment(term, *partner);
      if (uses_[number] == 0 && std::find(partners.begin(), partner, *partner) == partner)
        sum += 1.0 / entries_[number];
    }
    return sum;
  }

  void improve(Index& term, std::span<const Index> partners) {
    count(term, partners, -1);
    double best = gain(term, partners);
    for (Index candidate = 0; candidate < plan_.terms; ++candidate) {
      if (const double fresh = gain(candidate, partners); fresh > best) {
        best = fresh;
        term = candidate;
      }
    }
    count(term, partners, 1);
  }

  const FitPlan& plan_;
  std::vector<int> entries_;  ///< For each moment, how many entries of the Gram matrix hold it.
  std::vector<int> uses_;     ///< And how many entries of the tiles.
};

std::vector<FitPlan::Chain> monomial_chains(const std::vector<MultiIndex>& monomials) {
  const auto term = [&](const MultiIndex& monomial) {
    return std::ranges::find(monomials, monomial) - monomials.begin();
  };
  std::vector<FitPlan::Chain> chains;
  for (const MultiIndex& monomial : monomials) {
    if (monomial.size() == 1) continue;
    const Index parent = term({monomial.begin(), monomial.end() - 1});
    const Index factor = term({monomial.back()});
    const auto open = std::ranges::find_if(chains, [&](const FitPlan::Chain& chain) {
      return chain.factor == factor && chain.terms.back() == parent &&
             std::ssize(chain.terms) < FitPlan::Chain::longest;
    });
    if (open == chains.end()) {
      chains.push_back({parent, factor, {term(monomial)}});
    } else {
      open->terms.push_back(term(monomial));
    }
  }
  return chains;
}

/// Evenly spread points that all lie on one side of the centre leave (6 / ℓ(ℓ+1)(ℓ+2))², by Müntz's formula. A
/// stencil may magnify errors ten times as much as those at a boundary do.
double linear_share_limit(int degree) {
  const double one_sided = 6.0 / (degree * (degree + 1) * (degree + 2));
  constexpr double tolerated = 10;
  return one_sided * one_sided / (tolerated * tolerated);
}

}  // namespace

FitPlan::FitPlan(int fit_dimension, int degree)
    : dimension(fit_dimension),
      terms(monomial_count(dimension, degree) - 1),
      least_linear_share(linear_share_limit(degree)) {
  std::vector<MultiIndex> monomials = multi_indices(dimension, 1, degree);
  std::ranges::rotate(monomials, monomials.begin() + dimension);
  chains = monomial_chains(monomials);

  std::map<MultiIndex, int> numbers;
  MultiIndex product;
  for (const MultiIndex& left : monomials) {
    for (const MultiIndex& right : monomials) {
      product.clear();
      std::ranges::merge(left, right, std::back_inserter(product));
      moments.push_back(numbers.try_emplace(product, numbers.size()).first->second);
    }
  }
  moment_count = std::ssize(numbers);
  tiles = MomentCover(*this).tiles();
}

}  // namespace jetflow
