#include "core/statistics/distributions.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <limits>
#include <numbers>

namespace jetflow {

TEST_CASE("tails and quantiles agree with closed forms") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  CHECK(normal_tail(1.5) == Approx(std::erfc(1.5 / std::numbers::sqrt2) / 2));
  CHECK(normal_quantile(0.025) == Approx(1.959964));
  CHECK(chi_squared_tail(3, 2) == Approx(std::exp(-1.5)));
  CHECK(chi_squared_quantile(1e-3, 2) == Approx(-2 * std::log(1e-3)));
  CHECK(fisher_f_tail(3, 2, 2) == Approx(0.25));
  CHECK(fisher_f_quantile(0.01, 2, 2) == Approx(99));
  CHECK(student_t_quantile(0.1, 1) == Approx(std::tan(0.4 * std::numbers::pi)));

  CHECK(fisher_f_quantile(1e-3, 2, infinity) == Approx(-std::log(1e-3)));
  CHECK(student_t_quantile(0.025, infinity) == Approx(1.959964));
  CHECK(chi_squared_tail(infinity, 5) == 0);
  CHECK(chi_squared_tail(-1, 5) == 1);
  CHECK(normal_tail(-infinity) == 1);
}

}  // namespace jetflow
