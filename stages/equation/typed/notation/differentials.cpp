#include "equation/typed/notation/differentials.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/limits.hpp"

namespace jetflow::syntax {
namespace {

bool is_order_digit(char c) { return c >= '1' && c <= '9'; }

/// Takes a `d` or a `∂`, and gives what else its word holds.
std::optional<std::string> read_mark(Cursor& cursor) {
  if (cursor.accept("∂")) return "";
  const Lexeme& word = cursor.next();
  if (word.kind != Lexeme::Kind::word || !word.text.starts_with('d') || word.is_declared) return std::nullopt;
  return cursor.take().text.substr(1);
}

/// A whole power, as in `²`, `^2` or `^{2}`. Otherwise 1.
int read_power(Cursor& cursor) {
  if (cursor.is_at(Lexeme::Kind::superscript)) return read_order(cursor);
  Cursor ahead = cursor;
  if (!ahead.accept("^")) return 1;
  const bool is_braced = ahead.accept("{");
  const Lexeme& number = ahead.next();
  if (number.kind != Lexeme::Kind::number || number.text.size() != 1) return 1;
  const int order = read_order(ahead);
  if (is_braced && !ahead.accept("}")) return 1;
  cursor = ahead;
  return order;
}

std::size_t variable_length(std::string_view word, const std::vector<std::string>& declared) {
  std::size_t length = 0;
  for (const std::string& name : declared) length = std::max(length, word.starts_with(name) ? name.size() : 0);
  const std::size_t letter = letter_length(word);
  return std::max(length, word.substr(0, letter).find_last_not_of("0123456789") + 1);
}

/// Reads one word of a denominator: `x`, `x2` or `xdt`.
bool add_variables(std::string_view word, int order, const std::vector<std::string>& declared,
                   std::vector<std::string>& by) {
  const std::size_t length = variable_length(word, declared);
  if (length == 0) return false;
  std::string_view rest = word.substr(length);
  const bool is_index = rest.starts_with('_') || (order == 1 && !rest.empty() && is_order_digit(rest[0]));
  by.emplace_back(is_index ? word : word.substr(0, length));
  if (is_index) return true;
  if (!rest.empty() && is_order_digit(rest[0])) {
    by.insert(by.end(), rest[0] - '1', std::string(by.back()));
    rest.remove_prefix(1);
  }
  return rest.empty() || (rest[0] == 'd' && add_variables(rest.substr(1), order, declared, by));
}

std::optional<std::vector<std::string>> read_denominator(Cursor& cursor, int order,
                                                         const std::vector<std::string>& declared) {
  const Cursor start = cursor;
  const bool is_bracketed = cursor.accept("(");
  std::vector<std::string> by;
  while (std::ssize(by) < order) {
    auto word = read_mark(cursor);
    if (word && word->empty() && cursor.is_at(Lexeme::Kind::word)) word = cursor.take().text;
    if (!word || !add_variables(*word, order, declared, by)) break;
    by.insert(by.end(), std::max(read_power(cursor), 1) - 1, std::string(by.back()));
  }
  if (by.empty()) return std::nullopt;
  if (std::ssize(by) != order)
    start.refuse(fmt::format("the derivative has order {} above, and {} below", order, by.size()));
  if (is_bracketed) cursor.expect(")");
  return by;
}

std::optional<Differential> read_quotient(Cursor& cursor, const std::vector<std::string>& declared) {
  const bool is_fraction = cursor.accept("\\frac");
  if (is_fraction && !cursor.accept("{")) return std::nullopt;
  auto word = read_mark(cursor);
  if (!word) return std::nullopt;
  int order = word->empty() ? read_power(cursor) : 1;
  if (!word->empty() && is_order_digit(word->front())) {
    order = word->front() - '0';
    word->erase(0, 1);
  }
  Differential result{.name = *word};
  if (word->empty() && (cursor.is_at(Lexeme::Kind::word) || cursor.is_at_bracket())) {
    result.operand = cursor;
    if (cursor.is_at(Lexeme::Kind::word)) cursor.take();
    if (cursor.is_at_bracket()) cursor.skip_bracket();
  } else if (!word->empty() && cursor.is_at("(")) {
    return std::nullopt;
  }
  if (is_fraction ? !cursor.accept("}") || !cursor.accept("{") : !cursor.accept("/")) return std::nullopt;
  auto by = read_denominator(cursor, order, declared);
  if (!by) return std::nullopt;
  if (is_fraction) cursor.expect("}");
  result.by = *std::move(by);
  return result;
}

}  // namespace

std::optional<Differential> read_differential(Cursor& cursor, const std::vector<std::string>& declared) {
  Cursor ahead = cursor;
  if (auto quotient = read_quotient(ahead, declared)) {
    cursor = ahead;
    return quotient;
  }
  if (!cursor.accept("∂")) return std::nullopt;
  int order = read_power(cursor);
  if (!cursor.is_at(Lexeme::Kind::subscript) && !cursor.is_at(Lexeme::Kind::word))
    cursor.refuse("expected a variable after ∂");
  const std::string letters = '_' + cursor.take().text;
  if (order == 1) order = read_power(cursor);
  return Differential{std::vector(order, letters)};
}

std::vector<std::string> read_variables(Cursor& cursor) {
  std::vector<std::string> by;
  std::vector<std::string_view> closers;
  for (bool goes_on = true; goes_on; goes_on = cursor.accept(",") || cursor.accept("$")) {
    if (cursor.is_at_bracket()) closers.push_back(cursor.open());
    if (cursor.is_at(Lexeme::Kind::word)) {
      by.push_back(cursor.take().text);
    } else if (by.empty()) {
      cursor.refuse("expected a variable");
    } else {
      const std::string variable = by.back();
      by.pop_back();
      by.insert(by.end(), read_order(cursor), variable);
    }
    if (!closers.empty() && cursor.accept(closers.back())) closers.pop_back();
  }
  if (!closers.empty()) cursor.expect(closers.back());
  return by;
}

int read_order(Cursor& cursor) {
  const double value = cursor.next().value;
  const bool is_number = cursor.is_at(Lexeme::Kind::number) || cursor.is_at(Lexeme::Kind::superscript);
  if (!is_number || value != std::round(value) || value > limits::order) {
    cursor.refuse(fmt::format("expected a whole order, up to the limit of {}", limits::order));
  }
  cursor.take();
  return static_cast<int>(value);
}

}  // namespace jetflow::syntax
