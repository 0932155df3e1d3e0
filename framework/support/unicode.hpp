#pragma once

#include <string>
#include <string_view>

namespace jetflow {

inline constexpr char32_t replacement_character = 0xFFFD;

/// Removes the first character from `text`, which is not empty. A byte that is not UTF-8 gives the replacement.
char32_t take_character(std::string_view& text);

void append_character(std::string& text, char32_t character);

bool is_utf8(std::string_view text);

/// With the replacement character for each byte that is not UTF-8.
std::string valid_utf8(std::string_view text);

/// Without blanks at either end, be they no-break spaces or byte-order marks.
std::string_view without_blanks(std::string_view text);

/// In quotation marks and cut to a length that suits a message.
std::string excerpt(std::string_view text);

}  // namespace jetflow
