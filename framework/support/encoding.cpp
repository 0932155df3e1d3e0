#include "support/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "jetflow/error.hpp"

namespace jetflow {
namespace {

std::optional<std::string> converted_to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return unread == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// Without a byte-order mark, wide text shows by the zero bytes of its first character.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& file) {
  const char* encoding = wide_encoding(bytes);
  if (!encoding) {
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    if (converted_to_utf8(bytes, "UTF-8")) return bytes;
    encoding = "WINDOWS-1252";
  }
  std::optional<std::string> text = converted_to_utf8(std::move(bytes), encoding);
  if (!text) throw UserError(fmt::format("{}: not valid text in UTF-8 or {}", file, encoding));
  return std::move(*text);
}

}  // namespace jetflow
