#include "uses/collapse/description.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/monomial.hpp"
#include "core/formulas/operations.hpp"
#include "core/formulas/typeset.hpp"
#include "core/numerics/quantile.hpp"
#include "uses/collapse/propagation.hpp"

namespace jetflow::scaling {
namespace {

std::string kind_of(const Form& form) {
  const std::vector<Action> signature = form.signature();
  const auto has = [&](Action action) {
    return std::ranges::any_of(form.pivots(), [&](Index pivot) { return signature[pivot] == action; });
  };
  if (form.is_law()) {
    if (signature.back() == Action::none) return "constant";
    if (signature.back() == Action::shift) return has(Action::scaling) ? "logarithmic law" : "linear law";
    return has(Action::shift) ? "exponential law" : "power law";
  }
  if (signature[form.argument] == Action::none) return "separated variables";
  if (signature[form.argument] == Action::shift) return has(Action::scaling) ? "drifting curve" : "travelling wave";
  return form.is_free(form.origin(form.argument)) ? "scaling about a critical point" : "similarity solution";
}

/// Builds the formulas of a form, and lists the constants that they hold.
class Describer {
 public:
  Describer(const Estimate& result, const std::vector<std::string>& variables)
      : result_(result), form_(result.fit.form), names_(variables), y_(form_.variables()) {}

  Collapse run() && {
    const bool is_added = form_.response == Response::added;
    const Expression y = form_.is_free(form_.offset())
                             ? variable(y_) - parameter("offset of " + names_[y_], form_.offset())
                             : variable(y_);
    Expression ordinate = y;
    Expression abscissa = is_added ? 0 : 1;
    Expression law;
    if (form_.is_law()) {
      abscissa = moved(abscissa, is_added, Form::gain(0), 1, "");
      const Expression level = this->level();
      law = is_added ? abscissa + level : level * abscissa;
      if (form_.is_free(form_.offset())) law = law + y.operands()[1];
    } else {
      const Index argument = form_.argument;
      ordinate = moved(y, is_added, Form::gain(0), -1, " on " + names_[y_]);
      abscissa = moved(centred(argument, "critical "), form_.actions[argument] == Action::shift, form_.rate(0), 1,
                       " on " + names_[argument]);
    }
    std::vector<std::string> spelled(names_.size());
    for (int k = 0; k < std::ssize(names_); ++k) spelled[k] = monomial_text({k}, names_);
    collapse_.kind = kind_of(form_);
    collapse_.ordinate = typeset(ordinate, spelled, Notation::source);
    collapse_.abscissa = typeset(abscissa, spelled, Notation::source);
    if (form_.is_law() && is_representable_) collapse_.law = typeset(law, spelled, Notation::source);
    collapse_.is_proportional = form_.is_law() && !is_added;
    return std::move(collapse_);
  }

 private:
  static Expression variable(Index number) { return Expression::variable(static_cast<int>(number)); }

  Expression constant(std::string name, double value, double error) {
    while (std::find(names_.begin(), names_.begin() + y_ + 1, name) != names_.begin() + y_ + 1) name += '_';
    const Index number = std::ranges::find(names_, name) - names_.begin();
    if (number == std::ssize(names_)) {
      names_.push_back(name);
      collapse_.constants.push_back({std::move(name), value, error});
    }
    return variable(number);
  }

  Expression parameter(std::string name, Index number, double sign = 1) {
    return constant(std::move(name), sign * form_.values[number], result_.deviations.row(number).norm());
  }

  Expression centred(Index number, const std::string& title) {
    if (!form_.is_free(form_.origin(number))) return variable(number);
    return variable(number) - parameter(title + names_[number], form_.origin(number));
  }

  /// A scaled pivot's distance from its origin.
  Expression distance(Index pivot) {
    Expression difference = centred(pivot, "origin of ");
    if (form_.section[pivot] > form_.values[form_.origin(pivot)]) return difference;
    return difference.operands().empty() ? -difference : difference.operands()[1] - difference.operands()[0];
  }

  /// `start` plus, or times the exponential of, each pivot's time with the factor sign · values[first + pivot].
  Expression moved(Expression start, bool is_added, Index first, double sign, const std::string& ending) {
    for (const Index pivot : form_.pivots()) {
      if (!form_.is_free(first + pivot)) continue;
      const bool is_scaled = form_.actions[pivot] == Action::scaling;
      const char* const multiplying = is_scaled ? "exponent" : "rate";
      const Expression factor = parameter(
          fmt::format("{} of {}{}", is_added ? "slope" : multiplying, names_[pivot], ending), first + pivot, sign);
      const Expression base = is_scaled ? distance(pivot) : variable(pivot);
      if (is_added) {
        start = start + factor * (is_scaled ? call("log", base) : base);
      } else {
        start = start * (is_scaled ? power(base, factor) : call("exp", factor * base));
      }
    }
    return start;
  }

  /// A law's intercept or factor, for times that are not counted from the cross-section.
  Expression level() {
    const auto lead = [](const Form& form) {
      double sum = 0;
      for (const Index pivot : form.pivots()) {
        const double place = form.section[pivot] - form.values[form.origin(pivot)];
        sum +=
            form.values[Form::gain(pivot)] * (form.actions[pivot] == Action::shift ? place : std::log(std::abs(place)));
      }
      return sum;
    };
    const double sign = median(result_.table.y) < 0 ? -1 : 1;
    const auto value_of = [&](const Form& form, double level) {
      if (form.response == Response::added) return level - lead(form);
      return form.response == Response::logarithm ? sign * std::exp(level - lead(form)) : level * std::exp(-lead(form));
    };
    const double value = value_of(form_, result_.level);
    const double error = error_of(result_, value_of);
    is_representable_ = std::isfinite(value + error) && error > 0;
    if (!is_representable_) return 1;
    return constant(form_.response == Response::added ? "intercept" : "factor", value, error);
  }

  const Estimate& result_;
  const Form& form_;
  std::vector<std::string> names_;  ///< Of the variables, then of the constants.
  Index y_;
  bool is_representable_ = true;  ///< The factor of exp(t) is not, when t is a date.
  Collapse collapse_;
};

}  // namespace

Collapse describe(const Estimate& result, const std::vector<std::string>& variables) {
  Collapse collapse = Describer(result, variables).run();
  const Misfit& misfit = result.misfit;
  collapse.rows = result.table.size();
  collapse.outliers = result.outliers;
  collapse.degrees_of_freedom = static_cast<std::int64_t>(misfit.degrees);
  collapse.scatter = result.fit.form.scatter;
  collapse.chi_squared = misfit.squares / (collapse.scatter == Scatter::stated ? 1 : misfit.noise * misfit.noise);
  collapse.noise = misfit.noise;
  collapse.departure = misfit.departure;
  collapse.spread = result.spread;
  return collapse;
}

}  // namespace jetflow::scaling
