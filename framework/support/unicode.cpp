#include "support/unicode.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace jetflow {
namespace {

/// The first character that needs 1, 2, 3 and 4 bytes.
constexpr std::array<char32_t, 4> first_of_length{0, 0x80, 0x800, 0x10000};

bool is_character(char32_t code) { return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF); }

bool is_ascii(std::string_view text) {
  unsigned char all = 0;
  for (const char c : text) all |= static_cast<unsigned char>(c);
  return all < 0x80;
}

}  // namespace

char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t followers = std::countl_one(lead) - 1;
  if (followers < 1 || followers > 3 || followers > text.size()) return replacement_character;
  char32_t code = lead & (0x3FU >> followers);
  for (const char follower : text.substr(0, followers)) {
    if ((follower & 0xC0) != 0x80) return replacement_character;
    code = code << 6 | (follower & 0x3F);
  }
  if (code < first_of_length[followers] || !is_character(code)) return replacement_character;
  text.remove_prefix(followers);
  return code;
}

void append_character(std::string& text, char32_t character) {
  const char32_t code = is_character(character) ? character : replacement_character;
  const auto followers = std::ranges::upper_bound(first_of_length, code) - first_of_length.begin() - 1;
  text += static_cast<char>(followers == 0 ? code : (0xFF80U >> followers) | (code >> (6 * followers)));
  for (auto i = followers - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

bool is_utf8(std::string_view text) {
  constexpr std::size_t stretch = 256;
  while (!text.empty()) {
    if (text.size() >= stretch && is_ascii(text.substr(0, stretch))) {
      text.remove_prefix(stretch);
      continue;
    }
    for (std::size_t i = 0; i < stretch && !text.empty(); ++i) {
      const std::size_t before = text.size();
      if (take_character(text) == replacement_character && before - text.size() == 1) return false;
    }
  }
  return true;
}

std::string valid_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) append_character(result, take_character(text));
  return result;
}

std::string_view without_blanks(std::string_view text) {
  static constexpr std::array<std::string_view, 9> blanks{" ",      "\t",     "\r",     "\n",    "\u00A0",
                                                          "\u2009", "\u200B", "\u202F", "\uFEFF"};
  const auto is_visible_ascii = [](char c) { return c > ' ' && c < 0x7F; };
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    if (is_visible_ascii(text.front()) && is_visible_ascii(text.back())) break;
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string excerpt(std::string_view text) {
  constexpr int longest = 60;
  std::string result = "\"";
  for (int i = 0; i < longest && !text.empty(); ++i) {
    const char32_t character = take_character(text);
    append_character(result, character < ' ' ? U' ' : character);
  }
  return result + (text.empty() ? "\"" : "…\"");
}

}  // namespace jetflow
