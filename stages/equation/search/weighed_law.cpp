#include "equation/search/weighed_law.hpp"

#include <cmath>

#include "core/numerics/quantile.hpp"
#include "equation/residuals/linearization.hpp"

namespace jetflow {

double natural_size(const WeakForm& form, const LawTerm& lead) {
  const Derivative& derivative = lead.highest.front();
  const SampledJets& solutions = form.solutions();
  double size = solutions.spread[derivative.dependent];
  for (const int axis : derivative.by) {
    double extent = 0;
    for (const Grid& grid : form.grids())
      extent = std::max(extent, grid.axes[axis].maxCoeff() - grid.axes[axis].minCoeff());
    size /= extent;
  }
  return lead.is_explicit ? 0 : size;
}

WeighedLaw weigh_law(const WeakForm& form, const LawTerm& lead, TermSum& sum, const WeighedLaw& before,
                     double significance, bool is_fixed) {
  const std::vector<WeakTerm> terms = weak_terms(sum.terms);
  std::vector<WeakTerm> equation{lead.weak};
  for (Index k = 0; k < std::ssize(terms); ++k)
    equation.push_back({-sum.coefficients[k] * terms[k].function, terms[k].by});
  const SmoothJets jets = form.jets(equation, before.corrections);
  const Linearization linearization(form, jets, equation);
  const Matrix columns = form.averages(jets, terms);
  WeighedLaw law{
      .noise = linearization.covariance(), .coefficients = sum.coefficients, .residuals = linearization.residuals()};
  // The terms' own constants may still be off, and that is no error of the model.
  const std::vector<WeakTerm> slopes = TermMaker(form.solutions()).slopes(sum.terms);
  Matrix free(form.rows(), columns.cols() + std::ssize(slopes));
  free << columns, form.averages(jets, slopes);
  law.errors = fit_error_model(law.noise, form.usable(), free.leftCols(is_fixed ? 0 : free.cols()),
                               is_fixed ? law.residuals : law.residuals + columns * sum.coefficients, significance,
                               before.errors.model_variance);
  if (!is_fixed && slopes.empty()) sum.coefficients = law.errors.coefficients;
  law.fitted = columns * sum.coefficients;
  law.corrections = linearization.sample_errors(law.errors.multipliers);
  return law;
}

BlockSums smooth_blocks(const WeakForm& form) {
  return {form, form.has_every_step() ? std::lround(form.solutions().correlation_length[0]) : 1};
}

Misfit measure_misfit(const WeakForm& form, const LawTerm& lead, const Vector& fitted, const Vector& model_errors) {
  constexpr double sound_share = 0.95;
  const BlockSums blocks = smooth_blocks(form);
  const Vector errors = blocks(model_errors);
  const double rows = form.usable().sum();
  Misfit misfit{std::max({blocks(fitted).norm() / std::sqrt(rows), natural_size(form, lead), 1e-300})};
  Vector squares = Vector::Zero(std::ssize(form.grids()));
  Vector counts = squares;
  for (Index k = 0; k < blocks.size(); ++k) {
    squares[blocks.blocks()[k].grid] += errors[k] * errors[k];
    counts[blocks.blocks()[k].grid] += static_cast<double>(blocks.blocks()[k].length);
  }
  squares.array() /= counts.array().max(1);
  misfit.worst = std::sqrt(squares.maxCoeff(&misfit.worst_grid)) / misfit.size;
  // A few grids that break the law do not sink it, so that they can be named.
  misfit.overall = std::sqrt(squares.cwiseMin(quantile(squares, sound_share)).dot(counts) / rows) / misfit.size;
  return misfit;
}

}  // namespace jetflow
