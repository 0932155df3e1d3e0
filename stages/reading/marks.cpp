#include "reading/marks.hpp"

#include <algorithm>
#include <cmath>

#include "expression/evaluate.hpp"
#include "reading/field_samples.hpp"

namespace jetflow {
namespace {

/// Points from a few places throughout the normals.
RowMatrix some_points(const Normals& normals) {
  constexpr Index places = 16;
  const Index count = std::min<Index>(16, normals.size / places + 1);
  RowMatrix points(places * count, normals.evidence.space.dimension());
  for (Index k = 0; k < places; ++k) {
    points.middleRows(k * count, count) = normals.block(k * (normals.size - count) / (places - 1), count, 0).points;
  }
  return points;
}

/// At each point, the size of the characteristic Q = η − Σ ξ_i·u_i over the sizes of its terms; of these, the mean.
double relative_characteristic(const Vector& field, const RowMatrix& points, const JetSpace& space,
                               const WorkingBasis& basis) {
  const int n = space.independent_count();
  const auto component = [&](int direction) { return field.segment(direction * points.rows(), points.rows()).array(); };
  Eigen::ArrayXd characteristic = Eigen::ArrayXd::Zero(points.rows());
  Eigen::ArrayXd terms = Eigen::ArrayXd::Constant(points.rows(), field.norm() / std::sqrt(points.rows()));
  for (int u = 0; u < space.dependent_count(); ++u) {
    Eigen::ArrayXd q = component(n + u);
    for (int i = 0; i < n; ++i) {
      const Eigen::ArrayXd term =
          component(i) * points.col(space.column({u, {i}})).array() * (basis.scale(i) / basis.scale(n + u));
      q -= term;
      terms += term.abs();
    }
    characteristic += q.abs();
  }
  return (characteristic / terms).mean();
}

bool are_proportional(const Vector& a, const Vector& b) {
  return (a * b.dot(a) / a.squaredNorm() - b).norm() <= 1e-10 * b.norm();
}

/// The function by which the terms of `base` become those of `field`. `values` has the sources at a few points.
std::optional<Index> multiplier(const TidyField& field, const TidyField& base, const Matrix& values) {
  if (field.parts.size() != base.parts.size()) return std::nullopt;
  const auto ratio = [&](std::size_t l) -> Vector {
    return values.col(field.parts[l].function).cwiseQuotient(values.col(base.parts[l].function));
  };
  const double factor = field.parts[0].value / base.parts[0].value;
  for (std::size_t l = 0; l < field.parts.size(); ++l) {
    const TidyField::Part& mine = field.parts[l];
    const TidyField::Part& theirs = base.parts[l];
    const double tolerance = mine.tolerance + std::abs(factor) * theirs.tolerance + 1e-12 * std::abs(mine.value);
    if (mine.direction != theirs.direction || std::abs(mine.value - factor * theirs.value) > tolerance ||
        !ratio(l).isApprox(ratio(0), 1e-10)) {
      return std::nullopt;
    }
  }
  for (Index function = 0; function < values.cols(); ++function) {
    if (are_proportional(ratio(0), values.col(function))) return function;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Effect> effects_on_data(const ReadableBasis& readable, const WorkingBasis& basis, const Normals& normals) {
  std::vector<Effect> effects(readable.fields.size(), Effect::moves);
  if (normals.size == 0) return effects;
  const JetSpace& space = normals.evidence.space;
  // Every symmetry of a single solution slides along it, so there the mark would say nothing.
  const bool may_slide =
      space.order > 0 && space.independent_count() > 0 && normals.evidence.question != Question::solution;
  const RowMatrix points = some_points(normals);
  const Matrix fields = sample_fields(basis.functions(), readable.working, points);
  for (Index k = 0; k < fields.cols(); ++k) {
    const double tolerance = std::clamp(10 * readable.working_errors[k], 1e-9, 0.02);
    if (fields.col(k).lpNorm<Eigen::Infinity>() <= tolerance * readable.working.col(k).norm()) {
      effects[k] = Effect::vanishes;
    } else if (may_slide && relative_characteristic(fields.col(k), points, space, basis) <= tolerance) {
      effects[k] = Effect::slides;
    }
  }
  return effects;
}

std::vector<std::optional<FieldMultiple>> find_multiples(const std::vector<TidyField>& fields,
                                                         const WorkingBasis& basis) {
  const Matrix values = evaluate(Program(basis.sources()), basis.box_points(32));
  std::vector<std::optional<FieldMultiple>> multiples(fields.size());
  for (Index k = 0; k < std::ssize(fields) && values.rows() > 1; ++k) {
    for (Index base = 0; base < k && !multiples[k]; ++base) {
      if (const auto function = multiplier(fields[k], fields[base], values)) multiples[k] = {*function, base};
    }
  }
  return multiples;
}

}  // namespace jetflow
