#include "equation/typed/equation_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "core/formulas/expand.hpp"
#include "core/formulas/lexemes.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "core/numerics/limits.hpp"
#include "equation/typed/notation/complex_formula.hpp"
#include "equation/typed/notation/grammar.hpp"
#include "equation/typed/notation/roles.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

using syntax::ComplexFormula;
using syntax::Node;

void require_distinct_names(const std::vector<std::string>& names) {
  std::set<std::string> seen;
  for (const std::string& name : names) {
    if (name.empty()) throw UserError("a variable has an empty name");
    if (!seen.insert(name).second) throw UserError(fmt::format("the name \"{}\" stands for two things", name));
  }
}

syntax::Roles given_roles(const TypedEquations& typed) {
  syntax::Roles roles{typed.independent, typed.dependent};
  std::vector<std::string> names = roles.declared();
  for (const std::string& entry : typed.constants) {
    const std::size_t end = entry.find_first_of("(=");
    const std::string& name = names.emplace_back(trimmed(std::string_view(entry).substr(0, end)));
    if (!continues_word(name) || number_length(name) > 0 || word_length(name) != name.size() ||
        !function_named(name).empty()) {
      throw UserError(
          fmt::format("\"{}\" cannot name a constant: that takes a plain word which is no known function", name));
    }
    if (end == std::string::npos) {
      roles.constants.push_back(name);
    } else if (entry[end] == '(') {
      roles.functions.push_back(name);
    } else {
      roles.numbers[name] = parse_expression(entry.substr(end + 1), {}).constant().value_or(0);
    }
  }
  require_distinct_names(names);
  return roles;
}

/// Gives the nodes of a syntax tree their meaning as formulas in jet coordinates and symbols.
class Interpreter {
 public:
  Interpreter(std::string_view text, const syntax::Roles& roles, const std::vector<std::string>& real,
              EquationSystem& system)
      : text_(text), roles_(&roles), system_(&system) {
    JetSpace& space = system.space;
    space.independent = roles.independent;
    for (const std::string& name : roles.dependent) {
      first_parts_.push_back(space.dependent_count());
      const bool is_real = !roles.is_complex || std::ranges::count(real, name) > 0;
      space.dependent.push_back(is_real ? name : name + "_re");
      if (!is_real) space.dependent.push_back(name + "_im");
    }
    first_parts_.push_back(space.dependent_count());
    require_jet_limits(space);
    require_distinct_names(space.names());
  }

  ComplexFormula meaning(const Node& node) {
    const std::optional<ComplexFormula> result = unchecked(node);
    if (!result) refuse(node, "this has no simple real and imaginary parts");
    require_sane(*result, node);
    return *result;
  }

 private:
  std::optional<ComplexFormula> unchecked(const Node& node) {
    switch (node.kind) {
      case Node::Kind::number:
        return ComplexFormula{node.value};
      case Node::Kind::name:
        return named(node);
      case Node::Kind::call:
        return called(node);
      case Node::Kind::function:
        if (!roles_->is_complex && (node.name == "re" || node.name == "im")) {
          refuse(node, "the equation is real, and has no parts to take; for a product write *");
        }
        return syntax::function_value(node.name, meaning(node.operands[0]));
      case Node::Kind::derivative:
        return differentiated(meaning(node.operands[0]), node);
      case Node::Kind::sum:
        return summed(node.operands);
      default:
        break;
    }
    const ComplexFormula first = meaning(node.operands[0]);
    return syntax::combined(node.operation, first, node.operands.size() > 1 ? meaning(node.operands[1]) : first);
  }

  ComplexFormula summed(const std::vector<Node>& terms) {
    std::vector<Expression> re;
    std::vector<Expression> im;
    for (const Node& term : terms) {
      const ComplexFormula value = meaning(term);
      re.push_back(value.re);
      im.push_back(value.im);
    }
    return {sum(re), sum(im)};
  }

