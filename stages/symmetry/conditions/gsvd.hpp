#pragma once

#include "jetflow/matrix.hpp"

namespace jetflow {

/// What round-off leaves of P·c for a true generator c, relative to ‖P‖·‖c‖.
inline constexpr double round_off_level = 4e-15;

/// Fields from the best to the worst, and how far each is from meeting the conditions.
struct RankedFields {
  Matrix fields;  ///< One a column, scaled so that ‖P·c‖ is its residual.
  Vector residuals;
};

/// The stationary points of ‖R·c‖ / ‖F·c‖, the residual in units of its expected error: the generalised singular values
/// of (R, F). Plain singular vectors would lean toward the fields that the error touches least.
RankedFields rank_against_error(const Matrix& factor, const Matrix& error);

/// The triangular factor of `top` stacked on `bottom`. Either may be empty.
Matrix stacked_factor(const Matrix& top, const Matrix& bottom);

}  // namespace jetflow
