#include <fmt/core.h>

#include <algorithm>

#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"
#include "core/statistics/distributions.hpp"
#include "jetflow/conditions.hpp"
#include "jetflow/stage.hpp"
#include "symmetry/conditions/assembly.hpp"
#include "symmetry/conditions/gsvd.hpp"
#include "symmetry/rivals/uncertain_system.hpp"

namespace jetflow {
namespace {

/// A symmetry's residual is within its error times the length of the constants' error, in the few directions that
/// matter to it.
constexpr double screening_freedom = 4;

/// After so many candidates have failed, the worse ones are not tried.
constexpr int most_failures = 3;

/// A field is a symmetry if the constants allow it at the significance level, and is none if they rule it out at the
/// square of that level. Between the two the data do not decide.
Nullspace algebra_of(const UncertainSystem& system, const RankedFields& ranked, const std::vector<double>& least_breaks,
                     double significance) {
  const double rejection = significance * significance;
  const Index candidates =
      (ranked.residuals.array().square() < chi_squared_quantile(rejection, screening_freedom)).count();
  Nullspace result;
  const auto test = [&](const Matrix& fields) {
    std::optional<SymmetricFit> fit = system.make_symmetric(fields, rejection);
    if (!fit || fit->chance > significance) return fit;
    result.caveat = fmt::format("a further symmetry is neither supported nor ruled out (p = {:.1g})", fit->chance);
    return std::optional<SymmetricFit>{};
  };
  std::optional<SymmetricFit> whole = candidates > 0 ? test(ranked.fields.leftCols(candidates)) : std::nullopt;
  SymmetricFit fit =
      whole.value_or(SymmetricFit{Matrix(ranked.fields.rows(), 0), {}, Vector::Zero(system.constants())});
  for (Index k = 0, failures = 0; !whole && candidates > 1 && k < candidates && failures < most_failures; ++k) {
    Matrix fields(fit.fields.rows(), fit.fields.cols() + 1);
    fields << fit.fields, ranked.fields.col(k);
    std::optional<SymmetricFit> larger = test(fields);
    failures += !larger;
    if (larger) fit = std::move(*larger);
  }
  if (system.least_break(fit, least_breaks) < 1)
    result.caveat = "a further field misses being a symmetry by less than the equation's error";
  result.verdict = fit.fields.cols() > 0 ? Verdict::clear : Verdict::none;
  if (!result.caveat.empty()) result.verdict = Verdict::ambiguous;
  result.basis = fit.fields;
  if (fit.fields.cols() == 0) return result;
  const Matrix mix = solve_upper(triangular_factor(fit.fields), Matrix::Identity(fit.fields.cols(), fit.fields.cols()));
  result.basis *= mix;
  for (const Matrix& deviation : fit.deviations) {
    const Matrix moved = deviation * mix;
    result.deviations.emplace_back(moved - result.basis * (result.basis.transpose() * moved));
  }
  return result;
}

class RivalAlgebras final : public Stage {
  Input<Rivals> rivals{this, "rivals"};
  Input<Conditions> conditions{this, "conditions", "Of the best system, with the ansatz"};
  Output<Algebras> algebras{this, "algebras"};
  Option<double> significance{this, "significance", "Chance of doubting a true symmetry", default_significance,
                              between(1e-12, 0.5)};

  void run(Context& context) const override {
    const Rivals& systems = context.get(rivals);
    const Conditions& best = context.get(conditions);
    require_same_variables(best.ansatz, systems.evidence.space);
    const WorkingBasis basis(best.ansatz);
    const ProlongedAnsatz prolonged(basis, systems.evidence.space);
    Algebras result{systems.evidence, best.ansatz, std::vector<Algebras::Algebra>(systems.systems.size())};
    for_each_index(std::ssize(systems.systems), [&](Index k) {
      const UncertainSystem system(systems.systems[k], prolonged, basis.size());
      const RankedFields ranked =
          k == 0 ? rank_against_error(best.factor,
                                      stacked_factor(best.error, exact_level * best.factor.colwise().norm().mean() *
                                                                     Matrix::Identity(basis.size(), basis.size())))
                 : rank_against_error(system.factor(), system.error_factor());
      result.algebras[k] = {systems.systems[k].text, algebra_of(system, ranked, systems.least_breaks, *significance)};
    });
    context.put(algebras, std::move(result));
  }
};

JETFLOW_STAGE(
    RivalAlgebras, "rival_algebras",
    "Finds the symmetries of each system that fits, by testing whether the errors of its constants allow them.");

}  // namespace
}  // namespace jetflow
