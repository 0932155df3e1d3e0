#include "uses/collapse/search.hpp"

#include <algorithm>
#include <array>

#include "core/numerics/parallel.hpp"
#include "core/statistics/distributions.hpp"
#include "uses/collapse/starts.hpp"

namespace jetflow::scaling {
namespace {

constexpr auto spline_sizes = std::to_array<Index>({2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 38, 48, 60, 76});

// These bound the work, and no verdict rests on them.
constexpr Index scouting_rows = 200;
constexpr std::size_t followed_starts = 2;
constexpr std::size_t best_finalists = 4;
constexpr std::size_t most_finalists = 8;

/// At least a third of the rows are left to test the fit.
bool has_room(const Table& table, const Form& form, Index size) {
  return 3 * (size + std::ssize(form.free)) <= 2 * table.size();
}

Index scouting_size(const Table& table, const Form& form) {
  if (form.is_law()) return 1;
  Index chosen = spline_sizes.front();
  for (const Index size : spline_sizes) {
    if (size <= 4 + table.size() / 12 && has_room(table, form, size)) chosen = size;
  }
  return chosen;
}

void sort_by_score(std::vector<Fit>& fits, const Score& score) {
  std::erase_if(fits, [&](const Fit& fit) { return !std::isfinite(score(fit)); });
  std::ranges::stable_sort(fits, {}, std::cref(score));
}

/// The local minima that the most promising starts lead to.
std::vector<Fit> minima_from(const Table& table, const Starts& starts) {
  if (starts.empty()) return {};
  const Target target = target_of(table, starts.front());
  // Gains that are not solved for outright need a step before the starts can be compared.
  const int first_steps = starts.front().response == Response::multiplied ? 1 : 0;
  const Vector weights = improved(table, target, {starts.front(), 1}, Descent::weighted, 0).weights;
  std::vector<Fit> fits;
  for (const Form& start : starts) {
    fits.push_back(
        improved(table, target, {start, scouting_size(table, start), weights}, Descent::roaming, first_steps));
  }
  std::ranges::stable_sort(fits, {}, &Fit::deviance);
  fits.resize(std::min(fits.size(), followed_starts));
  for (Fit& fit : fits) fit = improved(table, target, std::move(fit), Descent::roaming, 15);
  // Two starts that reach the same deviance have reached the same minimum.
  if (fits.size() > 1 && std::abs(fits[0].deviance - fits[1].deviance) < 1 &&
      fits[0].form.values.isApprox(fits[1].form.values, 0.02))
    fits.pop_back();
  return fits;
}

/// The best few laws, and the best few collapses, and of each also the best with other signatures.
std::vector<Fit> finalists(const Table& table, const std::vector<Starts>& forms, double significance) {
  const Table few = rows_where(table, [](Index row) { return row < scouting_rows; });
  std::vector<std::vector<Fit>> minima(forms.size());
  for_each_index(std::ssize(forms), [&](Index k) { minima[k] = minima_from(few, forms[k]); });
  std::vector<Fit> all;
  for (const std::vector<Fit>& some : minima) all.insert(all.end(), some.begin(), some.end());
  sort_by_score(all, Score(few.size(), significance));

  std::vector<Fit> chosen;
  for (const Fit& fit : all) {
    const auto is_peer = [&](const Fit& other) { return other.form.is_law() == fit.form.is_law(); };
    const auto is_alike = [&](const Fit& other) {
      return is_peer(other) && other.form.signature() == fit.form.signature() &&
             other.form.free.size() == fit.form.free.size();
    };
    const std::size_t peers = std::ranges::count_if(chosen, is_peer);
    if (peers < best_finalists || (peers < most_finalists && std::ranges::none_of(chosen, is_alike)))
      chosen.push_back(fit);
  }
  return chosen;
}

/// Holds the parameters at zero that are not significant, one at a time.
Fit pruned(const Table& table, Fit fit, const Score& score) {
  const Target target = target_of(table, fit.form);
  while (!fit.form.free.empty()) {
    const Matrix deviations = parameter_deviations(table, target, fit, fit.scale);
    const auto significance = [&](Index parameter) {
      return std::abs(fit.form.values[parameter]) / deviations.row(parameter).norm();
    };
    const Index weakest = std::ranges::min(fit.form.free, {}, significance);
    // A parameter that the data leave open is not thereby known to be zero.
    if (!(significance(weakest) < 2 * score.quantile()) ||
        !is_determined(table, fit.form, deviations, score.quantile()))
      break;
    Fit simpler = fit;
    std::erase(simpler.form.free, weakest);
    simpler.form.values[weakest] = 0;
    simpler = improved(table, target, std::move(simpler), Descent::robust, 10);
    if (!(score(simpler) < score(fit))) break;
    fit = std::move(simpler);
  }
  return fit;
}

/// A logarithm is fitted only under relative scatter, but y itself may have either kind.
Fit with_best_scatter(const Table& table, Fit fit) {
  const Form& form = fit.form;
  const bool is_open = form.response == Response::added || form.is_free(form.offset());
  if (form.scatter == Scatter::stated || !is_open || !has_one_sign(table.y)) return fit;
  Fit other = fit;
  other.form.scatter = other_kind(form.scatter);
  other = improved(table, std::move(other), Descent::robust, 10);
  return other.deviance < fit.deviance ? other : fit;
}

}  // namespace

Score::Score(Index rows, double significance)
    : rows_(static_cast<double>(rows)), price_(chi_squared_quantile(significance, 1)) {}

double Score::inflation(const Fit& fit) const {
  if (fit.form.scatter == Scatter::stated) return 1;
  return rows_ / std::max(rows_ - static_cast<double>(fit.unknowns()) - 1, 1.0);
}

double Score::operator()(const Fit& fit) const {
  // The curve of a collapse stands in for one gain of a law, and must not be the cheaper way to write that law.
  const Index parameters = std::ssize(fit.form.free) + (fit.form.is_law() ? 0 : 1);
  const double prices = std::log(rows_) * static_cast<double>(fit.size) + price_ * static_cast<double>(parameters);
  return fit.deviance + prices * std::sqrt(inflation(fit));
}

double Score::margin(const Fit& best) const { return price_ * inflation(best); }

Index larger_size(const Table& table, const Fit& fit) {
  const auto* const next = std::ranges::upper_bound(spline_sizes, fit.size);
  return fit.form.is_law() || next == spline_sizes.end() || !has_room(table, fit.form, *next) ? fit.size : *next;
}

Fit with_best_size(const Table& table, Fit fit, const Score& score) {
  if (fit.form.is_law()) return fit;
  const Target target = target_of(table, fit.form);
  const Index start = std::ranges::lower_bound(spline_sizes, fit.size) - spline_sizes.begin();
  // Curves that lie side by side are one curve only if a spline that cannot follow each of them will do.
  const Index most_apart = std::min(curve_count(table, fit.form) + 5, distinct_count(table.x.col(fit.form.argument)));
  const auto is_allowed = [&](const Fit& trial) {
    return has_room(table, trial.form, trial.size) && (trial.size <= most_apart || trial.has_overlap(table));
  };
  Fit best = fit;
  if (!is_allowed(best)) best.deviance = HUGE_VAL;
  for (const Index direction : {1, -1}) {
    Fit trial = fit;
    // An odd or even curve gains nothing from every second size.
    for (Index k = start + direction, misses = 0; k >= 0 && k < std::ssize(spline_sizes) && misses < 2;
         k += direction) {
      trial.size = spline_sizes[k];
      if (direction > 0 && !has_room(table, trial.form, trial.size)) break;
      trial = improved(table, target, std::move(trial), Descent::robust, 3);
      if (std::isfinite(trial.deviance) && is_allowed(trial) && score(trial) < score(best)) {
        best = trial;
        misses = 0;
      } else if (direction > 0 || std::isfinite(best.deviance)) {
        ++misses;
      }
    }
    if (best.size > fit.size) break;
  }
  return best;
}

std::vector<Fit> compete(const Table& table, std::vector<Fit> fits, double significance) {
  const Score score(table.size(), significance);
  for_each_index(std::ssize(fits), [&](Index k) {
    Fit& fit = fits[k];
    fit = improved(table, std::move(fit), Descent::robust, 20);
    if (std::isfinite(fit.deviance)) fit = with_best_size(table, with_best_scatter(table, fit), score);
    if (std::isfinite(fit.deviance)) fit = improved(table, std::move(fit), Descent::robust, 20);
    if (std::isfinite(fit.deviance)) fit = pruned(table, std::move(fit), score);
  });
  sort_by_score(fits, score);
  return fits;
}

std::vector<Fit> search(const Table& table, double significance) {
  std::vector<Fit> fits = compete(table, finalists(table, plain_forms(table), significance), significance);
  // With one variable every law is extended, and otherwise the best law and the best collapse.
  std::vector<Starts> extended;
  for (auto fit = fits.begin(); fit != fits.end(); ++fit) {
    const auto is_peer = [&](const Fit& other) { return other.form.is_law() == fit->form.is_law(); };
    if (table.x.cols() > 1 && std::any_of(fits.begin(), fit, is_peer)) continue;
    std::ranges::move(extended_forms(table, fit->form), std::back_inserter(extended));
  }
  std::vector<Fit> more = finalists(table, extended, significance);
  std::ranges::move(compete(table, std::move(more), significance), std::back_inserter(fits));
  sort_by_score(fits, Score(table.size(), significance));
  return fits;
}

}  // namespace jetflow::scaling
