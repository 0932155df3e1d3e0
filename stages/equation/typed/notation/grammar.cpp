#include "equation/typed/notation/grammar.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <utility>

#include "core/formulas/lexemes.hpp"
#include "equation/typed/notation/differentials.hpp"

namespace jetflow::syntax {
namespace {

constexpr auto reciprocals =
    std::to_array<Spelling>({{"sec", "cos"}, {"csc", "sin"}, {"coth", "tanh"}, {"csch", "sinh"}});
constexpr auto complex_parts = std::to_array<Spelling>(
    {{"conj", "conj"}, {"conjugate", "conj"}, {"re", "re"}, {"real", "re"}, {"im", "im"}, {"imag", "im"}});

template <std::size_t Size>
std::string_view usual_name(std::string_view word, const std::array<Spelling, Size>& spellings) {
  for (const Spelling& spelling : spellings) {
    if (spelling.written == word) return spelling.usual;
  }
  return {};
}

/// Recursive descent, with one function for each level of precedence, loosest first.
class EquationParser {
 public:
  EquationParser(Cursor cursor, const std::vector<std::string>& declared) : at_(cursor), declared_(&declared) {}

  Equations all() {
    const std::string_view closer = is_list() ? at_.open() : "";
    while (!at_.is_at(Lexeme::Kind::end) && !at_.is_at(closer)) {
      if (at_.accept(";") || at_.accept(",")) continue;
      result_.sides.push_back(equation());
      if (!at_.is_at(Lexeme::Kind::end) && !at_.is_at(closer) && !at_.is_at(";") && !at_.is_at(",")) {
        at_.refuse(fmt::format("unexpected \"{}\"", at_.next().text));
      }
    }
    return std::move(result_);
  }

 private:
  bool is_list() const {
    Cursor ahead = at_;
    ahead.skip_bracket();
    return (at_.is_at("[") || at_.is_at("{")) && ahead.is_at(Lexeme::Kind::end);
  }

  Node equation() {
    const bool is_call = at_.next().text == "Eq" && at_.is_at("(", 1);
    if (is_call) at_.index += 2;
    Node side = terms();
    if (at_.accept(is_call ? "," : "=")) side = joined(Operation::subtract, std::move(side), terms());
    if (is_call) at_.expect(")");
    return side;
  }

  Node terms() {
    std::vector<Node> all;
    all.push_back(factors());
    while (at_.is_at("+") || at_.is_at("-")) all.push_back(factors());
    return all.size() == 1 ? std::move(all[0]) : made(Node::Kind::sum, std::move(all));
  }

  Node factors() {
    Node result = signed_power();
    while (true) {
      if (at_.accept("/")) {
        const bool is_fraction = result.kind == Node::Kind::number && at_.is_at(Lexeme::Kind::number);
        const std::string divisor = at_.next().text;
        result = joined(Operation::divide, std::move(result), signed_power());
        if (!is_factor_next() || (is_fraction && at_.next().is_spaced)) continue;
        result_.warnings.push_back(fmt::format(
            "after \"/{}\", the next factor multiplies: a/b c is read as (a/b)*c; write * or brackets", divisor));
      } else if (at_.accept("*") || is_factor_next()) {
        result = joined(Operation::multiply, std::move(result), signed_power());
      } else {
        return result;
      }
    }
  }

  bool is_factor_next() const {
    const bool is_command = at_.is_at(Lexeme::Kind::symbol) && at_.next().text.starts_with('\\');
    return at_.is_at(Lexeme::Kind::word) || at_.is_at_bracket() || is_command || at_.is_at("∂") || at_.is_at("√") ||
           at_.is_at("∇") || (at_.is_at("|") && !is_between_bars_);
  }

