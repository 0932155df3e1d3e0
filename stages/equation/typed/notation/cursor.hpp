#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

#include "core/formulas/tokens.hpp"
#include "equation/typed/notation/lexer.hpp"

namespace jetflow::syntax {

/// A place among the lexemes of a text. A copy serves to look ahead.
struct Cursor {
  std::string_view text;
  const std::vector<Lexeme>* lexemes = nullptr;
  std::size_t index = 0;

  const Lexeme& next(std::size_t ahead = 0) const { return (*lexemes)[std::min(index + ahead, lexemes->size() - 1)]; }
  const Lexeme& take() { return (*lexemes)[std::min(index++, lexemes->size() - 1)]; }

  bool is_at(Lexeme::Kind kind) const { return next().kind == kind; }
  bool is_at(std::string_view symbol, std::size_t ahead = 0) const {
    return next(ahead).kind == Lexeme::Kind::symbol && next(ahead).text == symbol;
  }
  bool is_at_bracket() const { return is_at("(") || is_at("[") || is_at("{"); }

  bool accept(std::string_view symbol) {
    if (!is_at(symbol)) return false;
    ++index;
    return true;
  }

  void expect(std::string_view symbol) {
    if (!accept(symbol)) refuse(fmt::format("expected \"{}\"", symbol));
  }

  /// Takes an opening bracket, and gives the one that closes it.
  std::string_view open() {
    if (accept("[")) return "]";
    if (accept("{")) return "}";
    expect("(");
    return ")";
  }

  /// Moves past the bracket that stands here and all that it holds.
  void skip_bracket() {
    for (int depth = 0; !is_at(Lexeme::Kind::end);) {
      depth += static_cast<int>(is_at_bracket()) - static_cast<int>(is_at(")") || is_at("]") || is_at("}"));
      ++index;
      if (depth <= 0) return;
    }
  }

  [[noreturn]] void refuse(std::string_view problem) const { refuse_text(text, next().position, problem); }
};

}  // namespace jetflow::syntax
