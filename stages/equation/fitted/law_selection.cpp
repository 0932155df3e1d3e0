#include "equation/fitted/law_selection.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "equation/fitted/consequence.hpp"
#include "equation/fitted/sparse_search.hpp"

namespace jetflow {
namespace {

/// A relation with a larger misfit does not hold, however noisy the data.
constexpr double largest_misfit = 0.15;

/// A winner must beat every other relation by this much: about two terms, or twice the misfit.
constexpr double winning_margin = 0.7;

constexpr std::size_t most_rivals = 4;

const Derivative* highest_derivative(const DictionaryTerm& term) {
  const auto order_of = [](const Derivative& derivative) { return derivative.by.size(); };
  return term.derivatives.empty() ? nullptr : &*std::ranges::max_element(term.derivatives, {}, order_of);
}

/// Whether the relation restricts the state, where a law says how it changes: it has no derivatives, or, on a single
/// trajectory, it is not linear in its highest ones, as a conserved energy is not.
bool is_constraint(const RelationJudge& judge, const Candidate& relation) {
  if (relation.order == 0) return true;
  if (judge.jets().solutions > 1 || judge.jets().space.independent_count() > 1) return false;
  return std::ranges::any_of(relation.law.terms, [&](int term) {
    const auto is_highest = [&](const Derivative& factor) { return std::ssize(factor.by) == relation.order; };
    return std::ranges::count_if(judge.dictionary().terms[term].derivatives, is_highest) > 1;
  });
}

/// Whether `other` holds as well as a law with this misfit, as far as the error of a solver can tell.
bool holds_as_well(const Candidate& other, double misfit) {
  return other.misfit <= std::max(1.5 * misfit, std::min(30 * misfit, 1e-3));
}

class LawSelector {
 public:
  LawSelector(const RelationJudge& judge, int order)
      : judge_(judge), dictionary_(judge.dictionary()), order_(order), allowed_(dictionary_.terms.size()) {
    for (Index term = 0; term < allowed_.size(); ++term) allowed_[term] = judge.table().resolved[term] ? 1 : 0;
  }

  Selection select() {
    pool_ = judge_.vanishing_derivatives();
    while (true) {
      add_to_pool(search_relations(judge_, allowed_));
      if (std::ssize(laws_) == dictionary_.space.dependent_count()) break;
      std::optional<Candidate> law = next_law();
      if (!law) break;
      add_to_pool(search_variants(judge_, allowed_, *law));
      put_lead_first(*law);
      bar_what_follows(*law);
      laws_.push_back(std::move(*law));
    }
    return {laws_, rivals()};
  }

 private:
  void add_to_pool(const std::vector<Candidate>& found) {
    pool_.insert(pool_.end(), found.begin(), found.end());
    std::erase_if(pool_, [](const Candidate& candidate) { return candidate.misfit > largest_misfit; });
    std::ranges::stable_sort(pool_, {}, &Candidate::score);
  }

  bool is_eligible(const Candidate& candidate) const {
    const auto is_barred = [&](int term) { return barred_[term]; };
    return candidate.order <= order_ && candidate.score < 0 && !is_constraint(judge_, candidate) &&
           std::ranges::none_of(candidate.law.terms, is_barred);
  }

  std::optional<Candidate> next_law() const {
    const Consequences known(judge_, laws_);
    const auto is_new = [&](const Candidate& candidate) { return is_eligible(candidate) && !known.include(candidate); };
    const auto best = std::ranges::find_if(pool_, is_new);
    if (best == pool_.end()) return std::nullopt;
    int main_order = 0;
    for (Index k = 0; k < best->size(); ++k) {
      const bool is_large = std::abs(best->law.coefficients[k]) > 0.3 * best->law.coefficients.cwiseAbs().maxCoeff();
      if (is_large) main_order = std::max(main_order, dictionary_.terms[best->law.terms[k]].order);
    }
    // A derivative can be shorter than the relation itself: u_tx = u_xxx follows from u_t = u_xx + 1.
    for (const Candidate& lower : pool_) {
      const bool holds = lower.law_misfit < std::max({3 * best->law_misfit, 2 * lower.error, judge_.solver_level()});
      if (lower.order >= main_order || lower.size() > best->size() + 3 || !holds) continue;
      std::vector<Candidate> premises = laws_;
      premises.push_back(lower);
      if (is_new(lower) && Consequences(judge_, premises).include(*best)) return lower;
    }
    return *best;
  }