  Node signed_power() {
    if (at_.accept("+")) return nested(&EquationParser::signed_power);
    if (at_.accept("-")) {
      Node negation = around(Node::Kind::operation, nested(&EquationParser::signed_power));
      negation.operation = Operation::negate;
      return negation;
    }
    Node base = marked(operand());
    if (at_.is_at(Lexeme::Kind::superscript))
      return joined(Operation::power, std::move(base), number(at_.take().value));
    if (!at_.accept("^")) return base;
    const Lexeme& exponent = at_.next(1);
    if (base.kind == Node::Kind::name && at_.is_at("(") && at_.is_at(")", 2) && exponent.text.size() == 1 &&
        exponent.value > 2) {
      result_.warnings.push_back(
          fmt::format("{0}^({1}) is read as a power; the derivative is {0}^{{({1})}}", base.name, exponent.text));
    }
    return joined(Operation::power, std::move(base), nested(&EquationParser::power_operand));
  }

  /// What follows TeX's braces belongs to the base.
  Node power_operand() { return at_.is_at("{") ? bracket() : signed_power(); }

  /// With the primes, dots and subscripts that follow.
  Node marked(Node node) {
    while (true) {
      std::vector<std::string> by = primes();
      if (!by.empty() && node.kind == Node::Kind::name && is_call_next()) {
        node = called(node);
        node.by = std::move(by);
        continue;
      }
      if (by.empty() && at_.is_at(Lexeme::Kind::subscript)) by = {'_' + at_.take().text};
      if (by.empty() && at_.accept(".")) by = {"."};
      if (by.empty() && at_.accept(".diff")) by = bracketed_variables();
      if (by.empty()) return node;
      node = derivative_of(std::move(node), std::move(by));
    }
  }

  /// Also as TeX has them: `^{\prime\prime}`, `^{(4)}`.
  std::vector<std::string> primes() {
    const bool is_braced = at_.is_at("^") && at_.is_at("{", 1);
    int count = 0;
    if (is_braced && at_.is_at("(", 2) && at_.next(3).kind == Lexeme::Kind::number && at_.is_at(")", 4) &&
        at_.is_at("}", 5)) {
      at_.index += 3;
      count = read_order(at_);
      at_.index += 2;
    } else if (is_braced && at_.is_at("'", 2)) {
      for (at_.index += 2; at_.accept("'");) ++count;
      at_.expect("}");
    } else {
      if (at_.is_at("^") && at_.is_at("'", 1)) at_.take();
      while (at_.accept("'")) ++count;
    }
    return std::vector<std::string>(count, "'");
  }

  Node operand() {
    const std::size_t position = at_.next().position;
    if (auto differential = read_differential(at_, *declared_)) return applied(*std::move(differential), position);
    if (at_.is_at(Lexeme::Kind::number)) return number(at_.take().value);
    if (at_.is_at(Lexeme::Kind::word)) return word();
    if (at_.is_at_bracket()) return bracket();
    if (at_.accept("|")) {
      const bool was_between_bars = std::exchange(is_between_bars_, true);
      Node inside = nested(&EquationParser::terms);
      is_between_bars_ = was_between_bars;
      at_.expect("|");
      return function_of("abs", std::move(inside));
    }
    return command();
  }

  Node command() {
    if (at_.accept("\\frac")) {
      Node above = bracket();
      return joined(Operation::divide, std::move(above), bracket());
    }
    if (at_.accept("√")) {
      if (!at_.is_at("[")) return function_of("sqrt", nested(&EquationParser::operand));
      Node exponent = joined(Operation::divide, number(1), bracket());
      return joined(Operation::power, bracket(), std::move(exponent));
    }
    if (at_.accept("\\bar")) return function_of("conj", nested(&EquationParser::operand));
    if (at_.is_at("\\dot") || at_.is_at("\\ddot") || at_.is_at("\\dddot")) {
      std::vector<std::string> by(std::ranges::count(at_.take().text, 'd'), ".");
      return derivative_of(nested(&EquationParser::operand), std::move(by));
    }
    at_.refuse(at_.is_at("∇") ? "write out the derivatives, as in u_xx + u_yy" : "expected a number, a name or \"(\"");
  }

