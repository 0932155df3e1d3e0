#include "core/formulas/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <numbers>

#include "core/formulas/operations.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

struct Spelling {
  std::string_view written;
  std::string_view usual;
};

/// Each comes before its own beginnings.
constexpr auto symbol_spellings = std::to_array<Spelling>(
    {{"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "="}, {"!=", "!="}, {"&&", "and"}, {"||", "or"},
     {"+", "+"},  {"-", "-"},   {"−", "-"},   {"–", "-"},  {"*", "*"},   {"·", "*"},    {"×", "*"},
     {"/", "/"},  {"^", "^"},   {"(", "("},   {")", ")"},  {",", ","},   {"<", "<"},    {">", ">"},
     {"≤", "<="}, {"&", "and"}, {"≥", ">="},  {"=", "="},  {"≠", "!="},  {"|", "or"},   {"!", "not"}});

constexpr auto function_spellings = std::to_array<Spelling>({{"atan2", "atan2"},
                                                             {"arctan2", "atan2"},
                                                             {"ln", "log"},
                                                             {"arcsin", "asin"},
                                                             {"arccos", "acos"},
                                                             {"arctan", "atan"}});

constexpr auto superscript_digits = std::to_array<std::string_view>({"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"});

bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xc0U) == 0x80; }
bool is_digit_at(std::string_view text, std::size_t i) { return i < text.size() && text[i] >= '0' && text[i] <= '9'; }

const Spelling* symbol_at(std::string_view text) {
  for (const Spelling& symbol : symbol_spellings) {
    if (text.starts_with(symbol.written)) return &symbol;
  }
  return nullptr;
}

std::optional<int> superscript_at(std::string_view text) {
  for (int digit = 0; digit < 10; ++digit) {
    if (text.starts_with(superscript_digits[digit])) return digit;
  }
  return std::nullopt;
}

/// Letters of any script, digits and the underscore.
bool continues_word(std::string_view text) {
  if (text.empty()) return false;
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80) return std::isalnum(first) != 0 || first == '_';
  return symbol_at(text) == nullptr && !superscript_at(text) && !text.starts_with("∂");
}

std::size_t word_length(std::string_view text) {
  std::size_t length = character_length(text);
  while (continues_word(text.substr(length))) length += character_length(text.substr(length));
  return length;
}

std::size_t number_length(std::string_view text) {
  const auto past_digits = [&](std::size_t i) {
    while (is_digit_at(text, i)) ++i;
    return i;
  };
  if (!is_digit_at(text, text.starts_with('.') ? 1 : 0)) return 0;
  std::size_t length = past_digits(0);
  if (text.substr(length).starts_with('.')) length = past_digits(length + 1);
  if (text.find_first_of("eE", length) != length) return length;
  const std::size_t exponent = length + (text.find_first_of("+-", length) == length + 1 ? 2 : 1);
  return is_digit_at(text, exponent) ? past_digits(exponent) : length;
}

/// The bytes that `name` takes at the start of `text`, bare or in backticks. None when it is only part of a word.
std::size_t name_length(std::string_view text, std::string_view name) {
  if (text.starts_with('`') && text.substr(1).starts_with(name) && text.substr(1 + name.size()).starts_with('`')) {
    return name.size() + 2;
  }
  if (name.empty() || !text.starts_with(name)) return 0;
  const bool ends_in_letter = continues_word(name.substr(name.size() - 1));
  return ends_in_letter && continues_word(text.substr(name.size())) ? 0 : name.size();
}

std::string_view function_named(std::string_view word) {
  for (const Spelling& function : function_spellings) {
    if (function.written == word) return function.usual;
  }
  for (const ElementaryFunction& function : elementary_functions()) {
    if (function.name == word) return function.name;
  }
  return {};
}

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
    if (word.starts_with('_') && text.substr(0, position).ends_with(')')) {
      return {Token::Kind::subscript, position, word.size(), word.substr(1)};
    }
    if (const Spelling* symbol = symbol_at(rest)) {
      return {Token::Kind::symbol, position, symbol->written.size(), symbol->usual};
    }
    return superscript_at(rest) ? exponent_at(position) : other_word(position, word);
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
    std::size_t end = position;
    double exponent = 0;
    while (const auto digit = superscript_at(text.substr(end))) {
      exponent = 10 * exponent + *digit;
      end += superscript_digits[*digit].size();
    }
    return {Token::Kind::superscript, position, end - position, {}, exponent};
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
  const auto character = 1 + std::ranges::count_if(text.substr(0, position), std::not_fn(is_continuation));
  const std::string place = position < text.size() ? fmt::format("character {}", character) : "the end";
  throw UserError(
      fmt::format("in \"{}{}\", at {}: {}", text.substr(0, shown), shown < text.size() ? "…" : "", place, problem));
}

std::size_t character_length(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 1);
  while (length < text.size() && is_continuation(text[length])) ++length;
  return length;
}

std::string superscript(int number) {
  return (number >= 10 ? superscript(number / 10) : "") + std::string(superscript_digits[number % 10]);
}

}  // namespace jetflow
