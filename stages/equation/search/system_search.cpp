#include "equation/search/system_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace jetflow {
namespace {

/// A law says too little when a further term of this relative size could have gone unseen.
constexpr double coarsest_resolution = 0.3;

/// −2·log of the prior odds against one more order, beside the price of each run's further starting value. It is
/// more than that of the constant term that a derivative would remove.
constexpr double order_price = 25;

/// A further relation is as exact as the laws if its misfit is within this factor of theirs.
constexpr double misfit_scatter = 3;

Index count_along(const Derivative& derivative, int axis) { return std::ranges::count(derivative.by, axis); }

bool is_linear(const LawTerm& term) { return term.shape.operation() == Operation::variable && !term.is_explicit; }

/// The derivative of a law that did not fit is no better a law.
bool is_derived(const LeadFit& fit) {
  const std::vector<LawTerm>& terms = fit.laws.front().terms;
  return fit.lead.by.size() > 1 && !terms.empty() && std::ranges::any_of(fit.lead.by, [&](int axis) {
           return std::ranges::all_of(terms,
                                      [=](const LawTerm& term) { return std::ranges::count(term.by, axis) > 0; });
         });
}

class SystemSearch {
 public:
  SystemSearch(const SampledJets& solutions, const Dictionary& dictionary, int highest, const SearchSettings& settings)
      : solutions_(&solutions), maker_(solutions), stock_(dictionary, maker_), highest_(highest), settings_(settings) {}

  /// A law that may only imitate one of a higher order competes with that.
  LawSystem of_series(const Windows& windows, const std::vector<Grid>& grids) {
    std::vector<int> open = governed_variables(*solutions_);
    std::vector<LeadFit> provisional;
    for (int order = 1; order <= highest_ && !open.empty(); ++order) {
      const WeakForm form(*solutions_, windows, grids, order);
      if (form.usable().sum() == 0) break;
      std::vector<LeadQuestion> questions;
      questions.reserve(open.size());
      for (const int variable : open) {
        questions.push_back(question({variable, MultiIndex(order, 0)}, [=](const LawTerm&, const Derivative& inner) {
          return std::ssize(inner.by) < order;
        }));
      }
      const std::vector<LeadFit> before = std::exchange(provisional, {});
      for (LeadFit& fit : fit_leads(form, maker_, stock_, questions, settings_)) {
        const auto lower = std::ranges::find(before, variable_of(fit), variable_of);
        if (lower != before.end() && !(holds(fit) && is_better(fit, *lower, form))) {
          system_.equations.push_back(*lower);
        } else if (holds(fit)) {
          system_.residuals = std::lround(form.usable().sum());
          (may_imitate(fit) ? provisional : system_.equations).push_back(std::move(fit));
        }
      }
      std::erase_if(open, [&](int variable) { return has_law(variable); });
    }
    std::ranges::move(provisional, std::back_inserter(system_.equations));
    std::ranges::stable_sort(system_.equations, {}, variable_of);
    return std::move(system_);
  }

  LawSystem of_fields(const Windows& windows, const std::vector<Grid>& grids) {
    const WeakForm form(*solutions_, windows, grids, highest_);
    system_.residuals = std::lround(form.usable().sum());
    if (system_.residuals == 0) return {};
    // Where no variable is known to be time, the first along which a law evolves takes its part.
    std::vector<int> times(solutions_->space.independent_count());
    std::iota(times.begin(), times.end(), 0);
    std::erase_if(times, [&](int axis) {
      return !solutions_->time.empty() && solutions_->space.independent[axis] != solutions_->time;
    });
    for (int order = 1; order <= std::min(highest_, 2) && !is_complete(); ++order) {
      for (const int time : times) {
        add_evolution(form, time, MultiIndex(order, time));
        if (system_.equations.empty()) continue;
        add_constraints(form, time);
        times = {time};
        break;
      }
    }
    // Laws such as u_tx = sin u.
    for (int order = 1;
         times.front() < 2 && solutions_->space.independent_count() == 2 && order < std::min(highest_, 3); ++order) {
      MultiIndex by(order, 1 - times.front());
      by.insert(times.front() == 0 ? by.begin() : by.end(), times.front());
      if (system_.equations.empty()) add_evolution(form, times.front(), by);
    }
    if (is_complete()) add_extras(form, times.front());
    return std::move(system_);
  }

