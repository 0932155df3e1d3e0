#include <array>

#include "core/formulas/parse.hpp"
#include "core/formulas/program.hpp"
#include "target.hpp"

namespace jetflow {
namespace {

/// The first character chooses the grammar.
Expression parse_any(std::string_view input) {
  const std::vector<std::string> variables{"t", "x", "u_x", "θ"};
  const bool is_condition = static_cast<unsigned char>(input.front()) % 2U == 1;
  return is_condition ? parse_condition(input.substr(1), variables) : parse_expression(input.substr(1), variables);
}

}  // namespace
}  // namespace jetflow

void jetflow::fuzz::try_input(std::string_view input) {
  if (input.empty()) return;
  const Program program(std::vector{parse_any(input)});
  const std::array point{0.5, -2.0, 3.0, 0.0};
  double value = 0;
  std::vector<double> scratch;
  program.evaluate({point.data(), point.size()}, 1, {&value, 1}, scratch);
}
