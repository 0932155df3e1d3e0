#include "uses/invariants/search.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "uses/invariants/candidates.hpp"
#include "uses/invariants/dependence.hpp"
#include "uses/invariants/eigenforms.hpp"

namespace jetflow::invariants {
namespace {

/// Powers of two, so that scaling by them rounds nothing.
Vector sizes_of(const Ansatz& ansatz) {
  Vector sizes = Vector::Ones(std::ssize(ansatz.variables));
  for (Index k = 0; k < std::ssize(ansatz.centre); ++k)
    sizes[k] = std::exp2(std::round(std::log2(std::abs(ansatz.centre[k]) + ansatz.scale[k])));
  return sizes;
}

/// Up to `count` fixed random points at which all fields are defined. They have either sign where the fields allow,
/// which keeps the candidates far from dependent.
RowMatrix generic_points(const std::vector<VectorField>& fields, const Vector& sizes, Index count) {
  std::mt19937_64 random(1);
  const auto uniform = [&] { return std::ldexp(static_cast<double>(random() >> 11U), -53); };
  RowMatrix points(4 * count, sizes.size());
  for (Index row = 0; row < points.rows(); ++row) {
    for (Index k = 0; k < sizes.size(); ++k) {
      const double sign = row < 2 * count && uniform() < 0.5 ? -1 : 1;
      points(row, k) = sign * sizes[k] * (0.3 + 1.4 * uniform());
    }
  }
  Vector sums = Vector::Zero(points.rows());
  for (const VectorField& field : fields) sums += evaluate(Program(field), points).rowwise().sum();
  std::vector<Index> rows;
  for (Index row = 0; row < points.rows() && std::ssize(rows) < count; ++row) {
    if (std::isfinite(sums[row])) rows.push_back(row);
  }
  return points(rows, Eigen::all);
}

Matrix gradients_of(const Candidate& candidate, const RowMatrix& points) {
  VectorField slopes(points.cols());
  for (int k = 0; k < points.cols(); ++k)
    slopes[k] = derivative(candidate.function, k) / (candidate.is_logarithm ? candidate.function : 1);
  return evaluate(Program(slopes), points);
}

/// The dimension of the orbit through a generic point.
Index orbit_dimension(const std::vector<VectorField>& fields, const Vector& sizes) {
  const RowMatrix point = generic_points(fields, sizes, 1);
  if (point.rows() == 0) return sizes.size();
  Dependence span;
  for (const VectorField& field : fields) {
    const Vector direction = evaluate(Program(field), point).transpose().cwiseQuotient(sizes);
    span.add(direction, direction.norm());
  }
  return span.rank();
}

/// Combinations of the candidates that all fields leave unchanged and whose gradients are independent.
std::vector<std::vector<Part>> combinations(const std::vector<VectorField>& fields,
                                            const std::vector<Candidate>& candidates, const Vector& sizes,
                                            Index wanted) {
  // The conditions at one point are as many as the orbit has dimensions.
  const Index count = 3 * std::ssize(candidates) / (2 * std::max<Index>(sizes.size() - wanted, 1)) + 20;
  const RowMatrix points = generic_points(fields, sizes, count);
  if (points.rows() < count) return {};
  std::vector<Matrix> velocities;
  for (const VectorField& field : fields) {
    Matrix& velocity = velocities.emplace_back(evaluate(Program(field), points));
    const Vector speeds = (velocity * sizes.cwiseInverse().asDiagonal()).rowwise().norm();
    velocity = speeds.cwiseMax(1e-300).cwiseInverse().asDiagonal() * velocity;
  }
  Dependence conditions;
  Dependence gradients;
  std::vector<std::pair<const Candidate*, Vector>> added;  // With the gradient at the first point.
  std::vector<std::vector<Part>> found;
  for (const Candidate& candidate : candidates) {
    const Matrix slopes = gradients_of(candidate, points);
    if (!slopes.allFinite()) continue;
    Matrix rates(count, std::ssize(fields));
    for (Index k = 0; k < rates.cols(); ++k) rates.col(k) = slopes.cwiseProduct(velocities[k]).rowwise().sum();
    const std::optional<Vector> earlier = conditions.add(rates.reshaped(), (slopes * sizes.asDiagonal()).norm());
    added.emplace_back(&candidate, slopes.row(0).transpose().cwiseProduct(sizes));
    if (!earlier) continue;
    std::vector<Part> parts;
    Vector gradient = Vector::Zero(sizes.size());
    double size = 0;
    for (Index k = 0; k < std::ssize(added); ++k) {
      const double coefficient = k < earlier->size() ? -(*earlier)[k] : 1;
      if (coefficient != 0) parts.push_back({coefficient, *added[k].first});
      gradient += coefficient * added[k].second;
      size += std::abs(coefficient) * added[k].second.norm();
    }
    // The coefficients have lost some digits, and a false difference must not pass for a new invariant.
    if (size > 0 && !gradients.add(gradient, 1e3 * size)) found.push_back(std::move(parts));
    if (std::ssize(found) == wanted) break;
  }
  return found;
}

/// The functions in the fields that are no monomials, such as sin(t), alone and times each variable.
void add_own_functions(const Expression& expression, int variables, std::vector<Candidate>& extra) {
  if (expression.operation() != Operation::call) {
    for (const Expression& operand : expression.operands()) add_own_functions(operand, variables, extra);
    return;
  }
  extra.push_back({expression, expression, true});
  extra.push_back({expression, expression});
  for (int k = 0; k < variables; ++k) {
    const Expression product = Expression::variable(k) * expression;
    extra.push_back({product, product});
  }
}

/// The logarithms of what the rotations and boosts among the fields leave unchanged, such as a radius.
void add_radii(const std::vector<VectorField>& fields, const Vector& sizes, const Speller& speller,
               std::vector<Candidate>& extra) {
  std::vector<VectorField> turning = fields;
  std::erase_if(turning, [](const VectorField& field) {
    const Matrix action = action_on_affine_functions(field);
    return action.size() == 0 || !action.diagonal().isZero(0);
  });
  if (turning.size() < 2 || turning.size() == fields.size()) return;
  const Index wanted = sizes.size() - orbit_dimension(turning, sizes);
  for (const std::vector<Part>& parts :
       combinations(turning, candidates_for(turning, {}, sizes, speller), sizes, wanted)) {
    if (std::ranges::any_of(parts, [](const Part& part) { return part.candidate.is_logarithm; })) continue;
    Expression exact;
    for (const Part& part : parts) exact = exact + part.coefficient * part.candidate.function;
    extra.push_back({exact, speller.invariant(parts), true});
  }
}

}  // namespace

std::vector<Expression> invariants_of(const std::vector<VectorField>& fields, const Ansatz& ansatz, int digits) {
  const Vector sizes = sizes_of(ansatz);
  const Index wanted = sizes.size() - orbit_dimension(fields, sizes);
  if (wanted == 0 || wanted == sizes.size()) return {};
  const Speller speller(digits, ansatz.centre);
  std::vector<Candidate> extra;
  add_radii(fields, sizes, speller, extra);
  for (const VectorField& field : fields) {
    for (const Expression& component : field) add_own_functions(component, static_cast<int>(sizes.size()), extra);
  }
  std::vector<Expression> found;
  for (std::vector<Part>& parts : combinations(fields, candidates_for(fields, extra, sizes, speller), sizes, wanted))
    found.push_back(speller.invariant(std::move(parts)));
  std::ranges::stable_sort(found, {}, [](const Expression& invariant) { return variables_in(invariant).back(); });
  return found;
}

}  // namespace jetflow::invariants
