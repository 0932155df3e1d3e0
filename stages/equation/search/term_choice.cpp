#include "equation/search/term_choice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/numerics/quantile.hpp"
#include "equation/search/weighed_law.hpp"

namespace jetflow {
namespace {

/// Each round may add one shaped term. Shapes are also tried beside so many of the cheapest terms.
constexpr int shape_rounds = 2;
constexpr Index wide_base_terms = 20;

/// Rivals have odds of at least 1 to 20 against the best law.
constexpr double rival_margin = 6;
constexpr Index most_rivals = 8;

/// The resolution holds for this share of so many of the cheapest terms that the law lacks.
constexpr double probe_share = 0.75;
constexpr Index probe_terms = 16;

/// No deviance is so large.
constexpr double barring_price = 1e9;

}  // namespace

TermChoice::TermChoice(Regression regression, const std::vector<LawTerm>& terms, const Matrix& averages,
                       const ChoiceRules& rules)
    : regression_(std::move(regression)),
      pool_{terms, regression_.whitened(averages)},
      plain_count_(std::ssize(terms)),
      rules_(rules) {}

SubsetSearch& TermChoice::search() {
  Vector prices(pool_.terms.size());
  for (Index k = 0; k < prices.size(); ++k) {
    prices[k] = is_barred_ && is_barred_(pool_.terms[k]) ? barring_price : rules_.common_price + pool_.terms[k].price;
  }
  if (search_ && prices.size() == prices_.size() && prices == prices_) return *search_;
  prices_ = prices;
  return search_.emplace(regression_.search(pool_.columns, prices, rules_.tolerance, rules_.significance));
}

std::pair<TermSum, Matrix> TermChoice::fitted(const Subset& subset) const {
  std::pair<TermSum, Matrix> law{pool_.sum_of(subset), pool_.columns(Eigen::all, subset)};
  regression_.fit(law.first, law.second);
  return law;
}

TermSum TermChoice::best(TermSum law, const ShapeStock& shapes) {
  Matrix known = regression_.columns(law.terms);
  regression_.fit(law, known);
  std::vector<Subset> starts{pool_.places_of(law, regression_)};
  law = fitted(search().best(starts)).first;
  const Index rows = regression_.target().size();
  for (int round = 0; round < shape_rounds && !(shapes.families.empty() && shapes.carriers.empty()); ++round) {
    const auto wide = std::span(pool_.terms).first(std::min({plain_count_, wide_base_terms, rows / 4}));
    const std::vector<TermSum> proposals = propose_shapes(regression_, shapes, law, wide, rules_.common_price);
    if (proposals.empty()) break;
    starts = {pool_.places_of(law, regression_)};
    for (const TermSum& proposal : proposals) {
      // Some residuals must be left to measure the variance.
      if (std::ssize(pool_.terms) + 5 < rows) starts.push_back(pool_.places_of(proposal, regression_));
    }
    const Subset best = search().best(starts);
    law = fitted(best).first;
    if (search().score(best) > search().score(starts.front()) - rules_.common_price) break;
  }
  return law;
}

std::vector<std::pair<TermSum, Matrix>> TermChoice::rivals(const TermSum& law) {
  const Subset best = pool_.places_of(law, regression_);
  std::vector<std::pair<TermSum, Matrix>> laws;
  for (const auto& [subset, score] : search().rivals(best, rival_margin, most_rivals)) laws.push_back(fitted(subset));
  return laws;
}

double TermChoice::smallest_visible_term(const TermSum& law, const Matrix& averages) {
  const Subset places = pool_.places_of(law, regression_);
  const BlockSums blocks = smooth_blocks(regression_.form());
  const Matrix own = blocks(regression_.averages(weak_terms(law.terms)));
  const Vector sizes = search().detectable_sizes(places);
  std::vector<double> changes;
  for (Index k = 0; k < plain_count_ && std::ssize(changes) < probe_terms; ++k) {
    if (!(sizes[k] > 0) || prices_[k] == barring_price) continue;
    const Vector column = blocks(averages.col(k));
    changes.push_back((column - own * fit_columns(own, column)).norm() * sizes[k] / pool_.columns.col(k).norm());
  }
  if (changes.empty()) return 0;
  return quantile(Eigen::Map<const Vector>(changes.data(), std::ssize(changes)), probe_share) /
         std::sqrt(regression_.form().usable().sum());
}

}  // namespace jetflow
