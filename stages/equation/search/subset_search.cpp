#include "equation/search/subset_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

#include "core/numerics/dense.hpp"

namespace jetflow {
namespace {

constexpr Index longest_subset = 24;

/// Correlated noise may raise the variance of smooth functions of the residuals by up to this factor.
constexpr double correlation_factor = 4;

/// How much faster the deviance grows, once the systematic error is gross.
constexpr double gross_weight = 3;

/// Of a column of length 1, a smaller square outside the span of others is round-off.
constexpr double least_new_part = 1e-20;

/// What round-off leaves of a sum of squares that is predicted from a larger one.
constexpr double cancellation = 1e-14;

/// Of the subsets on the way down from a generous fit, so many are climbed from.
constexpr Index pruned_starts = 3;

Subset changed(Subset subset, Index dropped_place, Index added) {
  if (dropped_place >= 0) subset.erase(subset.begin() + dropped_place);
  if (added >= 0) subset.insert(std::ranges::lower_bound(subset, added), added);
  return subset;
}

}  // namespace

double Deviance::operator()(double squares) const {
  const double chi_squared = squares / variance;
  if (chi_squared <= usual) return chi_squared;
  const double excess = chi_squared - correlation_factor * usual;
  if (excess <= 0) return usual * (1 + std::log(chi_squared / usual));
  const double unit = correlation_factor * systematic_freedom;
  return usual * (1 + std::log(correlation_factor)) +
         systematic_freedom * (std::log1p(excess / unit) +
                               gross_weight * std::log1p(excess / std::max(gross / variance, gross_weight * unit)));
}

double Deviance::dispersion(double squares) const {
  const double excess = std::max(0.0, squares - correlation_factor * usual * variance);
  return std::clamp(squares / usual, variance, correlation_factor * variance) + excess / systematic_freedom;
}

SubsetSearch::SubsetSearch(Matrix columns, Vector target, Vector prices, Deviance deviance)
    : columns_(std::move(columns)), target_(std::move(target)), prices_(std::move(prices)), deviance_(deviance) {
  for (auto column : columns_.colwise()) column.normalize();
}

SubsetSearch::Projection SubsetSearch::project(const Subset& subset) const {
  const Index size = std::ssize(subset);
  Matrix outside = columns_;
  Vector residual = target_;
  Matrix inside(size, columns_.cols() + 1);
  for (Index k = 0; k < size; ++k) {
    const Vector direction = outside.col(subset[k]).normalized();
    inside.row(k) << direction.transpose() * outside, direction.dot(residual);
    outside.noalias() -= direction * inside.row(k).head(columns_.cols());
    residual -= direction * inside(k, columns_.cols());
  }
  Matrix triangle = inside(Eigen::all, subset);
  triangle.diagonal() = triangle.diagonal().cwiseMax(std::sqrt(least_new_part) * cancellation);
  // Row j of the inverse is orthogonal to all other members.
  const Matrix parts = solve_upper(triangle, Matrix::Identity(size, size)).rowwise().normalized() * inside;
  return {residual.squaredNorm(), outside.colwise().squaredNorm(), outside.transpose() * residual,
          parts.leftCols(columns_.cols()), parts.col(columns_.cols())};
}

double SubsetSearch::score(const Subset& subset) const {
  return deviance_(project(subset).squares) + prices_(subset).sum();
}

SubsetSearch::Scored SubsetSearch::best_neighbor(const Subset& subset, const Projection& projection,
                                                 const Deviance& deviance, Index banned) const {
  const auto& [squares, lengths, products, own_parts, target_parts] = projection;
  const Index size = std::ssize(subset);
  const double price = prices_(subset).sum();
  Scored best{subset, std::numeric_limits<double>::infinity()};
  const auto consider = [&](Index dropped, Index added, double left) {
    const double paid = price - (dropped < 0 ? 0 : prices_[subset[dropped]]) + (added < 0 ? 0 : prices_[added]);
    if (paid >= best.score) return;
    const double score = paid + deviance(std::max(left, cancellation * squares));
    if (score < best.score) best = {changed(subset, dropped, added), score};
  };
  for (Index dropped = size < std::min(longest_subset, columns_.rows() - 1) ? -1 : 0; dropped < size; ++dropped) {
    const double lost = dropped < 0 ? 0 : target_parts[dropped];
    if (dropped >= 0) consider(dropped, -1, squares + lost * lost);
    for (Index added = 0; added < columns_.cols(); ++added) {
      const double shared = dropped < 0 ? 0 : own_parts(dropped, added);
      const double length = lengths[added] + shared * shared;
      if (added == banned || length < least_new_part || std::ranges::binary_search(subset, added)) continue;
      // Lagrange's identity, which does not subtract the dropped member's large share from itself.
      const double area = (squares * length - products[added] * products[added]) +
                          lost * (lost * lengths[added] - 2 * products[added] * shared);
      consider(dropped, added, area / length);
    }
  }
  return best;
}

SubsetSearch::Scored SubsetSearch::climb(Subset subset, const Deviance& deviance, Index banned) {
  constexpr double least_gain = 1e-3;
  Scored best{{}, std::numeric_limits<double>::infinity()};
  for (Index step = 0; step < 3 * longest_subset; ++step) {
    const Projection projection = project(subset);
    const double score = deviance(projection.squares) + prices_(subset).sum();
    if (step > 0 && !(score < best.score - least_gain)) break;
    best = {subset, score};
    Scored next = best_neighbor(subset, projection, deviance, banned);
    if (!(next.score < score - least_gain)) break;
    subset = std::move(next.subset);
  }
  return best;
}

std::vector<SubsetSearch::Scored> SubsetSearch::pruned(Subset subset) const {
  std::vector<Scored> way;
  while (!subset.empty()) {
    const Projection projection = project(subset);
    way.push_back({subset, deviance_(projection.squares) + prices_(subset).sum()});
    Vector losses = (projection.squares + projection.target_parts.array().square()).matrix().unaryExpr(deviance_);
    losses -= prices_(subset);
    subset = changed(subset, std::ranges::min_element(losses) - losses.begin(), -1);
  }
  std::ranges::stable_sort(way, {}, &Scored::score);
  way.resize(std::min(std::ssize(way), pruned_starts));
  return way;
}

Subset SubsetSearch::best(const std::vector<Subset>& starts) {
  std::set<Subset> all(starts.begin(), starts.end());
  all.emplace();
  // Plain χ² goes on adding terms until the true ones are among them, where no single one would pay.
  const Deviance generous{deviance_.variance, std::numeric_limits<double>::max()};
  for (Scored& start : pruned(climb({}, generous).subset)) all.insert(std::move(start.subset));
  // Columns that nearly cancel are of use only together, and so the cheapest are tried all at once.
  Subset cheapest(prices_.size());
  std::iota(cheapest.begin(), cheapest.end(), 0);
  std::ranges::stable_sort(cheapest, {}, [&](Index column) { return prices_[column]; });
  cheapest.resize(std::min(longest_subset, prices_.size() / 2));
  std::ranges::sort(cheapest);
  for (Scored& start : pruned(cheapest)) all.insert(std::move(start.subset));
  Scored best{{}, std::numeric_limits<double>::infinity()};
  for (const Subset& start : all) {
    if (Scored top = climb(start, deviance_); top.score < best.score) best = std::move(top);
  }
  return best.subset;
}

std::vector<SubsetSearch::Scored> SubsetSearch::rivals(const Subset& best, double margin, Index most) {
  std::vector<Scored> found{{best, score(best)}};
  // A rival lacks some member of the best subset, so each is banned in turn, also in a better one that turns up.
  for (Subset leader; found.front().subset != leader || leader.empty();) {
    leader = found.front().subset;
    const Projection projection = project(leader);
    for (Index place = 0; place < std::ssize(leader); ++place) {
      const Subset rest = changed(leader, place, -1);
      found.push_back({rest, score(rest)});
      found.push_back(climb(rest, deviance_, leader[place]));
      found.push_back(climb({}, deviance_, leader[place]));
      for (Index added = 0; added < columns_.cols(); ++added) {
        const double shared = projection.own_parts(place, added);
        const double length = projection.lengths[added] + shared * shared;
        const double lost = projection.target_parts[place];
        const double left =
            projection.squares + lost * lost - std::pow(projection.products[added] + shared * lost, 2) / length;
        const double hope =
            deviance_(std::max(0.0, left - cancellation * lost * lost)) + prices_(rest).sum() + prices_[added];
        if (length < least_new_part || std::ranges::binary_search(leader, added) || hope > found.front().score + margin)
          continue;
        found.push_back({changed(rest, -1, added), score(changed(rest, -1, added))});
      }
    }
    std::ranges::stable_sort(found, {}, &Scored::score);
    if (leader.empty()) break;
  }
  std::vector<Scored> kept;
  for (const Scored& rival : found) {
    if (rival.score > found.front().score + margin || std::ssize(kept) == most) break;
    const auto is_within = [&](const Scored& better) { return std::ranges::includes(rival.subset, better.subset); };
    if (std::ranges::none_of(kept, is_within)) kept.push_back(rival);
  }
  return kept;
}

Vector SubsetSearch::detectable_sizes(const Subset& subset) const {
  const Projection projection = project(subset);
  const Vector needed = prices_ * deviance_.dispersion(projection.squares);
  return (projection.lengths.array() < least_new_part).select(0, needed.cwiseQuotient(projection.lengths).cwiseSqrt());
}

}  // namespace jetflow
