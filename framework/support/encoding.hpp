#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace jetflow {

/// The UTF-8 for as much of `source` as is valid in `encoding`, one of iconv's names. The rest stays in `source`.
std::string take_as_utf8(std::string_view& source, const std::string& encoding);

/// The UTF-16 or UTF-32 that a byte-order mark declares, or that a zero in every second byte gives away.
std::optional<std::string> marked_encoding(std::string_view content);

/// The likeliest encoding of text that is not Unicode. Every byte of `content` is valid in it.
std::string western_code_page(std::string_view content);

std::string_view without_byte_order_mark(std::string_view text);

/// The bytes of a text file as UTF-8, without a byte-order mark.
std::string decode_text(std::string_view content, const std::string& file);

}  // namespace jetflow
