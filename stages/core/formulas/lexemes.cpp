#include "core/formulas/lexemes.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>

#include "core/formulas/operations.hpp"
#include "core/formulas/tokens.hpp"

namespace jetflow {
namespace {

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

constexpr auto greek_names = std::to_array<std::string_view>(
    {"alpha",   "beta",   "gamma", "delta", "epsilon", "zeta",     "eta",        "theta",  "iota",
     "kappa",   "lambda", "mu",    "nu",    "xi",      "pi",       "rho",        "sigma",  "tau",
     "upsilon", "phi",    "chi",   "psi",   "omega",   "Gamma",    "Theta",      "Lambda", "Xi",
     "Sigma",   "Phi",    "Psi",   "Omega", "varphi",  "vartheta", "varepsilon", "varrho", "hbar"});

constexpr auto superscript_digits = std::to_array<std::string_view>({"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"});

bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xc0U) == 0x80; }
bool is_digit_at(std::string_view text, std::size_t i) { return i < text.size() && text[i] >= '0' && text[i] <= '9'; }

std::optional<int> superscript_at(std::string_view text) {
  for (int digit = 0; digit < 10; ++digit) {
    if (text.starts_with(superscript_digits[digit])) return digit;
  }
  return std::nullopt;
}

}  // namespace

const Spelling* symbol_at(std::string_view text) {
  for (const Spelling& symbol : symbol_spellings) {
    if (text.starts_with(symbol.written)) return &symbol;
  }
  return nullptr;
}

std::pair<std::size_t, double> raised_number_at(std::string_view text) {
  std::size_t length = 0;
  double value = 0;
  while (const auto digit = superscript_at(text.substr(length))) {
    value = 10 * value + *digit;
    length += superscript_digits[*digit].size();
  }
  return {length, value};
}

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

std::size_t name_length(std::string_view text, std::string_view name) {
  if (text.starts_with('`') && text.substr(1).starts_with(name) && text.substr(1 + name.size()).starts_with('`')) {
    return name.size() + 2;
  }
  if (name.empty() || !text.starts_with(name)) return 0;
  const bool ends_in_letter = continues_word(name.substr(name.size() - 1));
  return ends_in_letter && continues_word(text.substr(name.size())) ? 0 : name.size();
}

std::size_t greek_name_length(std::string_view text) {
  std::size_t length = 0;
  for (const std::string_view name : greek_names) length = std::max(length, text.starts_with(name) ? name.size() : 0);
  return length;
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

std::size_t character_length(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 1);
  while (length < text.size() && is_continuation(text[length])) ++length;
  return length;
}

std::string superscript(int number) {
  return (number >= 10 ? superscript(number / 10) : "") + std::string(superscript_digits[number % 10]);
}

}  // namespace jetflow