  Node applied(Differential differential, std::size_t position) {
    Node inside{Node::Kind::name, position, differential.name};
    if (differential.operand) {
      const Cursor after = std::exchange(at_, *differential.operand);
      inside = nested(&EquationParser::operand);
      if (!at_.is_at("/") && !at_.is_at("}")) at_.refuse("put brackets around what is differentiated");
      at_ = after;
    } else if (differential.name.empty()) {
      inside = nested(&EquationParser::signed_power);
    }
    return derivative_of(std::move(inside), std::move(differential.by));
  }

  Node word() {
    const Lexeme& lexeme = at_.take();
    Node name{Node::Kind::name, lexeme.position, lexeme.text};
    if (!function_named(lexeme.text).empty() && (at_.is_at("(") || !lexeme.is_declared)) {
      return elementary(function_named(lexeme.text));
    }
    if (!is_call_next()) return name;
    if (lexeme.is_declared) return called(name);
    if (lexeme.text == "Derivative" && at_.is_at("[")) return derivative_by_orders();
    if (lexeme.text == "Derivative" || lexeme.text == "diff" || lexeme.text == "Diff" ||
        (lexeme.text == "D" && at_.is_at("["))) {
      const std::string_view closer = at_.open();
      Node inside = nested(&EquationParser::terms);
      std::vector<std::string> by = at_.accept(",") ? read_variables(at_) : std::vector<std::string>{"'"};
      at_.expect(closer);
      return derivative_of(std::move(inside), std::move(by));
    }
    if (lexeme.text == "D" && at_.is_at(")", 2) && at_.is_at("(", 3) && !at_.next(3).is_spaced) {
      Node call = called(bracket());
      call.by = {"'"};
      return call;
    }
    return other_call(name);
  }

  /// Mathematica and SymPy have capitals.
  Node other_call(const Node& name) {
    std::string lower = name.name;
    for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    if (!function_named(lower).empty()) return elementary(function_named(lower));
    if (const auto part = usual_name(lower, complex_parts); !part.empty()) return function_of(part, bracket());
    if (const auto other = usual_name(lower, reciprocals); !other.empty()) {
      return joined(Operation::divide, number(1), function_of(other, bracket()));
    }
    return lower == "rational" ? of_two(Operation::divide) : called(name);
  }

  Node elementary(std::string_view name) {
    if (name == "atan2") return of_two(Operation::atan2);
    if (at_.is_at_bracket()) return function_of(name, bracket());
    if (at_.is_at("^") || at_.is_at(Lexeme::Kind::superscript)) {
      const bool is_braced = at_.accept("^") && at_.accept("{");
      const int exponent = read_order(at_);
      if (is_braced) at_.expect("}");
      return joined(Operation::power, at_.is_at_bracket() ? function_of(name, bracket()) : unbracketed(name),
                    number(exponent));
    }
    return unbracketed(name);
  }

  /// `sin u`, where it is plain how far the argument goes.
  Node unbracketed(std::string_view name) {
    const Cursor start = at_;
    if (at_.is_at(Lexeme::Kind::word) || at_.is_at("|")) {
      Node inside = nested(&EquationParser::signed_power);
      const bool goes_on = at_.is_at("/") || (is_factor_next() && function_named(at_.next().text).empty());
      if (!goes_on) return function_of(name, std::move(inside));
    }
    start.refuse(fmt::format("write {}(…) with brackets", name));
  }

  /// `Derivative[2, 0][u][x, t]`
  Node derivative_by_orders() {
    std::vector<int> orders;
    at_.expect("[");
    for (bool goes_on = true; goes_on; goes_on = at_.accept(",")) orders.push_back(read_order(at_));
    at_.expect("]");
    Node call = called(bracket());
    if (call.operands.size() != orders.size()) at_.refuse("Derivative needs one order for each variable");
    std::vector<std::string> by;
    for (std::size_t k = 0; k < orders.size(); ++k) by.insert(by.end(), orders[k], call.operands[k].name);
    return derivative_of(std::move(call), std::move(by));
  }

