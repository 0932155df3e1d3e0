#pragma once

// Upper tails of the sampling distributions. `*_tail(x)` is P(X > x), and `*_quantile(tail)` is the x with that tail
// probability: normal_quantile(0.025) is 1.96. Degrees of freedom are positive, and may be fractional or infinite where
// they belong to an estimated variance. A tail probability lies in (0, 1).
namespace jetflow {

/// The chance of rejecting a true hypothesis that tests accept, unless the user gives another.
inline constexpr double default_significance = 1e-3;

double normal_tail(double x);
double normal_quantile(double tail);

double chi_squared_tail(double x, double degrees);
double chi_squared_quantile(double tail, double degrees);

/// Of (χ²/numerator_degrees) / (χ²/denominator_degrees).
double fisher_f_tail(double x, double numerator_degrees, double denominator_degrees);
double fisher_f_quantile(double tail, double numerator_degrees, double denominator_degrees);

double student_t_quantile(double tail, double degrees);

}  // namespace jetflow
