#include "core/formulas/vector_math.hpp"

#include <catch2/catch.hpp>

#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "core/formulas/operations.hpp"
#include "core/numerics/sums.hpp"
#include "support/every_target.hpp"

namespace jetflow {
namespace {

using Batch = std::array<double, math_batch>;

/// Ordinary numbers of both signs, and then those that a vector kernel must pass on.
Batch mixed_batch() {
  Batch x{};
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = 0.37 * static_cast<double>(i) - 6;
  x[57] = 0;
  x[58] = 1e-310;
  x[59] = 1e9;
  x[60] = -800;
  x[61] = std::numeric_limits<double>::infinity();
  x[62] = std::numeric_limits<double>::quiet_NaN();
  return x;
}

void check_agreement(double found, double exact) {
  INFO(found << " for " << exact);
  CHECK((std::isnan(exact) ? std::isnan(found) : found == exact || std::abs(found / exact - 1) < 1e-14));
}

}  // namespace

TEST_CASE("vector functions agree with the standard library's, also outside their range") {
  const Batch x = mixed_batch();
  on_every_instruction_set([&] {
    Batch out{};
    int kernels = 0;
    for (const ElementaryFunction& function : elementary_functions()) {
      if (!vector_function(function.name, x.data(), out.data())) continue;
      INFO(function.name);
      ++kernels;
      for (std::size_t i = 0; i < x.size(); ++i) check_agreement(out[i], function.value(x[i]));
    }
    CHECK(kernels == 7);
    Batch exponents{};
    exponents.fill(-1.7);
    vector_power(x.data(), exponents.data(), out.data());
    for (std::size_t i = 0; i < x.size(); ++i) check_agreement(out[i], std::pow(x[i], -1.7));
  });
}

TEST_CASE("vector sums of any length are exact on whole numbers") {
  on_every_instruction_set([] {
    for (int n = 0; n < 45; ++n) {
      std::vector<double> numbers(3 * n);
      std::iota(numbers.begin(), numbers.end(), 1);
      const int sum_of_squares = n * (n + 1) * (2 * n + 1) / 6;
      CHECK(dot_product(numbers.data(), numbers.data(), n) == sum_of_squares);
      std::vector<double> out(n);
      weighted_sum(std::array{1.0, 2.0, 3.0}, numbers.data(), n, out);
      for (int i = 0; i < n; ++i) CHECK(out[i] == 6 * (i + 1) + 8 * n);
    }
  });
}

}  // namespace jetflow
