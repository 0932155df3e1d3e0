#include "uses/collapse/decision.hpp"

#include <algorithm>

#include "uses/collapse/misfit.hpp"
#include "uses/collapse/propagation.hpp"
#include "uses/collapse/range.hpp"
#include "uses/collapse/search.hpp"

namespace jetflow::scaling {
namespace {

/// Without the few rows at which an otherwise positive variable is zero, so that forms which scale it can compete.
Table without_zeros(Table table) {
  for (Index variable = 0; variable < table.x.cols(); ++variable) {
    const Vector values = table.x.col(variable);
    Table rest = rows_where(table, [&](Index row) { return values[row] != 0; });
    if (3 * rest.size() >= 2 * table.size() && has_one_sign(rest.x.col(variable))) table = std::move(rest);
  }
  return table;
}

/// y ∝ x is a power law and a linear one, which are no rivals then.
bool is_proportion(const Estimate& result, double quantile) {
  const Form& form = result.fit.form;
  return form.signature() == std::vector{Action::scaling, Action::scaling} && !form.is_extended() &&
         std::abs(form.values[0] - 1) <= quantile * result.deviations.row(0).norm();
}

bool are_different(const Estimate& a, const Estimate& b, double quantile) {
  if (is_proportion(a, quantile) && b.fit.form.signature() == std::vector{Action::shift, Action::shift}) return false;
  const std::vector<Action> first = a.fit.form.signature();
  const std::vector<Action> second = b.fit.form.signature();
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (first[k] != second[k] && first[k] != Action::none && second[k] != Action::none) return true;
  }
  if (a.fit.form.is_law() != b.fit.form.is_law()) return false;
  const auto standardized = [&](const Form& form) { return standardized_fields(a.table, form); };
  const auto error_of = [&](const Estimate& one) {
    const Matrix centre = standardized(one.fit.form);
    return error_of_distance(one, [&](const Form& form) { return sine_to_span(standardized(form), centre); });
  };
  return sine_to_span(standardized(b.fit.form), standardized(a.fit.form)) > quantile * (error_of(a) + error_of(b));
}

/// Of two ways to write one group, people put along the curves the last variable that takes many values.
Index usual_argument(const Table& table) {
  std::vector<Index> counts(table.x.cols());
  for (Index variable = 0; variable < table.x.cols(); ++variable)
    counts[variable] = distinct_count(table.x.col(variable));
  Index argument = table.x.cols() - 1;
  while (2 * counts[argument] < std::ranges::max(counts)) --argument;
  return argument;
}

/// The fits that score nearly as well as the leader, are as simple, have as many generators and hold.
std::vector<Estimate> peers_of(const Fit& leader, const Table& table, const std::vector<Fit>& fits,
                               const Standard& standard) {
  const Score score(leader.residuals.size(), standard.significance);
  std::vector<Estimate> peers;
  for (const Fit& fit : fits) {
    if (&fit == &leader || score(fit) > score(leader) + score.margin(leader)) continue;
    if (fit.form.free.size() > leader.form.free.size() || (leader.form.is_law() && !fit.form.is_law())) continue;
    std::optional<Estimate> peer = estimate(table, fit, standard);
    if (peer && peer->misfit.holds(standard.significance)) peers.push_back(*std::move(peer));
  }
  return peers;
}

/// Gives the finding for a best fit that holds, and writes that fit in the usual way if a peer does.
void weigh_rivals(Decision& decision, const Table& table, const std::vector<Fit>& fits, const Fit& leader,
                  const Standard& standard) {
  const Score score(leader.residuals.size(), standard.significance);
  std::vector<Estimate> peers = peers_of(leader, table, fits, standard);
  Estimate& best = decision.best;
  const Index argument = usual_argument(table);
  for (Estimate& peer : peers) {
    const bool is_usual =
        !best.fit.form.is_law() && best.fit.form.argument != argument && peer.fit.form.argument == argument;
    const bool is_plainer =
        is_usual || (is_proportion(peer, score.quantile()) && !is_proportion(best, score.quantile()));
    if (is_plainer && !are_different(peer, best, score.quantile())) std::swap(best, peer);
  }
  const auto rival =
      std::ranges::find_if(peers, [&](const Estimate& peer) { return are_different(best, peer, score.quantile()); });
  if (rival != peers.end()) decision.rival = *rival;

  if (!best.fit.has_overlap(best.table)) {
    decision.finding = Finding::curves_apart;
  } else if (decision.rival) {
    decision.finding = Finding::has_rival;
  } else if (is_featureless(best, leader.unknowns(), standard.significance)) {
    decision.finding = Finding::featureless;
  } else {
    const bool is_sharp =
        best.misfit.resolution < 1 && is_determined(best.table, best.fit.form, best.deviations, score.quantile());
    decision.finding = is_sharp ? Finding::holds : Finding::undetermined;
  }
}

/// The best law, if it scores nearly as well as a leading collapse. It is then that collapse with one more generator.
const Fit* law_near_the_lead(const std::vector<Fit>& fits, double significance) {
  const auto law = std::ranges::find_if(fits, [](const Fit& fit) { return fit.form.is_law(); });
  if (law == fits.begin() || law == fits.end()) return nullptr;
  const Score score(law->residuals.size(), significance);
  return score(*law) <= score(fits.front()) + score.margin(fits.front()) ? &*law : nullptr;
}

/// The decision among fits that are sorted by score. An extension counts only where it makes the form hold.
std::optional<Decision> decide_among(const Table& table, const std::vector<Fit>& fits, const Standard& standard) {
  const auto decision_for = [&](const Fit& leader, Estimate best) {
    Decision decision{.best = std::move(best)};
    if (decision.best.misfit.holds(standard.significance)) {
      weigh_rivals(decision, table, fits, leader, standard);
    } else if (decision.best.misfit.pattern_tail >= standard.significance) {
      decision.finding = Finding::excess_scatter;
    }
    return decision;
  };
  if (const Fit* const law = law_near_the_lead(fits, standard.significance)) {
    std::optional<Estimate> result = estimate(table, *law, standard);
    if (result && result->misfit.holds(standard.significance)) return decision_for(*law, *std::move(result));
  }
  std::optional<Decision> extended;
  for (const Fit& fit : fits) {
    if (extended && fit.form.is_extended()) continue;
    std::optional<Estimate> result = estimate(table, fit, standard);
    if (!result) continue;
    const Misfit& misfit = result->misfit;
    const bool holds = misfit.holds(standard.significance);
    if (fit.form.is_extended()) {
      if (holds) extended = decision_for(fit, *std::move(result));
    } else if (holds || result->fit.has_overlap(result->table)) {
      const bool is_tolerated = standard.tolerance > 0 && misfit.departure <= standard.tolerance;
      return extended && !is_tolerated ? extended : decision_for(fit, *std::move(result));
    }
  }
  return extended;
}

}  // namespace

std::optional<Decision> decide(const Table& table, const Standard& standard) {
  const Table common = without_zeros(table);
  std::vector<Fit> fits = search(common, standard.significance);
  std::optional<Decision> whole = decide_among(table, fits, standard);
  if (!whole || whole->finding != Finding::fails) return whole;

  const std::optional<Table> range = largest_range(common, whole->best.fit, standard);
  if (!range) return whole;
  std::erase_if(fits, [](const Fit& fit) { return fit.form.is_extended(); });
  std::optional<Decision> part =
      decide_among(*range, compete(*range, std::move(fits), standard.significance), standard);
  if (!part || part->finding != Finding::holds) return whole;
  part->whole = std::move(whole->best);
  return part;
}

}  // namespace jetflow::scaling