  ComplexFormula named(const Node& node) {
    const std::string& name = node.name;
    const auto independent = std::ranges::find(roles_->independent, name);
    if (independent != roles_->independent.end()) {
      return {Expression::variable(static_cast<int>(independent - roles_->independent.begin()))};
    }
    if (roles_->numbers.contains(name)) return {roles_->numbers.at(name)};
    if (name == roles_->imaginary_unit) return {0, 1};
    if (std::ranges::count(roles_->constants, name) > 0) return {symbol(node, name, {})};
    if (std::ranges::count(roles_->functions, name) > 0)
      refuse(node, fmt::format("write the function {} with its arguments", name));
    const auto derivative = roles_->derivative(name);
    if (!derivative) refuse(node, syntax::unknown_name_message(node, *roles_));

    raise_order(static_cast<int>(derivative->by.size()));
    const int part = first_parts_[derivative->dependent];
    const auto coordinate = [&](int u) { return Expression::variable(system_->space.column({u, derivative->by})); };
    return {coordinate(part), part + 1 < first_parts_[derivative->dependent + 1] ? coordinate(part + 1) : 0};
  }

  ComplexFormula called(const Node& node) {
    if (roles_->derivative(node.name)) {
      std::vector<std::string> arguments;
      arguments.reserve(node.operands.size());
      for (const Node& argument : node.operands)
        arguments.push_back(argument.kind == Node::Kind::name ? argument.name : "");
      if (std::ranges::is_permutation(arguments, roles_->independent)) return differentiated(named(node), node);
      refuse(node, fmt::format("\"{}\" is a function of {} alone; write * for a product", node.name,
                               fmt::join(roles_->independent, ", ")));
    }
    const bool is_function =
        std::ranges::count(roles_->functions, node.name) > 0 ||
        (std::ranges::count(roles_->constants, node.name) > 0 && !syntax::looks_like_product(node));
    if (!is_function) {
      const bool is_known =
          std::ranges::count(roles_->independent, node.name) > 0 || node.name == roles_->imaginary_unit;
      refuse(node, is_known ? fmt::format("\"{}\" is not a function; write * for a product", node.name)
                            : syntax::unknown_name_message(node, *roles_));
    }
    if (!node.by.empty() && node.operands.size() > 1) refuse(node, "a prime needs a function of one argument");
    std::vector<Expression> arguments;
    std::vector<std::string> texts;
    for (const Node& argument : node.operands) {
      const ComplexFormula value = meaning(argument);
      if (!value.is_real()) refuse(argument, "an arbitrary function needs real arguments, such as abs(u)");
      arguments.push_back(value.re);
      texts.push_back(typeset(value.re, system_->symbols.names(system_->space), Notation::source));
    }
    return {symbol(node, fmt::format("{}{}({})", node.name, std::string(node.by.size(), '\''), fmt::join(texts, ", ")),
                   arguments)};
  }

  Expression symbol(const Node& node, const std::string& name, const std::vector<Expression>& arguments) {
    for (const Symbol& other : system_->symbols.all()) {
      if (other.head == node.name && other.arguments.size() != arguments.size()) {
        refuse(node, fmt::format("\"{}\" has {} elsewhere; write * for a product", node.name,
                                 counted(std::ssize(other.arguments), "argument")));
      }
    }
    return system_->symbols.called(name, arguments);
  }

  MultiIndex variables_of(const std::string& mark, const Node& node) const {
    const std::vector<std::string>& names = roles_->independent;
    if (mark == "'" || mark == ".") {
      const auto time = std::ranges::find(names, "t");
      if (names.size() == 1) return {0};
      if (mark == "." && time != names.end()) return {static_cast<int>(time - names.begin())};
      refuse(node, fmt::format("a prime or a dot needs one independent variable, and there are {}; write u_x",
                               fmt::join(names, ", ")));
    }
    const auto by = roles_->subscript(mark.substr(mark.starts_with('_') ? 1 : 0));
    if (by && (mark.starts_with('_') || by->size() == 1)) return *by;
    refuse(node,
           fmt::format("\"{}\" is no derivative: the independent variables are {}", mark, fmt::join(names, ", ")));
  }

