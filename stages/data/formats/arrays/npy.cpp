#include "data/formats/arrays/npy.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <utility>

#include "data/formats/arrays/npy_header.hpp"
#include "data/formats/labels.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// One of NumPy's type strings, taken apart.
struct NumpyType {
  char letter = 'f';
  Count size = 0;       ///< In bytes.
  ElementType element;  ///< Of a number, of one part of a complex one, or of a character.
  double scale = 1;     ///< From the unit of a time to seconds.

  bool is_text() const { return letter == 'U' || letter == 'S'; }
  bool is_time() const { return letter == 'M' || letter == 'm'; }
};

double seconds_in(std::string_view unit) {
  static constexpr std::array<std::pair<std::string_view, double>, 8> units{{{"[W]", 604'800},
                                                                             {"[D]", 86'400},
                                                                             {"[h]", 3600},
                                                                             {"[m]", 60},
                                                                             {"[s]", 1},
                                                                             {"[ms]", 1e-3},
                                                                             {"[us]", 1e-6},
                                                                             {"[ns]", 1e-9}}};
  for (const auto& [name, seconds] : units) {
    if (name == unit) return seconds;
  }
  refuse("the time unit {} has no fixed length in seconds", excerpt(unit));
}

NumpyType numpy_type(const std::string& text) {
  NumpyType type;
  int number = 0;
  const char* const last = text.data() + text.size();
  const char* const rest = text.size() > 2 ? std::from_chars(text.data() + 2, last, number).ptr : last;
  type.letter = text.size() > 1 ? text[1] : '?';
  type.size = type.letter == 'U' ? Count{4} * number : number;
  type.element.swapped = text.starts_with(std::endian::native == std::endian::little ? '>' : '<');
  type.element.size = type.letter == 'c' ? number / 2 : number;
  if (type.is_text() || type.letter == 'V') type.element.size = type.letter == 'U' ? 4 : 1;
  const bool is_real = type.letter == 'f' || type.letter == 'c';
  const bool is_signed = type.letter == 'i' || type.is_time();
  if (!is_real) type.element.kind = is_signed ? ElementType::Kind::integer : ElementType::Kind::natural;
  if (type.is_time()) type.scale = seconds_in({rest, last});

  const int size = type.element.size;
  const bool has_size = size == 2 || size == 4 || size == 8 || size == (is_real ? int{sizeof(long double)} : 1);
  if (std::string_view("fciubmMUSV").find(type.letter) == std::string_view::npos || !has_size || number < 1) {
    refuse("the npy type {} is unknown", excerpt(text));
  }
  return type;
}

Values numpy_labels(const Array& first_characters, const NumpyType& type) {
  Array characters = first_characters;
  const Count length = type.size / type.element.size;
  characters.shape.push_back(length);
  characters.strides.push_back(type.element.size);
  std::vector<double> codes(first_characters.size() > 0 ? length : 0);
  Values values = numbered_labels(first_characters.size(), [&](Count i) {
    characters.read(i * length, length, codes.data());
    std::string label;
    for (const double code : codes) {
      if (code != 0) append_character(label, static_cast<char32_t>(code));
    }
    return label;
  });
  values.real.shape = first_characters.shape;
  values.real.strides = dense_strides(first_characters.shape, sizeof(double));
  return values;
}

Values numpy_values(Array array, const NumpyType& type) {
  if (type.is_text()) return numpy_labels(array, type);
  if (type.is_time()) {
    constexpr double not_a_time = -0x1p63;
    array.packing = {.scale = type.scale, .gaps = {not_a_time}};
    return {array};
  }
  Values values{array, std::nullopt, type.element.rounding()};
  array.start += type.element.size;
  if (type.letter == 'c') values.imaginary = std::move(array);
  return values;
}

/// `view` lacks only its bytes.
Variable numpy_variable(std::string name, const NumpyType& type, const Array& view,
                        const std::function<Bytes()>& whole) {
  Variable variable{std::move(name), Variable::Kind::number, type.element.name(), view.shape};
  (type.is_text() ? variable.load_labels : variable.load) = [view, type, whole] {
    Array array = view;
    array.bytes = whole();
    return numpy_values(std::move(array), type);
  };
  if (type.letter == 'c') variable.type = "complex " + variable.type;
  if (type.is_time()) variable.type = "date";
  if (type.is_text()) variable.type = "text";
  if (type.letter == 'b') variable.type = "bool";
  if (type.is_text() || type.letter == 'b') variable.kind = Variable::Kind::other;
  if (type.is_time()) variable.kind = Variable::Kind::date;
  return variable;
}

/// The bytes of one element with all its fields, once it is sure that the file holds what its header promises.
Count checked_record_size(const NpyHeader& header, std::size_t size) {
  double record = 0;
  for (const NpyField& field : header.fields) {
    record += static_cast<double>(numpy_type(field.type).size) * element_count(field.shape);
  }
  const double promised = record * element_count(header.shape);
  const auto present = static_cast<double>(size - std::min(size, header.data_start));
  if (promised > present) {
    refuse("the header promises {} elements in {:.0f} bytes, but only {:.0f} follow: the file is cut short",
           shape_text(header.shape), promised, present);
  }
  if (promised < present) {
    refuse("the header promises {} elements in {:.0f} bytes, but {:.0f} follow; for several arrays use numpy.savez",
           shape_text(header.shape), promised, present);
  }
  return static_cast<Count>(record);
}

}  // namespace

std::vector<Variable> npy_variables(const std::string& name, std::string_view opening, std::size_t size,
                                    const std::function<Bytes()>& whole) {
  const NpyHeader header = parse_npy_header(opening);
  if (std::ranges::any_of(header.fields, [](const NpyField& field) { return field.type.starts_with("|O"); })) {
    return {{name, Variable::Kind::other, "pickled Python objects", header.shape}};
  }
  const auto is_empty = [](const NpyField& field) { return element_count(field.shape) == 0; };
  if (element_count(header.shape) == 0 || std::ranges::any_of(header.fields, is_empty)) {
    return {{name, Variable::Kind::other, "empty", header.shape}};
  }
  const Shape strides = dense_strides(header.shape, checked_record_size(header, size), header.fortran_order);
  std::vector<Variable> variables;
  auto start = static_cast<Count>(header.data_start);
  for (const NpyField& field : header.fields) {
    const NumpyType type = numpy_type(field.type);
    Array view{{}, start, type.element, header.shape, strides};
    const Shape inner_strides = dense_strides(field.shape, type.size);
    view.shape.insert(view.shape.end(), field.shape.begin(), field.shape.end());
    view.strides.insert(view.strides.end(), inner_strides.begin(), inner_strides.end());
    start += type.size * static_cast<Count>(element_count(field.shape));
    if (type.letter == 'V') continue;  // Padding.
    const bool needs_slash = !name.empty() && !field.name.empty();
    variables.push_back(numpy_variable(name + (needs_slash ? "/" : "") + field.name, type, view, whole));
  }
  return variables;
}

}  // namespace jetflow::input
