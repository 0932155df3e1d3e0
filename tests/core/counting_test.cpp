#include "core/numerics/counting.hpp"

#include <catch2/catch.hpp>

#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"

namespace jetflow {

TEST_CASE("the monomials are counted by a binomial coefficient, up to a ceiling") {
  CHECK(monomial_count(2, 4) == 15);
  CHECK(monomial_count(3, 9) == 220);
  CHECK(monomial_count(7, 0) == 1);
  CHECK(monomial_count(500, 20) == 1'000'000);
}

TEST_CASE("the quantiles of a permutation are its ranks") {
  Vector values(101);
  for (Index i = 0; i < values.size(); ++i) values[i] = static_cast<double>(37 * i % 101);
  CHECK(quantile(values, 0) == 0);
  CHECK(quantile(values, 0.25) == 25);
  CHECK(median(values) == 50);
  CHECK(quantile(values, 1) == 100);
}

TEST_CASE("evenly spaced rows are the middles of equal parts") {
  CHECK(evenly_spaced(100, 5) == std::vector<Index>{10, 30, 50, 70, 90});
  CHECK(evenly_spaced(3, 10) == std::vector<Index>{0, 1, 2});
}

}  // namespace jetflow