  ComplexFormula differentiated(ComplexFormula value, const Node& node) {
    const auto varies = [&](const Expression& part) { return !system_->symbols.coordinates_in(part).empty(); };
    if (!node.by.empty() && !varies(value.re) && !varies(value.im))
      refuse(node, "this is the derivative of a constant");
    for (const std::string& mark : node.by) {
      for (const int variable : variables_of(mark, node)) {
        for (Expression* part : {&value.re, &value.im}) {
          const std::vector<int> held = system_->symbols.coordinates_in(*part);
          const bool holds_unknown = !held.empty() && held.back() >= system_->space.independent_count();
          if (holds_unknown) raise_order(system_->symbols.order_of(*part, system_->space) + 1);
          *part = system_->total_derivative(*part, variable);
        }
        require_sane(value, node);
      }
    }
    return value;
  }

  void raise_order(int order) {
    system_->space.order = std::max(system_->space.order, order);
    require_jet_limits(system_->space);
  }

  void require_sane(const ComplexFormula& value, const Node& node) const {
    for (const Expression& part : {value.re, value.im}) {
      if (part.depth() > deepest_formula || part.length() > most_operations)
        refuse(node, "the formula is too long when it is written out");
      if (!std::isfinite(part.constant().value_or(0))) refuse(node, "this is not a finite number");
    }
  }

  [[noreturn]] void refuse(const Node& node, std::string_view problem) const {
    refuse_text(text_, node.position, problem);
  }

  std::string_view text_;
  const syntax::Roles* roles_;
  EquationSystem* system_;
  std::vector<int> first_parts_;  ///< For each of the user's dependent variables, and then their end.
};

}  // namespace

EquationReading read_equations(const TypedEquations& typed) {
  const std::string text = fmt::format("{}", fmt::join(typed.texts, ", "));
  const syntax::Roles given = given_roles(typed);
  syntax::Equations parsed = syntax::parse_equations(text, given.declared());
  if (parsed.sides.empty()) throw UserError("the equation is empty");
  const syntax::Roles roles = syntax::infer_roles(text, parsed, given);
  for (const std::string& name : typed.real) {
    if (std::ranges::count(roles.dependent, name) == 0)
      throw UserError(fmt::format("--real names \"{}\", which is no dependent variable", name));
  }

  EquationReading reading{{}, parsed.warnings};
  EquationSystem& system = reading.system;
  Interpreter interpreter(text, roles, typed.real, system);
  for (const Node& side : parsed.sides) {
    const ComplexFormula value = interpreter.meaning(side);
    const std::size_t before = system.equations.size();
    for (const Expression& part : {value.re, value.im}) {
      if ((roles.is_complex ? expanded(part) : part).constant() != 0.0) system.equations.push_back(part);
    }
    const auto is_fixed = [&](const Expression& one) { return system.symbols.coordinates_in(one).empty(); };
    if (system.equations.size() == before || std::ranges::any_of(system.equations, is_fixed)) {
      refuse_text(text, side.position, "the equation depends on no variable");
    }
  }
  require_distinct_names(system.space.names());
  system.lower_order();
  if (roles.is_complex) {
    reading.warnings.push_back(fmt::format(
        "the equation is read as complex, in the real variables {}{}", fmt::join(system.space.dependent, ", "),
        roles.dependent.size() > 1 && typed.real.empty() ? "; --real names those that have no imaginary part" : ""));
  }
  return reading;
}

void require_jet_limits(const JetSpace& space) {
  if (space.independent_count() + space.dependent_count() > limits::variables) {
    throw UserError(fmt::format("there are more than the limit of {} variables", limits::variables));
  }
  if (space.order > limits::order) {
    throw UserError(fmt::format("order {} is past the limit of {}", space.order, limits::order));
  }
  if (space.dimension() > limits::jet_dimension) {
    throw UserError(fmt::format("at order {} there are {} jet coordinates, past the limit of {}", space.order,
                                space.dimension(), limits::jet_dimension));
  }
}

}  // namespace jetflow
