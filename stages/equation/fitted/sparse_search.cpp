#include "equation/fitted/sparse_search.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "core/numerics/parallel.hpp"

namespace jetflow {
namespace {

constexpr int most_terms = 20;

/// Adding terms greedily picks wrong ones early. So the search overshoots by this many, and then eliminates.
constexpr int overshoot = 16;

/// Further starts take this many of the simplest terms at once, which finds terms that only count together.
constexpr int simple_start = 56;

/// A relation with no lone derivative, such as x·u_x = u or a conserved quantity, is sought with less effort.
constexpr int implicit_terms = 8;

/// The relations of each order that are fitted again at full accuracy, besides those for a lone derivative.
constexpr std::size_t shortlist = 20;

struct ScoredFit {
  Combination fit;
  double score = std::numeric_limits<double>::infinity();
};

/// The search for the best relation that holds one given term.
class TargetSearch {
 public:
  TargetSearch(const RelationJudge& judge, const Vector& allowed, int target)
      : judge_(judge), allowed_(allowed), target_(target) {}

  ScoredFit quick() {
    explore({}, implicit_terms);
    return best_;
  }

  ScoredFit thorough() {
    explore({}, overshoot + most_terms / 2);
    const Dictionary& dictionary = judge_.dictionary();
    const auto is_autonomous = [&](int term) { return dictionary.terms[term].explicit_factors == 0; };
    explore(simplest(is_autonomous), overshoot / 2);
    // Derivatives in time can stand in for the terms that they equal, and so hide them.
    const auto is_right_side = [&](int term) {
      return is_autonomous(term) && dictionary.time_derivatives(term) < dictionary.time_derivatives(target_);
    };
    if (dictionary.time_derivatives(target_) == dictionary.terms[target_].order) {
      explore(simplest(is_right_side), overshoot / 2);
    }
    // From the best so far: overshoot again, and try each term's replacement.
    for (double before = std::numeric_limits<double>::infinity(); best_.score < before - 1e-3;) {
      before = best_.score;
      const std::vector<int> terms = best_.fit.terms;
      explore(terms, overshoot);
      for (std::size_t k = 1; k < terms.size(); ++k) {
        std::vector<int> others = terms;
        others.erase(others.begin() + static_cast<std::ptrdiff_t>(k));
        explore(others, 3, terms[k]);
      }
    }
    return best_;
  }

 private:
  std::vector<int> simplest(const std::function<bool(int)>& suits) const {
    std::vector<int> terms;
    for (int term = 0; term < allowed_.size() && std::ssize(terms) < simple_start; ++term) {
      if (allowed_[term] > 0 && suits(term)) terms.push_back(term);
    }
    return terms;
  }

  void explore(const std::vector<int>& start, int growth, int barred = -1) {
    Vector allowed = allowed_;
    if (barred >= 0) allowed[barred] = 0;
    const int capacity =
        static_cast<int>(std::min<Index>(std::ssize(start) + growth, judge_.table().values.rows() / 3));
    SubsetRegression regression(judge_.table().gram, std::move(allowed), target_, capacity);
    for (const int term : start) regression.add(term);
    regression.grow(growth);
    regression.eliminate([&](const Combination& fit) {
      if (std::ssize(fit.terms) > most_terms) return;
      const double score = judge_.quick_score(fit);
      if (score < best_.score) best_ = {fit, score};
    });
  }

  const RelationJudge& judge_;
  const Vector& allowed_;
  int target_;
  ScoredFit best_;
};

Vector up_to_order(Vector allowed, const Dictionary& dictionary, int order) {
  for (Index term = 0; term < allowed.size(); ++term) {
    if (dictionary.terms[term].order > order) allowed[term] = 0;
  }
  return allowed;
}

/// Judges the best of the fits whose sets of terms are not among those `seen`.
void judge_shortlist(const RelationJudge& judge, std::vector<ScoredFit> fits, std::set<std::vector<int>>& seen,
                     std::vector<Candidate>& candidates) {
  std::ranges::stable_sort(fits, {}, &ScoredFit::score);
  std::vector<const Combination*> chosen;
  for (const ScoredFit& scored : fits) {
    // At a score of zero the terms have explained no more than they cost.
    if (scored.score >= 0) break;
    if (chosen.size() >= shortlist && !judge.dictionary().terms[scored.fit.terms.front()].is_lone_derivative) continue;
    std::vector<int> terms = scored.fit.terms;
    std::ranges::sort(terms);
    if (seen.insert(std::move(terms)).second) chosen.push_back(&scored.fit);
  }
  std::vector<std::optional<Candidate>> judged(chosen.size());
  for_each_index(std::ssize(chosen), [&](Index k) { judged[k] = judge.judge(*chosen[k]); });
  for (std::optional<Candidate>& candidate : judged) {
    if (candidate) candidates.push_back(std::move(*candidate));
  }
}

}  // namespace

std::vector<Candidate> search_relations(const RelationJudge& judge, const Vector& allowed) {
  const Dictionary& dictionary = judge.dictionary();
  std::vector<Candidate> candidates;
  std::set<std::vector<int>> seen;
  for (int order = 0; order <= dictionary.space.order; ++order) {
    const Vector within = up_to_order(allowed, dictionary, order);
    std::vector<ScoredFit> fits(within.size());
    for_each_index(within.size(), [&](Index target) {
      const DictionaryTerm& term = dictionary.terms[target];
      if (within[target] == 0) return;
      TargetSearch search(judge, within, static_cast<int>(target));
      if (term.is_lone_derivative && (term.order <= 2 || term.order == order)) {
        fits[target] = search.thorough();
      } else if (term.order == order) {
        fits[target] = search.quick();
      }
    });
    judge_shortlist(judge, std::move(fits), seen, candidates);
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::score);
  return candidates;
}

std::vector<Candidate> search_variants(const RelationJudge& judge, const Vector& allowed, const Candidate& relation) {
  const Vector within = up_to_order(allowed, judge.dictionary(), relation.order);
  const std::vector<int>& terms = relation.law.terms;
  std::vector<ScoredFit> fits(terms.size());
  for_each_index(terms.size() > 1 ? relation.size() : 0, [&](Index barred) {
    Vector rest = within;
    rest[terms[barred]] = 0;
    fits[barred] = TargetSearch(judge, rest, terms[barred == 0 ? 1 : 0]).thorough();
  });
  std::vector<Candidate> candidates;
  std::set<std::vector<int>> seen;
  judge_shortlist(judge, std::move(fits), seen, candidates);
  return candidates;
}

}  // namespace jetflow
