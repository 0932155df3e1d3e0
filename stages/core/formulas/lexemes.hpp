#pragma once

#include <cstddef>
#include <string_view>
#include <utility>

// What a text begins with. Lengths are in bytes, and zero when there is no such thing.
namespace jetflow {

// Far above real use, and low enough that no recursion over an expression can exhaust a thread's stack.
inline constexpr std::size_t longest_formula = 20'000;
inline constexpr int deepest_nesting = 100;
inline constexpr int deepest_formula = 300;
inline constexpr double most_operations = 100'000;

struct Spelling {
  std::string_view written;
  std::string_view usual;
};

/// An operator or a round bracket, or null.
const Spelling* symbol_at(std::string_view text);

/// The length and the value of superscript digits.
std::pair<std::size_t, double> raised_number_at(std::string_view text);

/// Whether a letter of any script, a digit or an underscore comes first.
bool continues_word(std::string_view text);

std::size_t word_length(std::string_view text);
std::size_t number_length(std::string_view text);

/// Of `name`, bare or in backticks. Zero when it is only part of a word.
std::size_t name_length(std::string_view text, std::string_view name);

/// Of the name of a Greek letter, such as `theta`.
std::size_t greek_name_length(std::string_view text);

/// The usual name of the function that `word` spells, or nothing.
std::string_view function_named(std::string_view word);

}  // namespace jetflow
