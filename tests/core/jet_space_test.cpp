#include "jetflow/jet_space.hpp"

#include <catch2/catch.hpp>

namespace jetflow {

TEST_CASE("jet columns go by order, then variable, then multi-index", "[jets]") {
  const JetSpace space{{"t", "x"}, {"u", "v"}, 2};
  CHECK(space.names() == std::vector<std::string>{"t", "x", "u", "v", "u_t", "u_x", "v_t", "v_x", "u_tt", "u_tx",
                                                  "u_xx", "v_tt", "v_tx", "v_xx"});
  CHECK(space.column({1, {1, 0}}) == 12);
}

TEST_CASE("a derivative's column is its place in the list, in every jet space", "[jets]") {
  const JetSpace space{std::vector<std::string>(GENERATE(0, 1, 3), "x"), {"u", "v"}, GENERATE(0, 1, 4)};
  int column = space.independent_count();
  for (const Derivative& derivative : space.derivatives()) CHECK(space.column(derivative) == column++);
  CHECK(space.dimension() == column);
}

}  // namespace jetflow
