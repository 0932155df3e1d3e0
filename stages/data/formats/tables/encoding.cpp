#include "data/formats/tables/encoding.hpp"

#include <algorithm>

#include "support/encoding.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// How much of a file is looked at to tell what it is.
constexpr std::size_t opening_size = 4096;

/// No file says which code page it is in, but the numbers are the same in all. Takes the first one in which the
/// names that the user asks for appear.
std::string likely_code_page(std::string_view content, const Names& wanted) {
  const auto is_foreign = [](const std::string& name) {
    return std::ranges::any_of(name, [](unsigned char c) { return c >= 0x80; });
  };
  if (std::ranges::any_of(wanted, is_foreign)) {
    for (const char* const page : {"CP1252", "CP1250", "CP1251", "CP1253", "MACINTOSH", "CP437", "CP932", "GBK"}) {
      std::string_view opening = content.substr(0, opening_size);
      const std::string text = take_as_utf8(opening, page);
      const auto appears = [&](const std::string& name) {
        return is_foreign(name) && text.find(name) != std::string::npos;
      };
      if (std::ranges::any_of(wanted, appears)) return page;
    }
  }
  return western_code_page(content);
}

/// One bad byte does not make UTF-8 a code page, in which a valid sequence of several bytes would be a rare accident.
bool is_mostly_utf8(std::string_view content) {
  std::ptrdiff_t lead = 0;
  while (!content.empty()) {
    const char32_t character = take_character(content);
    if (character >= 0x80) lead += character == replacement_character ? -1 : 1;
  }
  return lead >= 0;
}

void require_text(std::string_view content) {
  const std::string_view opening = content.substr(0, opening_size);
  const auto is_control = [](unsigned char c) { return c < '\t' || (c > '\r' && c < '\x1A'); };
  // One byte in twelve is such in packed or random data, and more in raw numbers. Text has a stray one at most.
  if (std::ranges::count_if(opening, is_control) <= 1 + std::ssize(opening) / 50) return;
  refuse("this is neither a text table nor an npy, npz, MATLAB (v5 or later), HDF5 or NetCDF file");
}

}  // namespace

Text decoded_text(const Bytes& bytes, const Reading& reading) {
  Text text{bytes, bytes.view};
  std::optional<std::string> encoding = marked_encoding(bytes.view);
  if (!encoding) encoding = reading.encoding;
  if (!encoding) require_text(bytes.view);
  text.view = without_byte_order_mark(text.view);
  const bool is_unknown = !encoding && !is_utf8(text.view);
  if (encoding || is_unknown) reading.require_memory(2.0 * static_cast<double>(text.view.size()), "the decoded text");
  if (is_unknown && is_mostly_utf8(text.view)) {
    text.bytes = bytes_of(valid_utf8(text.view));
    text.view = text.bytes.view;
  } else if (is_unknown) {
    encoding = text.guessed_encoding = likely_code_page(text.view, reading.wanted);
  }
  if (encoding) {
    std::string_view rest = text.view;
    text.bytes = bytes_of(take_as_utf8(rest, *encoding));
    text.view = text.bytes.view;
    require_text(text.view);
    if (!rest.empty()) {
      refuse("line {} is not valid {}: the file is cut short, or needs another --encoding",
             std::ranges::count(text.view, '\n') + 1, *encoding);
    }
    text.view = without_byte_order_mark(text.view);
  }
  constexpr char dos_end_of_file = '\x1A';
  if (text.view.ends_with(dos_end_of_file)) text.view.remove_suffix(1);
  return text;
}

}  // namespace jetflow::input
