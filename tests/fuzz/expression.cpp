#include <array>

#include "expression/parse.hpp"
#include "expression/program.hpp"
#include "target.hpp"

/// The first character chooses the grammar.
void jetflow::fuzz::try_input(std::string_view input) {
  if (input.empty()) return;
  const std::array parsers{parse_expression, parse_equation, parse_condition};
  const auto parse = parsers[static_cast<unsigned char>(input.front()) % parsers.size()];
  const Program program(std::vector{parse(input.substr(1), {"t", "x", "u_x", "θ"}, {})});
  const std::array point{0.5, -2.0, 3.0, 0.0};
  double value = 0;
  std::vector<double> scratch;
  program.evaluate({point.data(), point.size()}, 1, {&value, 1}, scratch);
}
