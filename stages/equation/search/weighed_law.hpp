#pragma once

#include <vector>

#include "equation/residuals/error_model.hpp"
#include "equation/search/regression.hpp"

namespace jetflow {

/// What a law implies for the errors of the samples and of its own residuals.
struct WeighedLaw {
  BandMatrix noise;  ///< The covariance that the samples' errors give the residuals.
  ErrorModel errors;
  Vector coefficients;              ///< At which the law was linearised.
  Vector residuals;                 ///< For those.
  Vector fitted;                    ///< The averages of its right side.
  std::vector<Matrix> corrections;  ///< The likeliest errors of the samples, for each grid.
};

/// Linearises the law about the samples less the corrections from `before`, which may be empty. Unless `is_fixed`, the
/// coefficients are fitted again with the new weights. Repeated, this converges on the maximum of the likelihood.
WeighedLaw weigh_law(const WeakForm& form, const LawTerm& lead, TermSum& sum, const WeighedLaw& before,
                     double significance, bool is_fixed = false);

/// The size of a derivative that takes its variable across its spread once, over the whole of a run. A leading term
/// that vanishes is measured against this.
double natural_size(const WeakForm& form, const LawTerm& lead);

/// The systematic part of a law's residuals, relative to the size of its leading term.
struct Misfit {
  double size = 0;  ///< Of the leading term, as a root mean square.
  double overall = 0;
  double worst = 0;  ///< On one grid.
  Index worst_grid = 0;
};

Misfit measure_misfit(const WeakForm& form, const LawTerm& lead, const Vector& fitted, const Vector& model_errors);

/// Blocks in which a law's terms vary little, while the errors of single steps average out.
BlockSums smooth_blocks(const WeakForm& form);

}  // namespace jetflow