  std::vector<std::string> bracketed_variables() {
    at_.expect("(");
    std::vector<std::string> by = at_.is_at(")") ? std::vector<std::string>{"'"} : read_variables(at_);
    at_.expect(")");
    return by;
  }

  bool is_call_next() const {
    // SymPy's LaTeX has u{\left(x \right)}.
    return !at_.next().is_spaced && (at_.is_at("(") || at_.is_at("[") || (at_.is_at("{") && at_.is_at("(", 1)));
  }

  Node called(const Node& name) {
    if (name.kind != Node::Kind::name) at_.refuse("expected the name of a function before this");
    const bool is_braced = at_.accept("{");
    Node call = made(Node::Kind::call, arguments());
    if (is_braced) at_.expect("}");
    call.name = name.name;
    call.position = name.position;
    return call;
  }

  std::vector<Node> arguments() {
    const std::string_view closer = at_.open();
    const bool was_between_bars = std::exchange(is_between_bars_, false);
    std::vector<Node> all;
    for (bool goes_on = true; goes_on; goes_on = at_.accept(",")) all.push_back(nested(&EquationParser::terms));
    is_between_bars_ = was_between_bars;
    at_.expect(closer);
    return all;
  }

  std::vector<Node> arguments(std::size_t count) {
    const Cursor start = at_;
    std::vector<Node> all = arguments();
    if (all.size() != count)
      start.refuse(fmt::format("expected {} in these brackets", count == 1 ? "one formula" : "two formulas"));
    return all;
  }

  Node bracket() { return std::move(arguments(1)[0]); }

  Node of_two(Operation operation) {
    std::vector<Node> both = arguments(2);
    return joined(operation, std::move(both[0]), std::move(both[1]));
  }

  Node nested(Node (EquationParser::*level)()) {
    if (++nesting_ > deepest_nesting) at_.refuse(fmt::format("nested more than {} deep", deepest_nesting));
    Node result = (this->*level)();
    --nesting_;
    return result;
  }

  Node made(Node::Kind kind, std::vector<Node> operands) const {
    const int depth = 1 + std::ranges::max_element(operands, {}, &Node::depth)->depth;
    if (depth > deepest_formula) at_.refuse(fmt::format("more than {} chained operations", deepest_formula));
    const std::size_t position = operands[0].position;
    return {.kind = kind, .position = position, .operands = std::move(operands), .depth = depth};
  }

  Node around(Node::Kind kind, Node operand) const {
    std::vector<Node> one;
    one.push_back(std::move(operand));
    return made(kind, std::move(one));
  }

  Node joined(Operation operation, Node a, Node b) const {
    std::vector<Node> both;
    both.push_back(std::move(a));
    both.push_back(std::move(b));
    Node node = made(Node::Kind::operation, std::move(both));
    node.operation = operation;
    return node;
  }

  Node function_of(std::string_view name, Node argument) const {
    Node node = around(Node::Kind::function, std::move(argument));
    node.name = name;
    return node;
  }

  Node derivative_of(Node inside, std::vector<std::string> by) const {
    Node node = around(Node::Kind::derivative, std::move(inside));
    node.by = std::move(by);
    return node;
  }

  Node number(double value) const { return {.position = (*at_.lexemes)[at_.index - 1].position, .value = value}; }

  Cursor at_;
  const std::vector<std::string>* declared_;
  Equations result_;
  int nesting_ = 0;
  bool is_between_bars_ = false;
};

}  // namespace

Equations parse_equations(std::string_view text, const std::vector<std::string>& declared) {
  if (text.size() > longest_formula) {
    refuse_text(text, longest_formula, fmt::format("the equations may have at most {} bytes", longest_formula));
  }
  const std::vector<Lexeme> lexemes = lexemes_of(text, declared);
  return EquationParser({text, &lexemes}, declared).all();
}

}  // namespace jetflow::syntax
