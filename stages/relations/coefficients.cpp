#include "relations/coefficients.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/dense.hpp"
#include "relations/statistics.hpp"

namespace jetflow {
namespace {

constexpr int reweightings = 3;
constexpr int most_coefficient_digits = 7;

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

/// The size, with no sign, to two digits past the last that its error leaves certain.
std::string size_text(double value, double error) {
  const double known = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(3 * error));
  return fmt::format("{:.{}g}", std::abs(value),
                     static_cast<int>(std::clamp<double>(known, 2, most_coefficient_digits)));
}

}  // namespace

Coefficients fit_coefficients(const RelationJudge& judge, const Candidate& relation) {
  const Index size = relation.size();
  if (size == 1) return {Vector::Ones(1), Matrix::Zero(1, coefficient_samples)};
  const TermTable& table = judge.table();
  std::vector<int> terms = relation.law.terms;
  terms.insert(terms.end(), relation.artefacts.begin(), relation.artefacts.end());
  const Vector weights = robust_weights(table.values(Eigen::all, terms));
  const Matrix columns = weights.asDiagonal() * table.values(Eigen::all, terms);
  const Matrix errors = weights.asDiagonal() * table.errors(Eigen::all, terms);
  const Vector best = vanishing_combination(columns).head(size);
  const Vector shift = vanishing_combination(columns + errors).head(size) - best;

  // The residual is the part of the error that the terms cannot absorb. Of a solver's error they absorb about as much
  // again. Of the jets' error they absorb less, and the shift above is a sample of that.
  const double residual = (columns.leftCols(size) * best).norm();
  const double explained = (errors.leftCols(size) * best).norm();
  const double absorbed = residual / (1 + std::min(2 * explained / residual, 4.0)) + 1e-14;
  const Matrix factor = triangular_factor(columns.middleCols(1, size - 1));
  Matrix deviations = Matrix::Zero(size, coefficient_samples);
  for (int sample = 0; sample < coefficient_samples; ++sample) {
    const Vector direction = random_signs(size, terms.front() * coefficient_samples + sample);
    deviations.col(sample).tail(size - 1) = solve_upper(factor, absorbed * direction.tail(size - 1));
    deviations.col(sample) += direction[0] * shift;
  }
  const Vector units = -table.lengths[terms.front()] * table.lengths(relation.law.terms).cwiseInverse();
  return {best.cwiseProduct(units), units.asDiagonal() * deviations};
}

Relation describe_relation(const Dictionary& dictionary, const Candidate& relation, const Coefficients& coefficients) {
  const std::vector<int>& terms = relation.law.terms;
  std::vector<Index> positions(terms.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::ranges::sort(positions.begin() + 1, positions.end(), {},
                    [&](Index k) { return std::pair(dictionary.terms[terms[k]].order, terms[k]); });

  Relation result{.residual = relation.law_misfit};
  std::string right;
  for (const Index k : positions) {
    const std::string& function = dictionary.terms[terms[k]].text;
    const double value = coefficients.values[k];
    const double error = root_mean_square(coefficients.deviations.row(k));
    result.terms.push_back({function, value, error});
    if (k == 0) continue;
    if (!right.empty()) right += value > 0 ? " - " : " + ";
    if (right.empty() && value > 0) right += '-';
    const std::string size = size_text(value, error);
    right += size == "1" ? function : size;
    if (size != "1" && function != "1") right += "*" + function;
  }
  result.text = fmt::format("{} = {}", result.terms.front().function, right.empty() ? "0" : right);
  return result;
}

}  // namespace jetflow
