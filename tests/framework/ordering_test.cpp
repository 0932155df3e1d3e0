#include "pipeline/ordering.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <numeric>
#include <random>

namespace jetflow {

TEST_CASE("a random graph without cycles is ordered, and one edge back makes a cycle", "[pipeline]") {
  std::mt19937 random(GENERATE(range(0, 20)));
  std::vector<std::size_t> hidden_order(30);
  std::iota(hidden_order.begin(), hidden_order.end(), 0);
  std::ranges::shuffle(hidden_order, random);
  Prerequisites prerequisites(hidden_order.size());
  for (std::size_t rank = 1; rank < hidden_order.size(); ++rank) {
    prerequisites[hidden_order[rank]] = {hidden_order[random() % rank], hidden_order[random() % rank]};
  }
  CHECK(find_cycles(prerequisites).empty());
  const std::vector<std::size_t> order = working_order(prerequisites);
  REQUIRE(std::ranges::is_permutation(order, hidden_order));
  for (auto node = order.begin(); node != order.end(); ++node) {
    for (const std::size_t earlier : prerequisites[*node]) CHECK(std::find(order.begin(), node, earlier) != node);
  }

  prerequisites[hidden_order[0]] = {hidden_order[1]};
  const auto [first, second] = std::minmax(hidden_order[0], hidden_order[1]);
  CHECK(find_cycles(prerequisites) == Prerequisites{{first, second}});
}

TEST_CASE("a node that waits for itself is a cycle", "[pipeline]") {
  CHECK(find_cycles({{}, {0, 1}}) == Prerequisites{{1}});
}

}  // namespace jetflow
