#include "data/selection/cloud.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <functional>
#include <random>

namespace jetflow::input {
namespace {

using Printer = std::function<std::string(int row, double random)>;

PointCloud cloud_from_text(const std::string& text, const Request& request) {
  Reading reading;
  return cloud_of("test.csv", open_dataset(bytes_of(text), reading), request, reading);
}

/// The rounding of a column that `print` writes, as the independent variable and as the dependent one.
std::pair<Rounding, Rounding> roundings_of(const Printer& print) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> uniform(0, 1);
  std::string text = "t,u\n";
  for (int row = 0; row < 2000; ++row) text += fmt::format("{0},{0}\n", print(row, uniform(generator)));
  const PointCloud cloud = cloud_from_text(text, {{"t"}});
  return cloud.rounding.empty() ? std::pair<Rounding, Rounding>() : std::pair(cloud.rounding[0], cloud.rounding[1]);
}

Printer decades_as(const std::string& format) {
  return [format](int, double random) { return fmt::format(fmt::runtime(format), std::pow(10, 4 * random - 2)); };
}

void check_rounding(const Rounding& found, double absolute, double relative) {
  CHECK(found.absolute == Approx(absolute));
  CHECK(found.relative == Approx(relative));
}

TEST_CASE("printed digits set the rounding") {
  const auto [format, absolute, relative] = GENERATE(table<std::string, double, double>({{"{:.4f}", 5e-5, 0},
                                                                                         {"{:.6g}", 0, 5e-6},
                                                                                         {"{:.3e}", 0, 5e-4},
                                                                                         {"{:.12f}", 5e-13, 0},
                                                                                         {"{:.17g}", 0, 0},
                                                                                         {"{:.18e}", 0, 0},
                                                                                         {"{}", 0, 0}}));
  CAPTURE(format);
  const auto [independent, dependent] = roundings_of(decades_as(format));
  check_rounding(independent, absolute, relative);
  check_rounding(dependent, absolute, relative);
}

TEST_CASE("fixed decimals are known without their trailing zeros") {
  const auto print = [](int, double random) { return fmt::format("{}", std::round(random * 3e6) / 1e5); };
  check_rounding(roundings_of(print).second, 5e-6, 0);
}

TEST_CASE("round coordinates are exact, but the same digits in a solution are not") {
  const double step = GENERATE(1.0, 0.1, 0.002, 0.125, 0.001);
  CAPTURE(step);
  const auto [independent, dependent] =
      roundings_of([&](int row, double) { return fmt::format("{:.3f}", 5 + row * step); });
  check_rounding(independent, 0, 0);
  check_rounding(dependent, 5e-4, 0);
}

TEST_CASE("a grid whose step does not fit the digits is rounded") {
  const auto print = [](int row, double) { return fmt::format("{:.4f}", 1 + row % 160 / 159.0); };
  check_rounding(roundings_of(print).first, 5e-5, 0);
}

TEST_CASE("single precision is seen through any number of digits") {
  const std::string format = GENERATE("{}", "{:.18e}");
  const auto print = [&](int, double random) { return fmt::format(fmt::runtime(format), static_cast<float>(random)); };
  CHECK(roundings_of(print).second.relative == 0x1p-24);
}

TEST_CASE("runs are named by their labels, and one run is none") {
  const std::string text = "side,t,u\nleft,1,2\nright,2,5\nleft,3,NA\nleft,4,1\nleft,5,7\n";
  const PointCloud cloud = cloud_from_text(text, {.independent = {"t"}, .by = {"side"}});
  CHECK(cloud.run_names == Names{"left", "right"});
  CHECK(cloud.runs == std::vector<std::int32_t>{0, 1, 0, 0});
  CHECK(cloud.samples == 4);
  CHECK_FALSE(cloud_from_text(text, {.independent = {"t"}, .by = {"side"}, .where = "t != 2"}).is_family());
}

TEST_CASE("a bare cloud has only dependent variables") {
  const PointCloud cloud = cloud_from_text("1 0\n0 1\n-1 0\n0 -1\n", {.is_bare_cloud = true});
  CHECK(cloud.space.independent.empty());
  CHECK(cloud.space.dependent == Names{"column1", "column2"});
  CHECK(cloud.size() == 4);
}

}  // namespace
}  // namespace jetflow::input
