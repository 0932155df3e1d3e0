#include "equation/fitted/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/statistics/distributions.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// With fewer residuals, most of the dictionary cannot be tried.
constexpr Index fewest_residuals = 20;

std::set<int> differentiated_axes(const std::vector<LeadFit>& equations) {
  std::set<int> axes;
  for (const LeadFit& fit : equations) {
    axes.insert(fit.lead.by.begin(), fit.lead.by.end());
    for (const LawTerm& term : fit.laws.front().terms) {
      for (const Derivative& inner : term.highest) axes.insert(inner.by.begin(), inner.by.end());
    }
  }
  return axes;
}

/// Such as u_t = −c·u_x, which every travelling wave obeys, whatever made it.
bool is_mere_shift(const LeadFit& fit) {
  const auto is_own_slope = [&](const LawTerm& term) {
    return term.shape.operation() == Operation::variable && term.by.size() <= 1 && !term.is_explicit &&
           term.highest.front().dependent == fit.lead.highest.front().dependent;
  };
  return is_own_slope(fit.lead) && std::ranges::all_of(fit.laws.front().terms, is_own_slope);
}

/// Enough terms come near any smooth function. A law must explain more than it costs, by the measure of systematic
/// errors. On one solution, terms in the coordinates can draw the solution itself, and what they explain counts half.
bool is_mere_fit(const LeadFit& fit, std::size_t solutions) {
  const bool may_draw = solutions == 1 && std::ranges::any_of(fit.laws.front().terms, &LawTerm::is_explicit);
  return fit.price > (may_draw ? -1 : -2) * Deviance::systematic_freedom * std::log(fit.misfit.overall);
}

std::string place_of(const Grid& grid, const JetSpace& space) {
  std::vector<std::string> ranges;
  ranges.reserve(grid.axes.size());
  for (Index axis = 0; axis < std::ssize(grid.axes); ++axis) {
    ranges.push_back(fmt::format("{} from {:.4g} to {:.4g}", space.independent[axis], grid.axes[axis].minCoeff(),
                                 grid.axes[axis].maxCoeff()));
  }
  return fmt::format("{}for {}", grid.run.empty() ? "" : fmt::format("in run {}, ", grid.run),
                     fmt::join(ranges, " and "));
}

}  // namespace

std::vector<std::string> doubts_of_system(const SampledJets& solutions, const LawSystem& system, int highest) {
  const Index found = std::ssize(system.equations);
  if (const Index wanted = std::ssize(governed_variables(solutions)); found < wanted) {
    return {fmt::format(
        "{} of order {} or less for {}; finer or cleaner samples may help, or the functions that the equation needs "
        "(--relation-functions), or a variable that the data lack{}",
        found == 0 ? "no relation holds" : fmt::format("only {} found", counted(found, "relation")), highest,
        counted(wanted, "dependent variable"), found == 0 ? "" : "; name a measured forcing with --inputs")};
  }
  if (system.residuals < fewest_residuals)
    return {"the equation rests on too few points to rule out other laws; more samples would decide"};
  if (std::ranges::any_of(system.equations,
                          [&](const LeadFit& fit) { return is_mere_fit(fit, solutions.grids.size()); })) {
    return {
        "the equation has too many terms for how roughly it holds, and may only imitate the law; the functions that "
        "the law needs (--relation-functions) would help"};
  }
  if (std::ssize(differentiated_axes(system.equations)) < solutions.space.independent_count()) {
    return {
        "the equation has no derivative by some independent variable, so it may describe just these solutions; if that "
        "variable labels solutions, name it with --by"};
  }
  if (solutions.space.independent_count() > 1 && solutions.grids.size() == 1 &&
      std::ranges::all_of(system.equations, is_mere_shift)) {
    return {
        "the equation says only that this solution keeps its shape, as a travelling wave of any law does; a second "
        "solution would decide"};
  }
  return {};
}

std::vector<std::string> check_everywhere(const SampledJets& solutions, const Windows& windows,
                                          const std::vector<std::vector<Grid>>& batches, const SearchSettings& settings,
                                          std::vector<LeadFit>& equations) {
  std::vector<std::string> doubts;
  for (LeadFit& fit : equations) {
    const Misfit first = fit.misfit;
    double worst = 0;
    std::string place;
    double grids = 0;
    for (const std::vector<Grid>& batch : batches) {
      const WeakForm form(solutions, windows, batch, static_cast<int>(fit.lead.by.size()));
      if (form.usable().sum() == 0) continue;
      Misfit misfit = first;
      if (&batch != &batches.front()) {
        const WeighedLaw weighed = weigh_law(form, fit.lead, fit.whole, {}, settings.significance, true);
        misfit = measure_misfit(form, fit.lead, weighed.fitted, weighed.errors.model_errors());
      }
      // Sizes are relative to the leading term where the law was fitted, since it may nearly vanish elsewhere.
      const double unit = misfit.size / std::max(misfit.size, first.size);
      fit.misfit.overall = std::max(fit.misfit.overall, unit * misfit.overall);
      grids += static_cast<double>(form.grids().size());
      if (unit * misfit.worst <= worst) continue;
      worst = unit * misfit.worst;
      place = place_of(form.grids()[misfit.worst_grid], solutions.space);
    }
    const double usual = std::sqrt(chi_squared_quantile(settings.significance / grids, 1)) * first.overall;
    if (worst <= settings.largest_misfit() || (worst <= usual && fit.misfit.overall <= settings.largest_misfit()))
      continue;
    doubts.push_back(fmt::format(
        "the law for {} misses by {:.0f}% {}; leave those rows out with --where, if they are not meant to obey it",
        solutions.space.dependent[fit.lead.highest.front().dependent], 100 * worst, place));
  }
  return doubts;
}

}  // namespace jetflow
