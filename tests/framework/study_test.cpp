#include "batch/study.hpp"

#include <catch2/catch.hpp>

namespace jetflow {

TEST_CASE("the slope is that of the converging part of a curve", "[batch]") {
  CHECK(convergence_slope({{1, 1}, {10, 1e-3}, {100, 1e-6}, {1e3, 1e-9}, {1e6, 2e-16}}).value_or(0) == Approx(-3));
  CHECK_FALSE(convergence_slope({{1, 1}, {10, 1e-3}, {100, 1e-16}}));
}

}  // namespace jetflow