 private:
  using Rule = std::function<bool(const LawTerm& term, const Derivative& inner)>;

  static int variable_of(const LeadFit& fit) { return fit.lead.highest.front().dependent; }

  bool has_law(int variable) const { return std::ranges::count(system_.equations, variable, variable_of) > 0; }
  bool is_complete() const { return system_.equations.size() >= governed_variables(*solutions_).size(); }

  bool is_determined(const Derivative& derivative) const {
    return std::ranges::any_of(system_.equations,
                               [&](const LeadFit& fit) { return descends_from(derivative, fit.lead.highest.front()); });
  }

  /// The terms may hold the derivatives that `rule` allows, unless a law has determined them.
  LeadQuestion question(const Derivative& lead, const Rule& rule) const {
    return {maker_.make(lead), [this, rule](const LawTerm& term) {
              return std::ranges::all_of(term.highest, [&](const Derivative& inner) {
                return std::ssize(inner.by) <= highest_ && !is_determined(inner) && rule(term, inner);
              });
            }};
  }

  bool holds(const LeadFit& fit) const {
    if (fit.laws.empty() || fit.misfit.overall > settings_.largest_misfit() || !(fit.resolution < coarsest_resolution))
      return false;
    // A derivative of the leading term that is more than the solver's error should lead instead.
    return std::ranges::none_of(fit.laws.front().terms, [&](const LawTerm& term) { return outranks(term, fit.lead); });
  }

  static bool may_imitate(const LeadFit& fit) {
    return fit.misfit.overall > fit.scatter || std::ranges::any_of(fit.laws.front().terms, &LawTerm::is_explicit) ||
           fit.laws.front().terms.size() > 3;
  }

  static bool is_better(const LeadFit& higher, const LeadFit& lower, const WeakForm& form) {
    const double floor = std::max(higher.scatter, lower.scatter);
    const auto cost = [&](const LeadFit& fit) {
      return fit.price + Deviance::systematic_freedom * std::log1p(std::pow(fit.misfit.overall / floor, 2));
    };
    const auto runs = static_cast<double>(form.grids().size());
    // A law that holds the time explicitly is no more usual than one of a higher order.
    const bool is_explicit = std::ranges::any_of(lower.laws.front().terms, &LawTerm::is_explicit);
    return cost(higher) + (is_explicit ? 0 : order_price) + runs * std::log(static_cast<double>(form.rows()) / runs) <
           cost(lower);
  }

  void add_evolution(const WeakForm& form, int time, const MultiIndex& by) {
    std::vector<LeadQuestion> questions;
    for (const int variable : governed_variables(*solutions_)) {
      if (has_law(variable) || is_complete()) continue;
      const Derivative lead{variable, by};
      questions.push_back(question(lead, [=](const LawTerm& term, const Derivative& inner) {
        const Index order = count_along(lead, time);
        if (count_along(inner, time) < order) return true;
        if (!is_linear(term) || inner.dependent != variable || inner == lead) return false;
        // What a step in time adds to the leading term, or what a mixed one goes with.
        return std::ssize(by) == order
                   ? count_along(inner, time) == std::ssize(inner.by) && std::ssize(inner.by) <= order + 2
                   : count_along(inner, time) == order && inner.by.size() < by.size();
      }));
    }
    for (LeadFit& fit : fit_leads(form, maker_, stock_, questions, settings_)) {
      if (!holds(fit) || is_derived(fit)) continue;
      if (!is_complete()) system_.equations.push_back(std::move(fit));
    }
  }

