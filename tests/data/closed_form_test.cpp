#include "data/synthetic/closed_form.hpp"

#include <catch2/catch.hpp>

namespace jetflow {

TEST_CASE("samples obey the formula and fill the ranges", "[study]") {
  const PointCloud cloud = sample_closed_form(parse_closed_form({"x=-1:pi"}, {"C=1:2"}, {"u=C*exp(x)"}), {2000, 3});
  REQUIRE(cloud.size() == 2000);
  CHECK(cloud.parameters == std::vector<std::string>{"C"});
  CHECK(cloud.points.col(1).isApprox((cloud.points.col(2).array() * cloud.points.col(0).array().exp()).matrix()));
  CHECK(cloud.points.col(0).minCoeff() == Approx(-1).margin(0.02));
  CHECK(cloud.points.col(0).maxCoeff() == Approx(3.14).margin(0.02));
}

TEST_CASE("a run keeps its constants, on a grid", "[study]") {
  const ClosedForm form = parse_closed_form({"t=0:1", "x=0:2"}, {"C=1:2"}, {"u=C"});
  const PointCloud cloud = sample_closed_form(form, {.points = 27, .on_grid = true, .run_length = 9});
  REQUIRE(cloud.run_names.size() == 3);
  CHECK(cloud.parameters.empty());
  for (Index row = 0; row < cloud.size(); ++row) CHECK(cloud.points(row, 2) == cloud.points(9 * cloud.runs[row], 2));
  CHECK(cloud.points(0, 2) != cloud.points(9, 2));
  CHECK(cloud.points.row(16).head(2) == Eigen::RowVector2d(0.5, 2));
}

TEST_CASE("faulty closed forms are refused", "[study]") {
  CHECK_THROWS_WITH(parse_closed_form({GENERATE("x", "x=1", "x=2:1")}, {}, {"u=1"}), Catch::Contains("NAME=LOW:HIGH"));
  CHECK_THROWS_WITH(parse_closed_form({"x=0:1"}, {}, {"x=1"}), Catch::Contains("the same name"));
  CHECK_THROWS_WITH(sample_closed_form(parse_closed_form({"x=-1:1"}, {}, {"u=sqrt(x)"}), {100}),
                    Catch::Contains("not finite at (-0."));
}

}  // namespace jetflow
