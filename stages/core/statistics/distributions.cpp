#include "core/statistics/distributions.hpp"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

#include <cmath>

namespace jetflow {
namespace {

namespace math = boost::math;

/// Doubles throughout, and infinity in place of an exception for a quantile beyond their range.
using Policy = math::policies::policy<math::policies::promote_double<false>,
                                      math::policies::overflow_error<math::policies::ignore_error>>;
using Normal = math::normal_distribution<double, Policy>;
using ChiSquared = math::chi_squared_distribution<double, Policy>;
using FisherF = math::fisher_f_distribution<double, Policy>;
using StudentT = math::students_t_distribution<double, Policy>;

/// Boost refuses a statistic that is not finite. One that is undefined counts as infinite.
template <class Distribution>
double upper_tail(const Distribution& distribution, double x) {
  if (x <= support(distribution).first) return 1;
  return std::isfinite(x) ? cdf(complement(distribution, x)) : 0;
}

}  // namespace

double normal_tail(double x) { return upper_tail(Normal(), x); }

double normal_quantile(double tail) { return quantile(complement(Normal(), tail)); }

double chi_squared_tail(double x, double degrees) { return upper_tail(ChiSquared(degrees), x); }

double chi_squared_quantile(double tail, double degrees) { return quantile(complement(ChiSquared(degrees), tail)); }

double fisher_f_tail(double x, double numerator_degrees, double denominator_degrees) {
  if (std::isinf(denominator_degrees)) return chi_squared_tail(x * numerator_degrees, numerator_degrees);
  return upper_tail(FisherF(numerator_degrees, denominator_degrees), x);
}

double fisher_f_quantile(double tail, double numerator_degrees, double denominator_degrees) {
  if (std::isinf(denominator_degrees)) return chi_squared_quantile(tail, numerator_degrees) / numerator_degrees;
  return quantile(complement(FisherF(numerator_degrees, denominator_degrees), tail));
}

double student_t_quantile(double tail, double degrees) { return quantile(complement(StudentT(degrees), tail)); }

}  // namespace jetflow
