#include "data/formats/arrays/npy.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <chrono>
#include <cmath>
#include <utility>

#include "data/formats/arrays/npy_header.hpp"
#include "data/formats/labels.hpp"
#include "data/formats/times.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// A tick is `seconds` divided by `parts`, or else some `months`.
struct TimeUnit {
  std::int64_t seconds = 0;
  std::int64_t parts = 1;
  std::int64_t months = 0;
};

/// One of NumPy's type strings, taken apart.
struct NumpyType {
  char letter = 'f';
  Count size = 0;       ///< In bytes.
  ElementType element;  ///< Of a number, of one part of a complex one, or of a character.
  TimeUnit unit;

  bool is_text() const { return letter == 'U' || letter == 'S'; }
  bool is_time() const { return letter == 'M' || letter == 'm'; }
};

/// Reads a unit such as [s] or [10ms]. One that is unknown leaves the type without any.
void set_time_unit(NumpyType& type, std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, TimeUnit>, 13> units{
      {{"Y]", {.months = 12}},
       {"M]", {.months = 1}},
       {"W]", {604'800}},
       {"D]", {86'400}},
       {"h]", {3600}},
       {"m]", {60}},
       {"s]", {1}},
       {"ms]", {1, 1'000}},
       {"us]", {1, 1'000'000}},
       {"ns]", {1, 1'000'000'000}},
       {"ps]", {1, 1'000'000'000'000}},
       {"fs]", {1, 1'000'000'000'000'000}},
       {"as]", {1, 1'000'000'000'000'000'000}}}};
  if (!text.starts_with('[') || type.size != 8) return;
  std::uint16_t multiple = 1;
  const char* const last = text.data() + text.size();
  const std::string_view name(std::from_chars(text.data() + 1, last, multiple).ptr, last);
  for (const auto& [known, unit] : units) {
    if (known == name) type.unit = {unit.seconds * multiple, unit.parts, unit.months * multiple};
  }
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
  if (type.is_time()) set_time_unit(type, {rest, last});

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
  return numbered_labels(first_characters.shape, [&](Count i) {
    characters.read(i * length, length, codes.data());
    std::string label;
    for (const double code : codes) {
      if (code != 0) append_character(label, static_cast<char32_t>(code));
    }
    return label;
  });
}

std::optional<Instant> numpy_instant(std::int64_t ticks, const TimeUnit& unit) {
  constexpr std::int64_t day = 86'400;
  constexpr double most_years = 30'000;
  if (ticks == std::numeric_limits<std::int64_t>::min()) return std::nullopt;  // NaT.
  const double years = static_cast<double>(ticks) * (unit.months / 12.0 + unit.seconds / (365.0 * day) / unit.parts);
  if (std::abs(years) > most_years) refuse("a date lies more than {} years from 1970", most_years);
  if (unit.months > 0) {
    const auto month = std::chrono::year(1970) / 1 + std::chrono::months(ticks * unit.months);
    return Instant{std::chrono::sys_days(month / 1).time_since_epoch().count()};
  }
  const std::int64_t seconds = ticks / unit.parts * unit.seconds;
  return Instant{seconds / day, seconds % day + static_cast<double>(ticks % unit.parts) * unit.seconds / unit.parts};
}

/// A double cannot hold nanoseconds since 1970, so the ticks are read in two halves.
Values numpy_dates(const Array& ticks, const TimeUnit& unit, Reading& reading) {
  const auto half = [&](bool is_high) {
    Array part = ticks;
    part.type = {is_high ? ElementType::Kind::integer : ElementType::Kind::natural, 4, ticks.type.swapped};
    if (is_high == ((std::endian::native == std::endian::little) != ticks.type.swapped)) part.start += 4;
    return part.values();
  };
  const std::vector<double> high = half(true);
  const std::vector<double> low = half(false);
  Instants instants(high.size());
  for (std::size_t i = 0; i < high.size(); ++i) {
    instants[i] = numpy_instant(static_cast<std::int64_t>(high[i]) << 32 | static_cast<std::int64_t>(low[i]), unit);
  }
  return {array_of(scaled_times(instants, reading), ticks.shape)};
}

Values numpy_values(Array array, const NumpyType& type, Reading& reading) {
  if (type.is_text()) return numpy_labels(array, type);
  if (type.is_time() && type.unit.seconds == 0 && (type.unit.months == 0 || type.letter == 'm')) {
    refuse("its unit of time has no fixed length in seconds");
  }
  if (type.letter == 'M') return numpy_dates(array, type.unit, reading);
  if (type.is_time()) {
    constexpr double not_a_time = -0x1p63;
    array.packing = {.scale = static_cast<double>(type.unit.seconds) / type.unit.parts, .gaps = {not_a_time}};
    return {array};
  }
  Values values{array, std::nullopt, type.element.rounding()};
  array.start += type.element.size;
  if (type.letter == 'c') values.imaginary = std::move(array);
  return values;
}

/// `view` lacks only its bytes.
Variable numpy_variable(std::string name, const NumpyType& type, const Array& view, const std::function<Bytes()>& whole,
                        Reading& reading) {
  Variable variable{std::move(name), Variable::Kind::number, type.element.name(), view.shape};
  (type.is_text() ? variable.load_labels : variable.load) = [view, type, whole, &reading] {
    Array array = view;
    array.bytes = whole();
    return numpy_values(std::move(array), type, reading);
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
                                    const std::function<Bytes()>& whole, Reading& reading) {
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
    variables.push_back(numpy_variable(name + (needs_slash ? "/" : "") + field.name, type, view, whole, reading));
  }
  return variables;
}

Variable strided_variable(std::string name, const std::string& type_text, const char* first, const Shape& shape,
                          const Shape& strides, Reading& reading) {
  const NumpyType type = numpy_type(type_text);
  Count before = 0;
  Count after = type.size;
  for (std::size_t axis = 0; axis < shape.size(); ++axis)
    (strides[axis] < 0 ? before : after) += (shape[axis] - 1) * std::abs(strides[axis]);
  const std::string_view memory(first - before, before + after);
  return numpy_variable(
      std::move(name), type, {{}, before, type.element, shape, strides}, [memory] { return Bytes{memory}; }, reading);
}

}  // namespace jetflow::input
