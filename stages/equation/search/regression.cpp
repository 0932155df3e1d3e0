#include "equation/search/regression.hpp"

#include <cmath>
#include <limits>

#include "core/numerics/dense.hpp"
#include "core/statistics/distributions.hpp"

namespace jetflow {
namespace {

constexpr int most_newton_steps = 12;

/// Few solvers leave a larger share of the leading term.
constexpr double usual_solver_error = 0.02;

/// A slow descent is given up unless so many steps like the next would reach its goal.
constexpr double remaining_steps = 3;

/// A step that promises less χ² than this moves no constant by more than a tenth of its error.
constexpr double least_newton_gain = 0.01;

Vector safe_lengths(const Matrix& columns) {
  const Vector lengths = columns.colwise().norm();
  return (lengths.array() > 0).select(lengths, 1);
}

}  // namespace

double TermSum::price() const {
  double total = 0;
  for (const LawTerm& term : terms) total += term.price;
  return total;
}

Vector fit_columns(const Matrix& columns, const Vector& target) {
  if (columns.cols() == 0) return {};
  const Vector scales = safe_lengths(columns).cwiseInverse();
  return scales.asDiagonal() * least_squares(columns * scales.asDiagonal(), target);
}

Regression::Regression(const WeakForm& form, const TermMaker& maker, const SmoothJets& jets, const BlockSums& blocks,
                       const BandMatrix& factor, const Vector& lead_averages, double natural_size)
    : form_(&form),
      maker_(&maker),
      jets_(&jets),
      blocks_(&blocks),
      factor_(&factor),
      lead_averages_(lead_averages),
      target_(whitened(lead_averages)),
      size_(std::max(target_.norm(), natural_size * whitened(form.usable()).norm())) {}

Matrix Regression::whitened(const Matrix& averages) const {
  return is_weighted() ? (*blocks_)(factor_->solve(averages)) : (*blocks_)(averages);
}

SubsetSearch Regression::search(const Matrix& columns, const Vector& prices, double tolerance, double significance) {
  const Index count = columns.cols();
  Matrix table(target_.size(), count + 1);
  table << columns * safe_lengths(columns).cwiseInverse().asDiagonal(), target_;
  const Matrix triangle = triangular_factor(std::move(table));
  outside_ = std::pow(triangle(count, count), 2);
  const auto inner = static_cast<double>(std::max<Index>(1, count));
  const auto outer = static_cast<double>(std::max<Index>(1, target_.size() - count));
  const double granted = std::pow(tolerance * size_, 2) / Deviance::systematic_freedom;
  // What a grid does not resolve is measured as noise. Wide windows average it out, but single steps do not.
  const double least = is_weighted() && form_->has_every_step() ? 1 : std::numeric_limits<double>::min();
  // A variance from few residuals gives χ² the heavier tail of F.
  const double caution =
      fisher_f_quantile(significance / inner, 1, outer) / chi_squared_quantile(significance / inner, 1);
  deviance_ = {std::max(caution * outside_ / outer, least) + granted,
               inner * fisher_f_quantile(significance, inner, outer),
               std::pow(std::max(tolerance, usual_solver_error) * size_, 2)};
  return {triangle.topLeftCorner(count, count), triangle.col(count).head(count), prices, deviance_};
}

double Regression::solve(TermSum& sum, const Matrix& known) const {
  sum.coefficients = fit_columns(known, target_);
  return (target_ - known * sum.coefficients).squaredNorm();
}

Matrix Regression::with_slopes(const TermSum& sum, const Matrix& known) const {
  const std::vector<WeakTerm> slopes = maker_->slopes(sum.terms, sum.coefficients);
  if (slopes.empty()) return known;
  Matrix all(known.rows(), known.cols() + std::ssize(slopes));
  all << known, whitened(averages(slopes));
  return all;
}

double Regression::fit(TermSum& sum, Matrix& known, double ceiling) const {
  double squares = solve(sum, known);
  for (int step = 0; step < most_newton_steps; ++step) {
    const Matrix jacobian = with_slopes(sum, known);
    if (jacobian.cols() == known.cols()) break;
    const Vector solution = fit_columns(jacobian, target_);
    const double promised = (target_ - jacobian * solution).squaredNorm();
    if (!(squares - promised > least_newton_gain * squares / static_cast<double>(target_.size()))) break;
    if (std::isfinite(ceiling) &&
        deviance(squares) - remaining_steps * (deviance(squares) - deviance(promised)) > ceiling &&
        promised > squares / 2)
      break;
    const auto improves = [&](double share) {
      TermSum moved = sum;
      Matrix columns = known;
      Index next = known.cols();
      for (Index k = 0; k < known.cols(); ++k) {
        LawTerm& term = moved.terms[k];
        const Index count = term.constants.size();
        if (count == 0) continue;
        term = maker_->make(term.shape, term.by, term.price, term.constants + share * solution.segment(next, count));
        columns.col(k) = this->columns({&term, 1});
        next += count;
      }
      const double left = solve(moved, columns);
      if (!(left < squares)) return false;
      squares = left;
      sum = std::move(moved);
      known = std::move(columns);
      return true;
    };
    if (!improves(1) && !improves(0.25)) break;
  }
  return squares;
}

void Regression::add_deviations(TermSum& sum, const Matrix& known) const {
  const Matrix jacobian = with_slopes(sum, known);
  const Index count = jacobian.cols();
  const Vector scales = safe_lengths(jacobian).cwiseInverse();
  // The ridge keeps a constant that the data do not fix at a finite error.
  Matrix table(jacobian.rows() + count, count);
  table << jacobian * scales.asDiagonal(), 1e-13 * Matrix::Identity(count, count);
  const double variance = dispersion((target_ - known * sum.coefficients).squaredNorm());
  sum.deviations.resize(count, count);
  if (count == 0) return;
  sum.deviations =
      scales.asDiagonal() * solve_upper(triangular_factor(table), std::sqrt(variance) * Matrix::Identity(count, count));
}

}  // namespace jetflow
