#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/numerics/dense.hpp"
#include "core/statistics/distributions.hpp"
#include "jetflow/algebras.hpp"
#include "jetflow/stage.hpp"
#include "symmetry/conditions/gsvd.hpp"
#include "symmetry/nullspace/spectrum.hpp"
#include "symmetry/nullspace/useful_error.hpp"

namespace jetflow {
namespace {

/// Fields that differ by less are the same, whatever their errors.
constexpr double least_angle = 1e-7;

/// The triangular F for which ‖F·m‖ is the standard error of the field basis·m.
Matrix error_factor(const Nullspace& algebra) {
  Matrix factor = least_angle * Matrix::Identity(algebra.basis.cols(), algebra.basis.cols());
  for (const Matrix& deviation : algebra.deviations) factor = stacked_factor(factor, deviation);
  return factor;
}

/// Of the combinations `mixes` of the best algebra's basis, those that the other algebra has too, within the errors.
Matrix shared_mixes(const Nullspace& best, const Matrix& mixes, const Nullspace& other, double significance) {
  if (mixes.cols() == 0 || other.basis.cols() == 0) return mixes.leftCols(0);
  const Matrix fields = best.basis * mixes;
  const Matrix inside = other.basis.transpose() * fields;
  const RankedFields ranked =
      rank_against_error(triangular_factor(fields - other.basis * inside),
                         stacked_factor(error_factor(best) * mixes, error_factor(other) * inside));
  const Index count = (ranked.residuals.array().square() < chi_squared_quantile(significance, 1)).count();
  return mixes * ranked.fields.leftCols(std::min(count, other.basis.cols()));
}

Nullspace shared_algebra(const Algebras& all, double significance) {
  Nullspace result = all.algebras.empty() ? Nullspace{} : all.algebras.front().nullspace;
  result.evidence = all.evidence;
  result.ansatz = all.ansatz;
  std::vector<std::string>& doubts = result.evidence.doubts;
  const Index count = result.basis.cols();
  Matrix mixes = Matrix::Identity(count, doubts.empty() ? count : 0);
  for (const auto& [system, algebra] : all.algebras) {
    const bool is_best = &algebra == &all.algebras.front().nullspace;
    if (!is_best) mixes = shared_mixes(result, mixes, algebra, significance);
    if (!doubts.empty()) continue;
    if (mixes.cols() < std::max(count, algebra.basis.cols())) {
      doubts.push_back(
          fmt::format("the data also obey {}, which has other symmetries; more solutions, over a wider range, or less "
                      "noise would decide",
                      system));
    } else if (algebra.verdict == Verdict::ambiguous) {
      doubts.push_back(fmt::format("{}{}; more solutions, over a wider range, or less noise would decide",
                                   is_best ? "" : "the data also obey " + system + ", of which ", algebra.caveat));
    }
  }
  if (doubts.empty() && count > 0 && svd(error_factor(result)).values[0] > largest_useful_error) {
    doubts.emplace_back("the generators are too uncertain to be of use; more samples or less noise would decide");
    mixes.resize(count, 0);
  }
  result.caveat.clear();
  result.certain = result.basis * mixes;
  if (!doubts.empty()) result.verdict = Verdict::ambiguous;
  return result;
}

class SharedAlgebra final : public Stage {
  Input<Algebras> algebras{this, "algebras"};
  Input<Conditions> conditions{this, "conditions", "Of the best system, for its spectrum"};
  Output<Nullspace> nullspace{this, "nullspace"};
  Option<std::optional<int>> count{this, "count", "Number of generators; decided from the data when absent",
                                   at_least(0)};
  Option<double> significance{this, "significance", "Chance of telling apart two estimates of one generator",
                              default_significance, between(1e-12, 0.5)};

  void run(Context& context) const override {
    const Conditions& best = context.get(conditions);
    if (*count > best.factor.cols()) {
      throw UserError(fmt::format("count is {}, but the ansatz has only {} coefficients", (*count).value_or(0),
                                  best.factor.cols()));
    }
    Nullspace result = shared_algebra(context.get(algebras), *significance);
    if (result.basis.cols() == 0) result.certain = result.basis = Matrix(best.factor.cols(), 0);
    if (*count && *count != result.basis.cols()) {
      // The user's number overrules the tests, but does not make the answer a clear one.
      Evidence evidence = std::move(result.evidence);
      evidence.doubts.push_back(fmt::format("--count asks for {} generators, but the equation has {}",
                                            (*count).value_or(0), result.basis.cols()));
      result = find_nullspace(best, *count);
      result.evidence = std::move(evidence);
      result.verdict = Verdict::ambiguous;
    }
    result.list_all = (*count).has_value();
    describe_spectrum(best, svd(best.factor), result);
    for (const std::string& doubt : result.evidence.doubts) context.warn(doubt);
    context.put(nullspace, std::move(result));
  }
};

JETFLOW_STAGE(SharedAlgebra, "shared_algebra",
              "Gives the verdict: the generators that all fitting systems share are certain, and it is clear when they "
              "all agree.");

}  // namespace
}  // namespace jetflow
