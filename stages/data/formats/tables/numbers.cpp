#include "data/formats/tables/numbers.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <memory>

#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

bool take_prefix(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
  const auto* const found = std::ranges::find_if(prefixes, [&](std::string_view p) { return text.starts_with(p); });
  if (found != prefixes.end()) text.remove_prefix(found->size());
  return found != prefixes.end();
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::ranges::find_if_not(text, is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

/// Returns whether it is a minus.
bool take_sign(std::string_view& text) {
  if (take_prefix(text, {"-", "−", "–"})) return true;
  take_prefix(text, {"+"});
  return false;
}

/// The digits before the decimal mark. Groups must be whole, as in 1,234,567 or the Indian 12,34,567.
std::optional<std::string> take_whole_part(std::string_view& text, char decimal) {
  std::string whole(take_digits(text));
  if (whole.empty() || whole.size() > 3 || whole.front() == '0') return whole;
  std::size_t group = 3;
  std::string_view rest = text;
  while (take_prefix(rest, {decimal == '.' ? "," : ".", " ", "'", "’", "\u00A0", "\u2009", "\u202F"})) {
    const std::string_view digits = take_digits(rest);
    if (digits.empty()) break;
    group = digits.size();
    if (group != 2 && group != 3) return std::nullopt;
    whole += digits;
    text = rest;
  }
  return group == 3 ? std::optional(whole) : std::nullopt;
}

std::optional<int> take_exponent(std::string_view& text, bool has_fraction) {
  // Fortran drops the letter to make room for a third digit: 1.0-100.
  const bool has_no_letter = has_fraction && text.size() == 4 && (text.front() == '+' || text.front() == '-');
  if (!take_prefix(text, {"e", "E", "d", "D", "Q", "*^"}) && !has_no_letter) return 0;
  const bool is_negative = take_sign(text);
  const std::string_view digits = take_digits(text);
  if (digits.empty() || digits.size() > 4 || (has_no_letter && digits.size() != 3)) return std::nullopt;
  const int size = std::stoi(std::string(digits));
  return is_negative ? -size : size;
}

/// Without a comment at its end, and without the quotes of '1.5' and ="1.5".
std::string_view bare_cell(std::string_view cell) {
  cell = without_blanks(cell.substr(0, cell.find(" #")));
  if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"')) return cell.substr(2, cell.size() - 3);
  if (take_prefix(cell, {"'"}) && cell.ends_with('\'')) cell.remove_suffix(1);
  return cell;
}

/// East Asian keyboards type digits and signs in full width.
std::string in_half_width(std::string_view cell) {
  constexpr char32_t shift = U'０' - U'0';
  std::string text;
  while (!cell.empty()) {
    const char32_t character = take_character(cell);
    append_character(text, character > shift + ' ' && character <= shift + '~' ? character - shift : character);
  }
  return text;
}

/// A spreadsheet's number format may write −1.5 as (1.5) or 1.5-. But (1) is a unit.
bool take_minus(std::string_view& cell) {
  const bool has_brackets = cell.starts_with('(') && cell.ends_with(')') && cell != "(1)";
  if (!has_brackets && !cell.ends_with('-')) return take_sign(cell);
  cell.remove_suffix(1);
  if (has_brackets) cell.remove_prefix(1);
  return true;
}

}  // namespace

std::optional<double> plain_number(std::string_view cell, char decimal) {
  if (cell.starts_with('+') && !cell.starts_with("+-")) cell.remove_prefix(1);
  double value = 0;
  const char* const first = std::to_address(cell.begin());
  const char* const last = first + cell.size();
  const fast_float::parse_options format(fast_float::chars_format::general, decimal);
  const auto [end, problem] = fast_float::from_chars_advanced(first, last, value, format);
  if (problem == std::errc::invalid_argument || end != last) return std::nullopt;
  return value;
}

std::optional<std::string> respelled_number(std::string_view cell, char decimal) {
  const std::string narrow = cell.find('\xEF') == std::string_view::npos ? std::string() : in_half_width(cell);
  cell = bare_cell(narrow.empty() ? cell : narrow);
  const bool is_negative = take_minus(cell);
  const std::optional<std::string> whole = take_whole_part(cell, decimal);
  const std::string_view fraction = take_prefix(cell, {{&decimal, 1}}) ? take_digits(cell) : std::string_view();
  const std::optional<int> exponent = take_exponent(cell, !fraction.empty());
  const bool is_percentage = without_blanks(cell) == "%";
  if (!whole || !exponent || (whole->empty() && fraction.empty()) || !(cell.empty() || is_percentage)) {
    return std::nullopt;
  }
  return (is_negative ? "-" : "") + *whole + '.' + std::string(fraction) + 'e' +
         std::to_string(*exponent - (is_percentage ? 2 : 0));
}

std::optional<std::complex<double>> complex_number(std::string_view cell) {
  if (cell.starts_with('(') && cell.ends_with(')')) cell = cell.substr(1, cell.size() - 2);
  if (cell.ends_with("im")) cell.remove_suffix(1);
  if (!cell.ends_with('j') && !cell.ends_with('i')) return std::nullopt;
  std::string text(cell.substr(0, cell.size() - 1));
  std::erase(text, ' ');
  // The imaginary part starts at the first sign that belongs to no exponent.
  std::size_t middle = text.find_first_of("+-", 1);
  if (middle != std::string::npos && (text[middle - 1] == 'e' || text[middle - 1] == 'E')) {
    middle = text.find_first_of("+-", middle + 1);
  }
  if (middle == std::string::npos) middle = 0;
  const std::optional<double> real = middle == 0 ? 0.0 : plain_number(text.substr(0, middle), '.');
  const std::optional<double> imaginary =
      plain_number(text.substr(middle + (text.compare(middle, 2, "+-") == 0 ? 1 : 0)), '.');
  return real && imaginary ? std::optional(std::complex(*real, *imaginary)) : std::nullopt;
}

bool may_be_number(std::string_view cell) {
  if (const std::optional<double> value = plain_number(cell, '.')) return std::isfinite(*value);
  return respelled_number(cell, '.') || respelled_number(cell, ',');
}

std::optional<char> proven_decimal(std::string_view cell) {
  const bool fits_point = respelled_number(cell, '.').has_value();
  if (fits_point == respelled_number(cell, ',').has_value()) return std::nullopt;
  return fits_point ? '.' : ',';
}

bool is_missing(std::string_view cell) {
  static constexpr std::array<std::string_view, 30> words{
      "-",    "--",   "---",     "–",       "—",     ".",      "?",     "\\n",    "na",      "n/a",
      "n.a.", "<na>", "nan",     "-nan",    "nat",   "null",   "none",  "nil",    "missing", "inf",
      "-inf", "#n/a", "#div/0!", "#value!", "#num!", "#name?", "#ref!", "#null!", "#nv",     "indeterminate"};
  cell = without_blanks(cell);
  // Fortran and spreadsheets fill a field that is too narrow with one of these.
  if (cell.find_first_not_of("*#") == std::string_view::npos) return cell != "#";
  if (cell.starts_with("1.#") || cell.starts_with("-1.#")) return true;
  const auto same_letter = [](unsigned char a, char b) { return std::tolower(a) == b; };
  return std::ranges::any_of(words, [&](std::string_view word) { return std::ranges::equal(cell, word, same_letter); });
}

void PrintedDigits::Most::add(const Most& other) {
  if (other.count == 0) return;
  if (count == 0 || other.digits > digits) *this = {other.digits, 0};
  if (other.digits == digits) count += other.count;
}

void PrintedDigits::add(std::string_view plain_spelling) {
  constexpr std::size_t longest = 400;
  std::string_view text = plain_spelling.substr(0, longest);
  take_sign(text);
  const std::string_view whole = take_digits(text);
  take_prefix(text, {".", ","});
  const std::string_view fraction = take_digits(text);
  const std::string digits = std::string(whole) + std::string(fraction);
  const std::size_t leading_zeros = digits.find_first_not_of('0');
  if (leading_zeros == std::string::npos) return;
  significant_.add({static_cast<int>(digits.size() - leading_zeros), 1});
  decimals_.add({static_cast<int>(fraction.size()) - take_exponent(text, false).value_or(0), 1});
}

void PrintedDigits::add(const PrintedDigits& other) {
  significant_.add(other.significant_);
  decimals_.add(other.decimals_);
}

Rounding PrintedDigits::rounding() const {
  constexpr int digits_of_a_double = 16;
  if (significant_.count == 0) return {};
  // %.6f gives every number the same decimals, and %.6g the same significant digits. Within one decade both hold.
  const bool is_full = significant_.digits >= digits_of_a_double;
  if (decimals_.count > significant_.count || (decimals_.count == significant_.count && !is_full)) {
    return {0.5 * std::pow(10.0, -decimals_.digits), 0};
  }
  return {0, is_full ? 0 : 5 * std::pow(10.0, -significant_.digits)};
}

}  // namespace jetflow::input
