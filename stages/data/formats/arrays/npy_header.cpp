#include "data/formats/arrays/npy_header.hpp"

#include <charconv>
#include <memory>

#include "data/formats/arrays/npy.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// Reads {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }.
class NpyDictionary {
 public:
  explicit NpyDictionary(std::string_view text) : text_(text) {}

  NpyHeader header() {
    NpyHeader result;
    bool has_shape = false;
    expect("{");
    for_each_item("}", [&] {
      const std::string key = quoted();
      expect(":");
      if (key == "descr") {
        result.fields = fields();
      } else if (key == "shape") {
        result.shape = shape();
        has_shape = true;
      } else if (key == "fortran_order") {
        result.fortran_order = accept("True");
        if (!result.fortran_order) expect("False");
      } else {
        refuse("the npy header has the unknown key {}", excerpt(key));
      }
    });
    if (result.fields.empty() || !has_shape) refuse("the npy header lacks the type or the shape");
    return result;
  }

 private:
  [[noreturn]] void fail(std::string_view expected) const {
    refuse("the npy header is damaged: expected {} at {}", expected, excerpt(without_blanks(text_)));
  }

  bool accept(std::string_view word) {
    while (text_.starts_with(' ')) text_.remove_prefix(1);
    if (!text_.starts_with(word)) return false;
    text_.remove_prefix(word.size());
    return true;
  }

  void expect(std::string_view word) {
    if (!accept(word)) fail(word);
  }

  void for_each_item(std::string_view closing, const std::function<void()>& item) {
    while (!accept(closing)) {
      item();
      if (accept(closing)) return;
      expect(",");
    }
  }

  std::string quoted() {
    const char quote = accept("\"") ? '"' : '\'';
    if (quote == '\'' && !accept("'")) fail("a quoted word");
    const std::size_t end = text_.find(quote);
    if (end == std::string_view::npos) fail("a closing quote");
    std::string word(text_.substr(0, end));
    text_.remove_prefix(end + 1);
    return word;
  }

  Shape shape() {
    Shape lengths;
    expect("(");
    for_each_item(")", [&] {
      Count length = 0;
      const char* const first = std::to_address(text_.begin());
      const auto [end, problem] = std::from_chars(first, first + text_.size(), length);
      if (problem != std::errc() || length < 0) fail("a length");
      text_.remove_prefix(end - first);
      accept("L");  // As Python 2 wrote it.
      lengths.push_back(length);
      if (lengths.size() > limits::axes) refuse("the array has more than the limit of {} axes", limits::axes);
    });
    return lengths;
  }

  /// A field with a title is (('title', 'name'), type).
  std::string field_name() {
    if (!accept("(")) return quoted();
    quoted();
    expect(",");
    std::string name = quoted();
    expect(")");
    return name;
  }

  /// The fields within a field are called outer/inner.
  std::vector<NpyField> fields(int depth = 0) {
    if (!accept("[")) return {{"", quoted()}};
    if (depth > limits::nesting) refuse("fields are nested more than {} deep", limits::nesting);
    std::vector<NpyField> all;
    for_each_item("]", [&] {
      expect("(");
      const std::string name = field_name();
      expect(",");
      std::vector<NpyField> parts = fields(depth + 1);
      if (accept(",")) {
        if (parts.size() != 1 || !parts.front().shape.empty()) {
          refuse("the field {} is an array of records; save each of their fields as an array", excerpt(name));
        }
        parts.front().shape = shape();
      }
      expect(")");
      for (NpyField& part : parts) {
        part.name = part.name.empty() ? name : name + '/' + part.name;
        all.push_back(std::move(part));
      }
    });
    return all;
  }

  std::string_view text_;
};

std::string utf8_from_latin_1(std::string_view text) {
  std::string result;
  for (const unsigned char c : text) append_character(result, c);
  return result;
}

}  // namespace

NpyHeader parse_npy_header(std::string_view opening) {
  constexpr std::size_t length_start = npy_magic.size() + 2;
  if (!opening.starts_with(npy_magic)) refuse("this is no npy array");
  if (opening.size() < length_start + 4) refuse("the file is cut short within its npy header");
  const int version = static_cast<unsigned char>(opening[npy_magic.size()]);
  if (version < 1 || version > 3) refuse("npy version {} is unknown", version);
  const std::size_t text_start = length_start + (version == 1 ? 2 : 4);
  std::size_t length = 0;
  for (std::size_t i = text_start; i > length_start; --i)
    length = length << 8 | static_cast<unsigned char>(opening[i - 1]);
  if (text_start + length > longest_npy_header) refuse("the npy header claims to be {} bytes long", length);
  if (text_start + length > opening.size()) refuse("the file is cut short within its npy header");
  const std::string_view raw = opening.substr(text_start, length);
  const std::string text = version == 3 ? valid_utf8(raw) : utf8_from_latin_1(raw);
  NpyHeader header = NpyDictionary(text).header();
  header.data_start = text_start + length;
  return header;
}

}  // namespace jetflow::input
