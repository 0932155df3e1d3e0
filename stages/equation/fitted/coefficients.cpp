#include "equation/fitted/coefficients.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "core/formulas/result_formulas.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/selection.hpp"
#include "equation/fitted/statistics.hpp"

namespace jetflow {
namespace {

constexpr int reweightings = 3;

/// The residual is the part of the error that the terms cannot absorb. These are the parts that each term does absorb,
/// over the residual: of a solver's smooth error, and of the jets' error, which mostly averages out.
constexpr double absorbed_bias = 0.3;
constexpr double absorbed_noise = 0.06;
constexpr double absorbed_round_off = 1e-14;

/// Cauchy's weights, for a scale taken from the rows that carry the fit.
Vector robust_weights(const Matrix& columns) {
  Vector weights = Vector::Ones(columns.rows());
  for (int sweep = 0; sweep < reweightings; ++sweep) {
    const Vector residuals = (columns * vanishing_combination(weights.asDiagonal() * columns)).cwiseAbs();
    const double scale = 4 * weighted_quantile(residuals, columns.rowwise().norm(), 0.7);
    if (scale > 0) weights = (1 + (residuals / scale).array().square()).rsqrt();
  }
  return weights;
}

}  // namespace

Coefficients fit_coefficients(const RelationJudge& judge, const Candidate& relation) {
  const Index size = relation.size();
  if (size == 1) return {Vector::Ones(1), Matrix::Zero(1, coefficient_samples)};
  const TermTable& table = judge.table();
  const std::vector<int>& terms = relation.law.terms;
  const Vector weights = robust_weights(table.values(Eigen::all, terms));
  const Matrix columns = weights.asDiagonal() * table.values(Eigen::all, terms);
  const Matrix errors = weights.asDiagonal() * table.errors(Eigen::all, terms);
  Vector best = vanishing_combination(columns);
  const Vector shift = vanishing_combination(columns + errors) - best;

  const double residual = (columns * best).norm();
  const double bias = std::sqrt(std::max(0.0, residual * residual - 2 * (errors * best).squaredNorm()));
  const double absorbed = absorbed_bias * bias + absorbed_noise * residual + absorbed_round_off;
  std::mt19937_64 random(terms.front());
  Matrix deviations = shift * random_signs(1, coefficient_samples, random);
  deviations.bottomRows(size - 1) += solve_upper(triangular_factor(columns.rightCols(size - 1)),
                                                 absorbed * random_signs(size - 1, coefficient_samples, random));

  // Fitting the artefacts along takes the solver's bias out, unless one of them can pass for a term of the law.
  const Vector with_artefacts = relation.law.coefficients / -relation.law.coefficients[0];
  if (!relation.artefacts.empty() && (columns * with_artefacts).norm() < 3 * residual) best = with_artefacts;

  const Vector units = -table.lengths[terms.front()] * table.lengths(terms).cwiseInverse();
  return {best.cwiseProduct(units), units.asDiagonal() * deviations};
}

Relation describe_relation(const Dictionary& dictionary, const Candidate& relation, const Coefficients& coefficients) {
  const std::vector<int>& terms = relation.law.terms;
  std::vector<Index> positions(terms.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::ranges::sort(positions.begin() + 1, positions.end(), {},
                    [&](Index k) { return std::pair(dictionary.terms[terms[k]].order, terms[k]); });

  Relation result{.residual = relation.law_misfit};
  Relation left;
  Relation right;
  for (const Index k : positions) {
    const std::string& function = dictionary.terms[terms[k]].text;
    const double error = root_mean_square(coefficients.deviations.row(k));
    result.terms.push_back({function, coefficients.values[k], error});
    (k == 0 ? left : right).terms.push_back({function, k == 0 ? 1 : -coefficients.values[k], error});
  }
  const auto side = [&](const Relation& part) {
    return typeset_relation(part, dictionary.space, dictionary.space.names(), Notation::display);
  };
  result.text = side(left) + " = " + side(right);
  return result;
}

}  // namespace jetflow
