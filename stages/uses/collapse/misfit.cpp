#include "uses/collapse/misfit.hpp"

#include <algorithm>

#include "core/fitting/chebyshev.hpp"
#include "core/numerics/dense.hpp"
#include "core/statistics/distributions.hpp"

namespace jetflow::scaling {
namespace {

/// Of the polynomials that break the symmetry. Finer breaks show as serial correlation.
constexpr int break_degree = 6;

/// The chance of missing a break of the size of the resolution.
constexpr double missed_share = 0.05;

/// The Chebyshev polynomial of `degree` over the range of `values`.
Vector chebyshev(const Vector& values, int degree) {
  const double low = values.minCoeff();
  const double width = values.maxCoeff() - low;
  return values.unaryExpr([&](double value) {
    return std::cos(degree * std::acos(width > 0 ? std::clamp(2 * (value - low) / width - 1, -1.0, 1.0) : 1));
  });
}

Vector ranks_of(const Vector& values) {
  Vector ranks(values.size());
  const std::vector<Index> order = ascending_order(values);
  for (Index k = 0; k < values.size(); ++k) {
    const bool is_tie = k > 0 && values[order[k]] == values[order[k - 1]];
    ranks[order[k]] = is_tie ? ranks[order[k - 1]] : static_cast<double>(k);
  }
  return ranks;
}

/// Smooth changes that the flows do not leave alone, from the lowest degree up.
std::vector<Vector> breaks_of(const Table& table, const Model& model) {
  const std::vector<Index> pivots = model.form.pivots();
  const Vector along = ranks_of(model.rows.z);
  std::vector<Vector> breaks;
  for (int degree = 1; degree <= break_degree; ++degree) {
    for (const Index pivot : pivots) {
      const Vector times = model.rows.times.col(pivot);
      const Index values = distinct_count(table.x.col(pivot));
      // The gain is the first degree in a time alone.
      if (degree < values && (degree > 1 || !model.form.is_free(Form::gain(pivot))))
        breaks.push_back(chebyshev(times, degree));
      for (int power = 1; !model.form.is_law() && power <= 2 && power < std::min<Index>(degree, values); ++power)
        breaks.emplace_back(chebyshev(times, power).cwiseProduct(chebyshev(along, degree - power)));
      for (const Index other : pivots) {
        if (degree == 2 && other < pivot)
          breaks.emplace_back(chebyshev(times, 1).cwiseProduct(chebyshev(model.rows.times.col(other), 1)));
      }
    }
  }
  return breaks;
}

/// The size of y's rounding, in the measure of the departure.
double rounding_size(const Table& table, const Target& target) {
  const Eigen::ArrayXd sizes = table.y.cwiseAbs();
  const Eigen::ArrayXd steps = (sizes * table.rounding.relative).max(table.rounding.absolute);
  // Rounding errors are uniform, so their deviation is the bound over √3.
  const Eigen::ArrayXd ratios = (sizes > 0).select(steps / sizes * target.sizes.array(), 0);
  return std::sqrt(ratios.square().mean() / 3) * target.unit();
}

}  // namespace

std::vector<Index> neighbor_order(const Table& table, const Form& form) {
  Index along = std::max<Index>(form.argument, 0);
  for (Index variable = 1; form.is_law() && variable < form.variables(); ++variable) {
    if (distinct_count(table.x.col(variable)) > distinct_count(table.x.col(along))) along = variable;
  }
  return order_along(table, along);
}

Misfit misfit_of(const Table& table, const Target& target, const Model& model, const Standard& standard) {
  const auto rows = static_cast<double>(table.size());
  const Vector weights = target.precisions.cwiseAbs2();
  const Vector residuals = model.residuals.cwiseProduct(target.precisions);
  Matrix columns = model.jacobian(table);
  const Regression narrow = model.regression(columns, weights);
  Misfit misfit{.squares = residuals.squaredNorm(), .degrees = std::max(rows - narrow.rank(), 1.0)};

  // Two thirds of the degrees of freedom are kept to measure the noise.
  const std::vector<Vector> breaks = breaks_of(table, model);
  const Index count = std::min(std::ssize(breaks), static_cast<Index>(std::ceil(misfit.degrees / 3)));
  columns.conservativeResize(Eigen::NoChange, columns.cols() + count);
  for (Index k = 0; k < count; ++k) columns.col(columns.cols() - 1 - k) = breaks[k].cwiseProduct(model.rows.amplitude);
  const Regression wide = model.regression(columns, weights);
  const double added = std::max(wide.rank() - narrow.rank(), 1.0);
  const double left = std::max(misfit.degrees - added, 1.0);
  const double wide_gain = wide.gain(wide.solution());
  const double drift = std::max(wide_gain - narrow.gain(narrow.solution()), 0.0);

  const double unit = target.unit();
  const double floor = numerical_floor(target, model.form);
  const double least = std::pow(floor / unit, 2);
  double variance = std::max(least, (misfit.squares - wide_gain) / left);
  const bool is_stated = model.form.scatter == Scatter::stated;
  const double drift_tail = fisher_f_tail(drift / added / std::max(variance, is_stated ? 1.0 : 0.0), added,
                                          is_stated && variance <= 1 ? HUGE_VAL : left);

  const std::vector<Index> order = neighbor_order(table, model.form);
  double products = 0;
  for (Index k = 1; k < table.size(); ++k) products += residuals[order[k]] * residuals[order[k - 1]];
  const double correlation = products / std::max(misfit.squares, least * rows);
  // Simulations often share their random numbers along a curve. Within the stated errors, that is no break.
  if (is_stated) misfit.size_tail = chi_squared_tail(misfit.squares, misfit.degrees);
  const bool is_within_errors = is_stated && misfit.size_tail >= standard.significance;
  const double serial_tail = is_within_errors ? 1 : normal_tail(correlation * std::sqrt(rows));
  misfit.pattern_tail = std::min(1.0, 2 * std::min(drift_tail, serial_tail));

  if (serial_tail < standard.significance)
    variance = std::max(least, std::min(variance, misfit.squares / misfit.degrees * (1 - correlation)));
  misfit.noise = std::sqrt(variance);
  const double expected = is_stated ? 1 : variance;
  const double excess = std::max(misfit.squares - expected * misfit.degrees, drift - expected * added);
  misfit.departure = unit * std::sqrt(std::max(excess, 0.0) / rows);

  // The root of a noncentral χ² is about normal, with a deviation of at most 1.
  const double critical = added * fisher_f_quantile(standard.significance / 2, added, is_stated ? HUGE_VAL : left);
  const double noncentrality = std::pow(std::sqrt(critical) + normal_quantile(missed_share), 2) - (added - 1);
  const double granted = std::max({standard.tolerance, floor, rounding_size(table, target)});
  misfit.resolution = std::max(granted, unit * std::sqrt(std::max(expected, variance) * noncentrality / rows));
  misfit.is_granted = misfit.departure <= granted && (misfit.departure > 0 || !is_stated);
  return misfit;
}

bool is_featureless(const Estimate& result, Index unknowns, double significance) {
  const Table& table = result.table;
  const Fit& fit = result.fit;
  // A plain law is itself a polynomial of the first degree, in y or its logarithm.
  if (fit.form.is_law() && !fit.form.is_extended()) return false;
  const auto variables = static_cast<int>(table.x.cols());
  int degree = 0;
  while (ChebyshevBasis(variables, degree + 1).size() <= unknowns) ++degree;
  Matrix sites(table.size(), variables);
  for (int variable = 0; variable < variables; ++variable) sites.col(variable) = chebyshev(table.x.col(variable), 1);

  const Target target = target_of(table, fit.form);
  const Matrix terms = target.precisions.asDiagonal() * ChebyshevBasis(variables, degree).values(sites);
  const Vector values = target.precisions.cwiseProduct(target.values);
  const Model model(table, target, target.precisions.cwiseAbs2(), fit.form, fit.size);
  const double excess = (values - terms * least_squares(terms, values)).squaredNorm() -
                        model.residuals.cwiseProduct(target.precisions).squaredNorm();
  return excess < chi_squared_quantile(significance, 1) * std::pow(result.misfit.noise, 2);
}

}  // namespace jetflow::scaling
