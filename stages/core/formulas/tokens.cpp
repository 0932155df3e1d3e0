#include "core/formulas/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "core/formulas/lexemes.hpp"
#include "core/formulas/operations.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

struct Scanner {
  std::string_view text;
  const std::vector<std::string>* variables;
  const WordMeaning* other_words;

  Token token_at(std::size_t position) const {
    const std::string_view rest = text.substr(position);
    Token name = longest_name(position);
    if (const std::size_t length = number_length(rest); length > 0 && length >= name.length) {
      const auto value = parse_number(rest.substr(0, length));
      if (!value) refuse_text(text, position, "the number is out of range");
      return {Token::Kind::number, position, length, {}, *value};
    }
    const std::string_view word = rest.substr(0, word_length(rest));
    const bool is_call = !function_named(word).empty() && trimmed(rest.substr(word.size())).starts_with('(');
    if (is_call && word.size() >= name.length) {
      return {Token::Kind::function, position, word.size(), function_named(word)};
    }
    if (name.length > 0) return name;
    if (const Spelling* symbol = symbol_at(rest)) {
      return {Token::Kind::symbol, position, symbol->written.size(), symbol->usual};
    }
    return raised_number_at(rest).first > 0 ? exponent_at(position) : other_word(position, word);
  }

  Token longest_name(std::size_t position) const {
    Token longest{Token::Kind::name, position};
    for (std::size_t i = 0; i < variables->size(); ++i) {
      const std::size_t length = name_length(text.substr(position), (*variables)[i]);
      if (length <= longest.length) continue;
      longest.length = length;
      longest.value = Expression::variable(static_cast<int>(i));
    }
    return longest;
  }

  Token exponent_at(std::size_t position) const {
    const auto [length, exponent] = raised_number_at(text.substr(position));
    return {Token::Kind::superscript, position, length, {}, exponent};
  }

  Token other_word(std::size_t position, std::string_view word) const {
    if (word == "and" || word == "or" || word == "not") return {Token::Kind::symbol, position, word.size(), word};
    if (word == "pi" || word == "π") return {Token::Kind::name, position, word.size(), {}, std::numbers::pi};
    if (const auto meaning = *other_words ? (*other_words)(word) : std::nullopt) {
      return {Token::Kind::name, position, word.size(), {}, *meaning};
    }
    if (!function_named(word).empty()) refuse_text(text, position, fmt::format("write {}(…) with brackets", word));
    if (!continues_word(word) && !word.starts_with("∂")) {
      refuse_text(text, position, fmt::format("unexpected \"{}\"", word.substr(0, character_length(word))));
    }
    std::vector<std::string> known = *variables;
    for (const ElementaryFunction& function : elementary_functions()) known.emplace_back(function.name);
    refuse_text(text, position, fmt::format("unknown name \"{}\"{}", word, suggestion(word, known)));
  }
};

}  // namespace

std::vector<Token> tokenize(std::string_view text, const std::vector<std::string>& variables,
                            const WordMeaning& other_words) {
  constexpr std::string_view blanks = " \t\r\n";
  const Scanner scanner{text, &variables, &other_words};
  std::vector<Token> tokens;
  for (std::size_t position = text.find_first_not_of(blanks); position != std::string_view::npos;
       position = text.find_first_not_of(blanks, position + tokens.back().length)) {
    tokens.push_back(scanner.token_at(position));
  }
  tokens.push_back({Token::Kind::end, text.size()});
  return tokens;
}

void refuse_text(std::string_view text, std::size_t position, std::string_view problem) {
  constexpr std::size_t longest_quote = 120;
  std::size_t shown = 0;
  while (shown < std::min(text.size(), longest_quote)) shown += character_length(text.substr(shown));
  int character = 1;
  for (std::size_t k = 0; k < std::min(position, text.size()); k += character_length(text.substr(k))) ++character;
  const std::string place = position < text.size() ? fmt::format("character {}", character) : "the end";
  throw UserError(
      fmt::format("in \"{}{}\", at {}: {}", text.substr(0, shown), shown < text.size() ? "…" : "", place, problem));
}

}  // namespace jetflow
