#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formulas/expression.hpp"

namespace jetflow {

/// The meaning of a word that is no variable's name, if it has one.
using WordMeaning = std::function<std::optional<Expression>(std::string_view word)>;

struct Token {
  enum class Kind : std::uint8_t { number, name, superscript, function, symbol, end };

  Kind kind = Kind::end;
  std::size_t position = 0;  ///< In bytes.
  std::size_t length = 0;
  std::string_view spelling;  ///< The usual one, for a function or a symbol.
  Expression value;           ///< Of a number, a name or a superscript.
};

/// The tokens of `text`, the last of which marks its end. Where several fit, the longest wins.
std::vector<Token> tokenize(std::string_view text, const std::vector<std::string>& variables,
                            const WordMeaning& other_words);

/// Throws the UserError that places `problem` at the byte `position` of `text`.
[[noreturn]] void refuse_text(std::string_view text, std::size_t position, std::string_view problem);

/// The bytes of the UTF-8 character with which `text` begins.
std::size_t character_length(std::string_view text);

/// The digits of `number` as superscripts.
std::string superscript(int number);

}  // namespace jetflow
