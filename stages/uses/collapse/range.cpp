#include "uses/collapse/range.hpp"

#include <algorithm>

#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "uses/collapse/search.hpp"

namespace jetflow::scaling {
namespace {

constexpr double peeled_share = 0.08;

/// Peeling stops at the first box that passes, so a test at the usual level would pass one that has only just stopped
/// failing, with a bias of several standard errors.
constexpr double comfortable_tail = 0.05;

struct Peel {
  Table table;
  Fit fit;
  double gain = -HUGE_VAL;  ///< In the logarithm of the residual variance, for each row that is lost.
};

double log_variance(const Fit& fit) {
  const auto degrees = static_cast<double>(fit.residuals.size() - fit.unknowns());
  return std::log(fit.weights.dot(fit.residuals.cwiseAbs2()) / degrees);
}

/// Every smooth function obeys any form over a small enough box. So a law must keep half of the rows and of each
/// variable's extent, and a collapse three curves and a third of the rows.
bool is_large(const Table& part, const Table& whole, const Fit& fit) {
  const Form& form = fit.form;
  if ((form.is_law() ? 2 : 3) * part.size() < whole.size() || part.size() < fit.unknowns() + 8) return false;
  const Matrix times = carry(part, form).times;
  const Matrix all_times = carry(whole, form).times;
  const auto extent = [](const Vector& values) { return values.maxCoeff() - values.minCoeff(); };
  return std::ranges::all_of(form.pivots(), [&](Index pivot) {
    return distinct_count(part.x.col(pivot)) >= 3 &&
           (!form.is_law() || 2 * extent(times.col(pivot)) >= extent(all_times.col(pivot)));
  });
}

/// Cuts off the low end of a variable for an even `side`, and its high end for an odd one.
Peel peeled(const Table& table, const Table& whole, const Fit& fit, Index side) {
  const Vector values = table.x.col(side / 2) * (side % 2 == 0 ? 1 : -1);
  const double edge = quantile(values, peeled_share);
  Peel peel{rows_where(table, [&](Index row) { return values[row] > edge; }), fit};
  if (!is_large(peel.table, whole, fit)) return {};
  peel.fit.weights.resize(peel.table.size());
  for (Index row = 0, kept = 0; row < table.size(); ++row) {
    if (values[row] > edge) peel.fit.weights[kept++] = fit.weights[row];
  }
  peel.fit = improved(peel.table, std::move(peel.fit), Descent::robust, 4);
  if (!std::isfinite(peel.fit.deviance) || !peel.fit.has_overlap(peel.table)) return {};
  peel.gain = (log_variance(fit) - log_variance(peel.fit)) / static_cast<double>(table.size() - peel.table.size());
  return peel;
}

std::optional<Table> range_that_holds(Table table, Fit fit, const Standard& standard) {
  fit.weights.resize(0);
  fit = improved(table, std::move(fit), Descent::robust, 10);
  if (!std::isfinite(fit.deviance)) return std::nullopt;
  const Table whole = table;
  std::optional<Table> passed;
  while (true) {
    std::vector<Peel> peels(2 * table.x.cols());
    for_each_index(std::ssize(peels), [&](Index side) { peels[side] = peeled(table, whole, fit, side); });
    Peel& best = *std::ranges::max_element(peels, {}, &Peel::gain);
    if (!(best.gain > -HUGE_VAL)) return passed;
    table = std::move(best.table);
    fit = with_best_size(table, std::move(best.fit), Score(table.size(), standard.significance));
    const std::optional<Estimate> result = estimate(table, fit, standard);
    if (!result) return passed;
    if (result->misfit.holds(std::max(comfortable_tail, standard.significance))) return table;
    if (!passed && result->misfit.holds(standard.significance)) passed = table;
  }
}

}  // namespace

std::optional<Table> largest_range(const Table& table, const Fit& fit, const Standard& standard) {
  std::optional<Table> first = range_that_holds(table, fit, standard);
  if (fit.form.scatter == Scatter::stated || !has_one_sign(table.y)) return first;
  // Which side seems to miss most depends on the kind of scatter, and a form that fails cannot tell that kind.
  Fit other = fit;
  other.form.scatter = other_kind(fit.form.scatter);
  std::optional<Table> second = range_that_holds(table, std::move(other), standard);
  return second && (!first || second->size() > first->size()) ? second : first;
}

}  // namespace jetflow::scaling
