#include "equation/fitted/subset_regression.hpp"

#include <catch2/catch.hpp>

#include <algorithm>

#include "core/numerics/dense.hpp"
#include "core/numerics/selection.hpp"

namespace jetflow {

TEST_CASE("elimination undoes a wrong greedy start, and every fit on the way is the least-squares one") {
  std::mt19937_64 random(4);
  Matrix columns = random_signs(200, 12, random);
  columns.col(0) = columns.col(5) + columns.col(7) + columns.col(9);
  columns.col(1) = columns.col(0) + 0.3 * columns.col(1);  // A decoy, more like the target than any true term.
  columns.colwise().normalize();
  const Matrix gram = columns.transpose() * columns;
  SubsetRegression regression(gram, Vector::Ones(12), 0, 8);
  regression.grow(8);

  std::vector<std::vector<int>> visited;
  regression.eliminate([&](const Combination& fit) {
    const std::vector<int> others(fit.terms.begin() + 1, fit.terms.end());
    const Vector expected = least_squares(columns(Eigen::all, others), columns.col(0));
    CHECK((fit.coefficients.tail(expected.size()) - expected).norm() < 1e-10);
    visited.push_back(others);
  });
  REQUIRE(visited.size() >= 4);
  CHECK(visited.front().front() == 1);
  CHECK(std::ranges::is_permutation(visited[visited.size() - 3], std::vector{5, 7, 9}));
}

}  // namespace jetflow