  /// The term to solve for: the highest derivative in time, or else the highest of a variable that has no law yet.
  void put_lead_first(Candidate& law) const {
    const auto rank = [&](int index) {
      const DictionaryTerm& term = dictionary_.terms[index];
      const Derivative* highest = highest_derivative(term);
      if (highest == nullptr) return std::tuple(std::ptrdiff_t{-1}, false, 0, false, 0);
      const bool is_free = std::ranges::none_of(laws_, [&](const Candidate& earlier) {
        return highest_derivative(dictionary_.terms[earlier.law.terms.front()])->dependent == highest->dependent;
      });
      return std::tuple(std::ranges::count(highest->by, dictionary_.time), is_free && term.order > 0, term.order,
                        term.is_lone_derivative, -index);
    };
    const auto lead = std::ranges::max_element(law.law.terms, {}, rank) - law.law.terms.begin();
    std::swap(law.law.terms[0], law.law.terms[lead]);
    std::swap(law.law.coefficients[0], law.law.coefficients[lead]);
  }

  /// The law fixes its leading derivative and that one's derivatives, so further relations can do without them.
  void bar_what_follows(const Candidate& law) {
    const Derivative lead = *highest_derivative(dictionary_.terms[law.law.terms.front()]);
    const auto follows = [&](const Derivative& derivative) {
      return derivative.dependent == lead.dependent && std::ranges::includes(derivative.by, lead.by);
    };
    for (Index term = 0; term < allowed_.size(); ++term) {
      if (std::ranges::none_of(dictionary_.terms[term].derivatives, follows)) continue;
      allowed_[term] = 0;
      barred_[term] = true;
    }
  }

  /// Against the weakest of the laws, as that is the one to be replaced.
  bool competes(const Candidate& other) const {
    const Candidate& weakest = *std::ranges::max_element(laws_, {}, &Candidate::score);
    const int order = std::ranges::max(laws_, {}, &Candidate::order).order;
    // A relation that lacks a direction is a property of the initial data, such as having few modes.
    const auto is_complete = [&](const Candidate& law) { return dictionary_.spans_all_directions(law.law.terms); };
    if (other.order > order && !is_complete(other) && std::ranges::any_of(laws_, is_complete)) return false;
    const bool is_refuted = other.misfit > std::max(30 * weakest.misfit, 3 * other.error);
    if (other.score < weakest.score + winning_margin && !is_refuted) return true;
    // Enough terms fit anything to within the noise. Only an all but exact fit excuses a few more.
    const Index spare_terms = other.order <= order && other.misfit < 1e-4 ? 2 : 0;
    // High derivatives are noisy, so a law that needs them may hold within its own error and yet score worse.
    const bool is_within_error = other.misfit < other.error && other.score < weakest.score + 1.5 * winning_margin;
    return other.size() <= weakest.size() + spare_terms && (holds_as_well(other, weakest.misfit) || is_within_error);
  }

  std::vector<Candidate> rivals() const {
    std::vector<Candidate> found;
    const Consequences known(judge_, laws_);
    for (const Candidate& other : pool_) {
      const auto repeats = [&](const Candidate& rival) {
        return std::ranges::is_permutation(rival.law.terms, other.law.terms);
      };
      const bool counts = laws_.empty() ? other.score < 0 && holds_as_well(other, 1e-6) : competes(other);
      if (!counts || std::ranges::any_of(laws_, repeats) || std::ranges::any_of(found, repeats)) continue;
      if (known.include(other)) continue;
      found.push_back(other);
      put_lead_first(found.back());
      if (found.size() == most_rivals) break;
    }
    return found;
  }

  const RelationJudge& judge_;
  const Dictionary& dictionary_;
  int order_;
  Vector allowed_;  ///< 1 for the terms that are resolved and not barred.
  std::vector<bool> barred_ = std::vector<bool>(dictionary_.terms.size());
  std::vector<Candidate> pool_;  ///< All that any search has found, by ascending score.
  std::vector<Candidate> laws_;
};

}  // namespace

Selection select_laws(const RelationJudge& judge, int order) { return LawSelector(judge, order).select(); }

}  // namespace jetflow