  /// Relations at one time that are led by a derivative of this order.
  std::vector<LeadQuestion> spatial_questions(int time, int order) const {
    std::vector<LeadQuestion> questions;
    for (const int variable : governed_variables(*solutions_)) {
      for (int axis = 0; axis < solutions_->space.independent_count() && order <= highest_; ++axis) {
        const Derivative lead{variable, MultiIndex(order, axis)};
        if (axis == time || is_determined(lead)) continue;
        questions.push_back(question(lead, [=](const LawTerm&, const Derivative& inner) {
          return count_along(inner, time) == 0 && std::ssize(inner.by) <= order && inner != lead;
        }));
        questions.back().is_quick = true;
      }
    }
    return questions;
  }

  void add_constraints(const WeakForm& form, int time) {
    for (int order = 1; order <= 2 && !is_complete();) {
      std::vector<LeadFit> fits = fit_leads(form, maker_, stock_, spatial_questions(time, order), settings_);
      std::erase_if(fits, [&](const LeadFit& fit) { return !holds(fit); });
      if (fits.empty()) {
        ++order;
        continue;
      }
      // The others may be the same relation, solved for another term.
      const auto rank = [&](const LeadFit& fit) {
        return std::pair(fit.laws.front().terms.size(), has_law(variable_of(fit)));
      };
      system_.equations.push_back(std::move(*std::ranges::min_element(fits, {}, rank)));
    }
  }

  void add_extras(const WeakForm& form, int time) {
    std::vector<LeadQuestion> questions = spatial_questions(time, 1);
    std::ranges::move(spatial_questions(time, 2), std::back_inserter(questions));
    double exactness = 0;
    double price = 0;
    for (const LeadFit& fit : system_.equations) {
      exactness = std::max({exactness, fit.misfit.overall, fit.scatter});
      price = std::max(price,
                       fit.price + fit.price / std::max(1.0, static_cast<double>(fit.laws.front().terms.size())) * 2);
      // A similarity solution has t·u_t = a·u + b·x·u_x. From a law of the first order that would follow.
      const auto is_higher = [](const LawTerm& term) {
        return !term.highest.empty() &&
               std::ranges::any_of(term.highest, [](const Derivative& inner) { return inner.by.size() > 1; });
      };
      if (!is_higher(fit.lead) && std::ranges::none_of(fit.laws.front().terms, is_higher)) continue;
      const Derivative rate{variable_of(fit), {time}};
      const LawTerm lead =
          maker_.make(Expression::variable(time) * Expression::variable(solutions_->space.column(rate)), {}, 0);
      questions.push_back({lead,
                           [=](const LawTerm& term) {
                             return std::ranges::all_of(term.highest, [&](const Derivative& inner) {
                               return inner.dependent == rate.dependent && inner.by.size() <= 1 &&
                                      (inner != rate || is_linear(term));
                             });
                           },
                           true});
    }
    for (LeadFit& fit : fit_leads(form, maker_, stock_, questions, settings_)) {
      if (holds(fit) && fit.misfit.overall <= misfit_scatter * exactness && fit.price <= price)
        system_.extras.push_back(std::move(fit));
    }
  }

  const SampledJets* solutions_;
  TermMaker maker_;
  TermStock stock_;
  int highest_;
  SearchSettings settings_;
  LawSystem system_;
};

}  // namespace

std::vector<int> governed_variables(const SampledJets& solutions) {
  std::vector<int> variables;
  for (int variable = 0; variable < solutions.space.dependent_count(); ++variable) {
    if (std::ranges::count(solutions.inputs, solutions.space.dependent[variable]) == 0) variables.push_back(variable);
  }
  return variables;
}

LawSystem find_system(const SampledJets& solutions, const Windows& windows, const std::vector<Grid>& grids,
                      const Dictionary& dictionary, int highest, const SearchSettings& settings) {
  SystemSearch search(solutions, dictionary, highest, settings);
  return windows.axes.empty() ? search.of_series(windows, grids) : search.of_fields(windows, grids);
}

}  // namespace jetflow
