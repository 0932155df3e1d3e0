#include "equation/typed/notation/grammar.hpp"
#include "equation/typed/notation/roles.hpp"
#include "target.hpp"

/// The first character says whether the user has named the variables.
void jetflow::fuzz::try_input(std::string_view input) {
  if (input.empty()) return;
  const bool has_names = static_cast<unsigned char>(input.front()) % 2U == 1;
  const syntax::Roles given = has_names ? syntax::Roles{{"t", "x"}, {"u", "psi"}, {"nu"}} : syntax::Roles{};
  const std::string_view text = input.substr(1);
  syntax::Equations equations = syntax::parse_equations(text, given.declared());
  if (!equations.sides.empty()) syntax::infer_roles(text, equations, given);
}
