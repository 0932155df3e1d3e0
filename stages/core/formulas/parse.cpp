#include "core/formulas/parse.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "core/formulas/lexemes.hpp"
#include "core/formulas/operations.hpp"

namespace jetflow {
namespace {

enum class Grammar : std::uint8_t { expression, condition };

/// Recursive descent, with one function for each level of precedence, loosest first.
class FormulaParser {
 public:
  FormulaParser(std::string_view text, const std::vector<std::string>& variables, const WordMeaning& other_words,
                Grammar grammar)
      : text_(text), grammar_(grammar) {
    if (text.size() > longest_formula) {
      refuse_text(text, longest_formula, fmt::format("a formula may have at most {} bytes", longest_formula));
    }
    tokens_ = tokenize(text, variables, other_words);
  }

  Expression whole() {
    const Expression result = loosest();
    if (next().kind != Token::Kind::end) {
      refuse(fmt::format("unexpected \"{}\"", text_.substr(next().position, next().length)));
    }
    return grammar_ == Grammar::condition ? truth(result) : result;
  }

 private:
  Expression loosest() { return grammar_ == Grammar::condition ? alternatives() : terms(); }

  Expression alternatives() {
    Expression result = requirements();
    while (accept("or")) result = joined(Operation::either, result, requirements());
    return result;
  }

  Expression requirements() {
    Expression result = negation();
    while (accept("and")) result = joined(Operation::both, result, negation());
    return result;
  }

  Expression negation() {
    if (!accept("not")) return comparisons();
    return Expression::binary(Operation::equal, truth(nested(&FormulaParser::negation)), 0);
  }

  Expression comparisons() {
    Expression left = terms();
    std::optional<Expression> chain;
    while (const auto operation = comparison()) {
      const bool is_reversed = tokens_[cursor_ - 1].spelling.starts_with('>');
      const Expression right = terms();
      const Expression link = Expression::binary(*operation, is_reversed ? right : left, is_reversed ? left : right);
      chain = chain ? joined(Operation::both, *chain, link) : link;
      left = right;
    }
    return chain.value_or(left);
  }

  std::optional<Operation> comparison() {
    if (accept("<") || accept(">")) return Operation::less;
    if (accept("<=") || accept(">=")) return Operation::at_most;
    if (accept("=")) return Operation::equal;
    if (accept("!=")) return Operation::unequal;
    return std::nullopt;
  }

  Expression terms() {
    std::vector<Expression> all{factors()};
    while (is_next("+") || is_next("-")) all.push_back(factors());
    return checked(sum(all));
  }

  Expression factors() {
    Expression result = signed_power();
    while (true) {
      if (accept("/")) {
        result = checked(result / signed_power());
      } else if (accept("*") || is_factor_next()) {
        result = checked(result * signed_power());
      } else {
        return result;
      }
    }
  }

  /// Whether a product goes on without a sign. `u(t)` is refused, as it may be meant as a call.
  bool is_factor_next() const {
    const Token& last = tokens_[cursor_ - 1];
    if (is_next("(") && last.kind == Token::Kind::name && last.position + last.length == next().position) {
      refuse(fmt::format("\"{}\" is not a function; write * for a product", text_.substr(last.position, last.length)));
    }
    return is_next("(") || next().kind == Token::Kind::name || next().kind == Token::Kind::function;
  }

  Expression signed_power() {
    if (accept("-")) return -nested(&FormulaParser::signed_power);
    if (accept("+")) return nested(&FormulaParser::signed_power);
    Expression base = operand();
    if (next().kind == Token::Kind::superscript) return checked(power(base, tokens_[cursor_++].value));
    if (accept("^")) return checked(power(base, nested(&FormulaParser::signed_power)));
    return base;
  }

  Expression operand() {
    const Token& token = next();
    if (token.kind == Token::Kind::number || token.kind == Token::Kind::name) return tokens_[cursor_++].value;
    if (token.kind == Token::Kind::function) ++cursor_;
    if (!accept("(")) refuse("expected a number, a name or \"(\"");
    Expression result = nested(&FormulaParser::loosest);
    if (token.spelling == "atan2") {
      expect(",");
      result = Expression::binary(Operation::atan2, result, nested(&FormulaParser::loosest));
    } else if (token.kind == Token::Kind::function) {
      result = call(token.spelling, result);
    }
    expect(")");
    return checked(result);
  }

  Expression nested(Expression (FormulaParser::*level)()) {
    if (++nesting_ > deepest_nesting) refuse(fmt::format("nested more than {} deep", deepest_nesting));
    Expression result = (this->*level)();
    --nesting_;
    return result;
  }

  Expression joined(Operation operation, const Expression& a, const Expression& b) const {
    return checked(Expression::binary(operation, truth(a), truth(b)));
  }

  Expression truth(const Expression& expression) const {
    if (!is_logical(expression.operation())) refuse("expected a comparison, such as t > 0.5");
    return expression;
  }

  Expression checked(const Expression& expression) const {
    if (expression.depth() > deepest_formula) refuse(fmt::format("more than {} chained operations", deepest_formula));
    if (expression.length() > most_operations) refuse("the formula is too long when it is written out");
    if (!std::isfinite(expression.constant().value_or(0))) refuse("what comes before is not a finite number");
    return expression;
  }

  const Token& next() const { return tokens_[cursor_]; }
  bool is_next(std::string_view symbol) const {
    return next().kind == Token::Kind::symbol && next().spelling == symbol;
  }

  bool accept(std::string_view symbol) {
    if (!is_next(symbol)) return false;
    ++cursor_;
    return true;
  }

  void expect(std::string_view symbol) {
    if (!accept(symbol)) refuse(fmt::format("expected \"{}\"", symbol));
  }

  [[noreturn]] void refuse(std::string_view problem) const { refuse_text(text_, next().position, problem); }

  std::string_view text_;
  Grammar grammar_;
  std::vector<Token> tokens_;
  std::size_t cursor_ = 0;
  int nesting_ = 0;
};

}  // namespace

Expression parse_expression(std::string_view text, const std::vector<std::string>& variables,
                            const WordMeaning& other_words) {
  return FormulaParser(text, variables, other_words, Grammar::expression).whole();
}

Expression parse_condition(std::string_view text, const std::vector<std::string>& variables,
                           const WordMeaning& other_words) {
  return FormulaParser(text, variables, other_words, Grammar::condition).whole();
}

}  // namespace jetflow
