#pragma once

#include <optional>

#include "core/statistics/distributions.hpp"
#include "jetflow/conditions.hpp"

// The one test behind every verdict on sampled data. For a symmetry c, the ratio ρ = ‖R·c‖ / ‖F·c‖ of its residual to
// the expected error has ρ² ~ F(f, ν), with f independent conditions and an error whose size is known as well as a
// variance from ν samples.
namespace jetflow {

struct Criterion {
  double significance = default_significance;
  std::optional<double> tolerance;  ///< The relative size of the break that is granted to a solver or a model.
};

/// When no tolerance is stated, a field is not dismissed for a break below this. The smooth errors of a solver are
/// often as large, and no fit sees them.
inline constexpr double unstated_tolerance = 1e-5;

/// With more coefficients than this share of the conditions, some field meets them all by chance.
inline constexpr double most_fitted_share = 0.8;

/// Weights are made to suit at most this many fields.
inline constexpr Index most_weighted_fields = 4;

/// What a ratio ρ says of a field. Between the two bounds it says nothing.
struct RatioBounds {
  double holds;  ///< A symmetry exceeds this with the chance α, the significance,
  double fails;  ///< and this with the chance α².
};

/// For a field that was given beforehand. Zero degrees of freedom mean what they do in Conditions.
RatioBounds ratio_bounds(double degrees, double scale_degrees, double significance);

/// For the last of the `count` fields that fit the conditions best.
RatioBounds ranked_bounds(const Conditions& conditions, Index count, double significance);

/// The residual of some fields, one a column, over their error.
double ratio_of(const Matrix& factor, const Matrix& error, const Matrix& fields);

/// The root mean square residual of the unit fields.
double typical_residual(const Matrix& factor);

/// The largest ‖factor·c‖ of a unit field c in the span of `fields`.
double largest_residual(const Matrix& factor, const Matrix& fields);

/// The relative size of the break that leaves this residual of a unit field.
double break_size(const Conditions& conditions, double residual);

/// With the error raised so that a field holds whose break is the tolerance.
Conditions with_tolerance(Conditions conditions, const Criterion& criterion);

/// The size of a break that would have kept any field in the span of `fields` from passing the bound `holds`.
double resolution_of(const Conditions& conditions, const Matrix& fields, double holds);

}  // namespace jetflow
