#include "support/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <vector>

#include "jetflow/error.hpp"
#include "support/unicode.hpp"

namespace jetflow {

std::string take_as_utf8(std::string_view& source, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw UserError(fmt::format("unknown encoding {}; `iconv --list` has the names", excerpt(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string result;
  result.reserve(source.size());
  std::vector<char> buffer(1 << 16);
  char* in = const_cast<char*>(source.data());
  std::size_t in_left = source.size();
  for (bool goes_on = in_left > 0; goes_on;) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    goes_on = iconv(opened, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) && errno == E2BIG;
    result.append(buffer.data(), out);
  }
  source.remove_prefix(source.size() - in_left);
  return result;
}

std::optional<std::string> marked_encoding(std::string_view content) {
  using namespace std::string_view_literals;
  constexpr std::size_t opening_size = 4096;
  if (content.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (content.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (content.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (content.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t size = std::min(content.size(), opening_size);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < size; ++i) zeros[i % 2] += content[i] == '\0' ? 1 : 0;
  if (zeros[1] > size / 4 && zeros[0] <= size / 64) return "UTF-16LE";
  if (zeros[0] > size / 4 && zeros[1] <= size / 64) return "UTF-16BE";
  return std::nullopt;
}

std::string western_code_page(std::string_view content) {
  const bool fits_western_windows = content.find_first_of("\x81\x8D\x8F\x90\x9D") == std::string_view::npos;
  return fits_western_windows ? "CP1252" : "ISO-8859-1";
}

std::string_view without_byte_order_mark(std::string_view text) {
  constexpr std::string_view mark = "\uFEFF";
  return text.substr(text.starts_with(mark) ? mark.size() : 0);
}

std::string decode_text(std::string_view content, const std::string& file) {
  std::optional<std::string> encoding = marked_encoding(content);
  content = without_byte_order_mark(content);
  if (!encoding && is_utf8(content)) return std::string(content);
  if (!encoding) encoding = western_code_page(content);
  const std::string text = take_as_utf8(content, *encoding);
  if (!content.empty()) throw UserError(fmt::format("{}: not valid text in {}", file, *encoding));
  return std::string(without_byte_order_mark(text));
}

}  // namespace jetflow
