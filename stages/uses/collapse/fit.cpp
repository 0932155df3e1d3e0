#include "uses/collapse/fit.hpp"

#include <algorithm>
#include <optional>

#include "core/numerics/quantile.hpp"

namespace jetflow::scaling {
namespace {

/// The usual choice for robust regression (Lange, Little and Taylor): it loses a tenth in efficiency on normal errors.
constexpr double student_degrees = 4;

/// A step that gains less in χ² moves no parameter by more than a tenth of its standard error.
constexpr double negligible_gain = 0.01;

constexpr double arithmetic_floor = 1e-10;

Vector student_weights(const Vector& residuals, double scale) {
  return (student_degrees + 1) / (student_degrees + (residuals / scale).array().square());
}

/// The scale of Student's t by maximum likelihood, in Kent, Tyler and Vardi's iteration.
double student_scale(const Vector& residuals, double least) {
  double scale = std::max(quantile(residuals.cwiseAbs(), 0.63), least);
  for (int pass = 0; pass < 3; ++pass) {
    const Vector weights = student_weights(residuals, scale);
    scale = std::max(std::sqrt(weights.dot(residuals.cwiseAbs2()) / weights.sum()), least);
  }
  return scale;
}

/// Before there is any fit, only values far beyond all others can be told for outliers.
Vector first_weights(const Target& target) {
  const Vector distances = (target.values.array() - median(target.values)).abs() * target.precisions.array();
  const double usual = quantile(distances, 0.8);
  return usual > 0 ? student_weights(distances, usual) : Vector::Ones(distances.size());
}

class Descender {
 public:
  Descender(const Table& table, const Target& target, Fit fit, Descent descent)
      : table_(table), target_(target), fit_(std::move(fit)), descent_(descent) {
    // Residuals below the stated errors are luck. Student's scale for normal errors is 0.83 of their deviation.
    // Well below the floor, a closer fit of exact data earns no further parameter.
    least_scale_ = std::max(fit_.form.scatter == Scatter::stated ? 0.83 : 0,
                            0.1 * numerical_floor(target, fit_.form) / target.unit());
  }

  Fit run(int steps) && {
    fit_.deviance = HUGE_VAL;
    const bool is_fresh = fit_.weights.size() != table_.size();
    if (is_fresh) fit_.weights = first_weights(target_);
    weights_ = fit_.weights.cwiseProduct(target_.precisions.cwiseAbs2());
    Model model = model_of(fit_.form);
    if (!model.residuals.allFinite()) return std::move(fit_);
    if (descent_ != Descent::roaming) knots_.emplace(model.rows.z, fit_.size);
    for (int pass = 0; is_fresh && descent_ == Descent::robust && pass < 3; ++pass) {
      reweigh(model);
      model = model_of(model.form);
    }
    reweigh(model);
    for (int step = 0; step < steps && descend(model); ++step) reweigh(model);
    if (!model.residuals.allFinite()) return std::move(fit_);
    fit_.form = std::move(model.form);
    fit_.deviance = deviance();
    return std::move(fit_);
  }

 private:
  Model model_of(Form form) const {
    return {table_, target_, weights_, std::move(form), fit_.size, knots_ ? &*knots_ : nullptr};
  }

  double squares(const Model& model) const { return weights_.dot(model.residuals.cwiseAbs2()); }

  void reweigh(const Model& model) {
    if (!model.residuals.allFinite()) return;
    fit_.residuals = model.residuals.cwiseProduct(target_.precisions);
    fit_.scale = student_scale(fit_.residuals, least_scale_);
    if (descent_ == Descent::weighted) return;
    fit_.weights = student_weights(fit_.residuals, fit_.scale);
    weights_ = fit_.weights.cwiseProduct(target_.precisions.cwiseAbs2());
  }

  /// Takes one step, if one is worth taking.
  bool descend(Model& model) {
    if (!model.residuals.allFinite()) return false;
    const Regression regression = model.regression(model.jacobian(table_), weights_);
    for (int attempt = 0; attempt < 4; ++attempt) {
      const Vector step = regression.solution(damping_);
      if (!(regression.gain(step) > negligible_gain * fit_.scale * fit_.scale)) return false;
      Form form = model.form;
      for (Index k = 0; k < std::ssize(form.free); ++k) form.values[form.free[k]] += step[fit_.size + k];
      if (Model trial = model_of(std::move(form)); squares(trial) < squares(model)) {
        model = std::move(trial);
        damping_ /= 30;
        return true;
      }
      damping_ = std::max(30 * damping_, 1e-4);
    }
    return false;
  }

  double deviance() const {
    const Eigen::ArrayXd ratios = (fit_.residuals / fit_.scale).array().square() / student_degrees;
    // The errors of y itself make the deviances of y and log |y| comparable.
    double errors = 0;
    if (fit_.form.scatter == Scatter::relative) {
      const double typical = std::abs(median(table_.y));
      const double sign = median(table_.y) / typical;
      errors = (sign * table_.y.array() > 0).select(table_.y.array().abs(), typical).log().sum();
    }
    return (student_degrees + 1) * (1 + ratios).log().sum() +
           2 * (errors + static_cast<double>(table_.size()) * std::log(fit_.scale));
  }

  const Table& table_;
  const Target& target_;
  Fit fit_;
  Descent descent_;
  double least_scale_;
  double damping_ = 1e-7;
  Vector weights_;  ///< With the precisions.
  std::optional<Spline> knots_;
};

}  // namespace

Fit improved(const Table& table, const Target& target, Fit fit, Descent descent, int steps) {
  Fit better = Descender(table, target, std::move(fit), descent).run(steps);
  if (!std::isfinite(better.deviance)) better.deviance = HUGE_VAL;
  return better;
}

Fit improved(const Table& table, Fit fit, Descent descent, int steps) {
  const Target target = target_of(table, fit.form);
  return improved(table, target, std::move(fit), descent, steps);
}

double numerical_floor(const Target& target, const Form& form) {
  return std::max(arithmetic_floor, form.is_law() ? 0 : spline_floor * target.variation);
}

Matrix parameter_deviations(const Table& table, const Target& target, const Fit& fit, double scale) {
  const Vector weights = fit.weights.cwiseProduct(target.precisions.cwiseAbs2());
  const Model model(table, target, weights, fit.form, fit.size);
  const Matrix all = scale * model.regression(model.jacobian(table), weights).deviations();
  Matrix deviations = Matrix::Zero(fit.form.values.size() + 1, all.cols());
  for (Index k = 0; k < std::ssize(fit.form.free); ++k) deviations.row(fit.form.free[k]) = all.row(fit.size + k);
  deviations.bottomRows(1) = all.topRows(1);
  return deviations;
}

double natural_unit(const Table& table, const Form& form, Index parameter) {
  Form still = form;
  still.values.head(2 * form.variables()).setZero();
  const Carried rows = carry(table, still);
  const double duration = standard_deviation(rows.times.col(parameter % form.variables()));
  if (parameter >= form.variables()) return (form.stretched ? 1 : standard_deviation(rows.z)) / duration;
  if (form.response != Response::added) return 1 / duration;
  return (quantile(table.y, 0.9) - quantile(table.y, 0.1)) / duration;
}

bool is_determined(const Table& table, const Form& form, const Matrix& deviations, double quantile) {
  return std::ranges::all_of(form.free, [&](Index parameter) {
    return parameter >= form.origin(0) ||
           quantile * deviations.row(parameter).norm() < natural_unit(table, form, parameter);
  });
}

}  // namespace jetflow::scaling
