#include "geometry/fit_plan.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <span>

#include "jetflow/jet_space.hpp"

namespace jetflow {
namespace {

/// Chooses tiles greedily, each to cover as many new moments as it can.
class MomentCover {
 public:
  explicit MomentCover(const FitPlan& plan) : plan_(plan), uses_(plan.moment_count) {}

  bool covers(Index row, Index column) const { return uses_[moment(row, column)] > 0; }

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
    return tile;
  }

 private:
  int moment(Index row, Index column) const { return plan_.moments[row * plan_.terms() + column]; }

  void count(Index term, std::span<const Index> partners, int change) {
    for (const Index partner : partners) uses_[moment(term, partner)] += change;
  }

  Index gain(Index term, std::span<const Index> partners) const {
    Index fresh = 0;
    for (auto partner = partners.begin(); partner != partners.end(); ++partner) {
      if (!covers(term, *partner) && std::find(partners.begin(), partner, *partner) == partner) ++fresh;
    }
    return fresh;
  }

  void improve(Index& term, std::span<const Index> partners) {
    count(term, partners, -1);
    Index best = gain(term, partners);
    for (Index candidate = 0; candidate < plan_.terms() && best < std::ssize(partners); ++candidate) {
      if (const Index fresh = gain(candidate, partners); fresh > best) {
        best = fresh;
        term = candidate;
      }
    }
    count(term, partners, 1);
  }

  const FitPlan& plan_;
  std::vector<int> uses_;
};

}  // namespace

FitPlan::FitPlan(int fit_dimension, int degree) : dimension(fit_dimension) {
  std::vector<MultiIndex> monomials = multi_indices(dimension, 1, degree);
  std::ranges::rotate(monomials, monomials.begin() + dimension);
  const auto term = [&](const MultiIndex& monomial) {
    return std::ranges::find(monomials, monomial) - monomials.begin();
  };
  for (const MultiIndex& monomial : monomials) {
    if (monomial.size() > 1)
      products.emplace_back(term({monomial.begin(), monomial.end() - 1}), term({monomial.back()}));
  }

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

  MomentCover cover(*this);
  for (Index row = 0; row < terms(); ++row) {
    for (Index column = 0; column <= row; ++column) {
      while (!cover.covers(row, column)) tiles.push_back(cover.add_tile(row, column));
    }
  }
}

}  // namespace jetflow
