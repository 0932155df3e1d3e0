#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace jetflow::syntax {

struct Lexeme {
  enum class Kind : std::uint8_t {
    number,
    word,         ///< With its subscripts: `u_{x,x}` and `\psi_t` are `u_xx` and `psi_t`.
    subscript,    ///< The letters of one that follows no word.
    superscript,  ///< Raised digits.
    symbol,       ///< In its usual spelling. LaTeX's keep their backslash; a prime is `'`, and a dot above is `.`.
    end,
  };

  Kind kind = Kind::end;
  std::string text;
  double value = 0;
  std::size_t position = 0;
  bool is_spaced = false;    ///< Whether a blank comes before.
  bool is_declared = false;  ///< Whether it begins with one of the user's names.
};

/// The lexemes of equations, the last of which marks the end. In a text with a backslash each letter is a name, as in
/// TeX, unless it begins one of `declared`.
std::vector<Lexeme> lexemes_of(std::string_view text, const std::vector<std::string>& declared);

/// The length of a letter or a Greek letter's name, and of the digits that follow it.
std::size_t letter_length(std::string_view text);

inline bool is_letter(std::string_view name) { return !name.empty() && letter_length(name) == name.size(); }

}  // namespace jetflow::syntax
