#include <jetflow/discover.hpp>

#include <iostream>

int main() {
  const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(400, -2, 1);
  Eigen::MatrixXd points(x.size(), 2);
  points << x, x.exp();
  const auto [symmetries, notes] = jetflow::discover(jetflow::make_cloud(points, {"x"}, {"u"}));
  for (const jetflow::Generator& generator : symmetries.generators) std::cout << generator.text << '\n';
}
