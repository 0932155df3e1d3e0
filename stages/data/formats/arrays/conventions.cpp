#include "data/formats/arrays/conventions.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <set>
#include <sstream>

#include "data/formats/times.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

std::string text_of(const Attributes& attributes, const std::string& name) {
  const auto found = attributes.find(name);
  return found == attributes.end() ? "" : valid_utf8(without_blanks(found->second.text));
}

Names words_in(std::string text) {
  std::ranges::replace(text, ',', ' ');
  std::istringstream stream(text);
  Names words;
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

/// The conventions ask for numbers, but some programs write them as text.
Attribute numbers_called(const Attributes& attributes, const std::string& name) {
  const auto found = attributes.find(name);
  Attribute attribute = found == attributes.end() ? Attribute{} : found->second;
  for (std::string word : words_in(attribute.text)) {
    if (word.ends_with('f') && word.size() > 1) word.pop_back();
    const std::optional<double> number = parse_number(word);
    if (number) attribute.numbers.push_back(*number);
    // A word cannot equal a stored number, so as the mark of a gap it does no harm.
    if (!number && name != "missing_value" && name != "_FillValue") {
      refuse("its attribute {} is {}, which is no number", name, excerpt(text_of(attributes, name)));
    }
  }
  return attribute;
}

/// The double that a float was meant to be: 1e20 for 1.00000002e20.
double shortest_decimal(float number) {
  std::array<char, 32> text{};
  return parse_number({text.data(), std::to_chars(text.begin(), text.end(), number).ptr}).value_or(number);
}

class Unpacker {
 public:
  Unpacker(const Attributes& attributes, const ElementType& stored, Packing& packing)
      : attributes_(attributes), stored_(stored), packing_(packing) {}

  void apply() {
    packing_.scale = first_or("scale_factor", 1);
    packing_.offset = first_or("add_offset", 0);
    // The classic format has no unsigned types, and files that were converted from it keep the attribute.
    const std::string is_unsigned = text_of(attributes_, "_Unsigned");
    if (stored_.kind == ElementType::Kind::integer && (is_unsigned.starts_with('t') || is_unsigned.starts_with('T'))) {
      packing_.wrap = std::ldexp(1, 8 * stored_.size);
    }
    limit("valid_min", true, false);
    limit("valid_max", false, true);
    limit("valid_range", true, true);
    mark_gaps();
  }

 private:
  bool is_real() const { return stored_.kind == ElementType::Kind::real; }

  double first_or(const std::string& name, double fallback) const {
    const std::vector<double> numbers = numbers_called(attributes_, name).numbers;
    return numbers.empty() ? fallback : numbers.front();
  }

  /// An attribute's number as the array would hold it.
  double as_stored(double number) const {
    if (is_real() && stored_.size == 4 && std::abs(number) <= std::numeric_limits<float>::max()) {
      return static_cast<float>(number);
    }
    return number < 0 ? number + packing_.wrap : number;
  }

  void limit(const std::string& name, bool has_lowest, bool has_highest) {
    const Attribute range = numbers_called(attributes_, name);
    if (range.numbers.size() != (has_lowest && has_highest ? 2 : 1)) return;
    // Real limits on packed integers are in the units of the unpacked values.
    const bool is_unpacked = !is_real() && range.type.kind == ElementType::Kind::real && range.text.empty() &&
                             (packing_.scale != 1 || packing_.offset != 0);
    const auto bound = [&](double number) {
      return is_unpacked ? std::round((number - packing_.offset) / packing_.scale) : as_stored(number);
    };
    const bool is_reversed = is_unpacked && packing_.scale < 0;
    if (has_lowest) (is_reversed ? packing_.highest : packing_.lowest) = bound(range.numbers.front());
    if (has_highest) (is_reversed ? packing_.lowest : packing_.highest) = bound(range.numbers.back());
  }

  void mark_gaps() {
    constexpr double default_fill = 0x1.ep122;  // What NetCDF leaves in real cells that were never written.
    for (double& gap : packing_.gaps) gap = as_stored(gap);
    if (is_real()) packing_.gaps.push_back(default_fill);
    for (const char* const name : {"_FillValue", "missing_value"}) {
      const Attribute marks = numbers_called(attributes_, name);
      const bool is_single = marks.type.kind == ElementType::Kind::real && marks.type.size == 4;
      for (const double gap : marks.numbers) {
        packing_.gaps.push_back(as_stored(gap));
        if (is_single) packing_.gaps.push_back(shortest_decimal(static_cast<float>(gap)));
      }
    }
  }

  const Attributes& attributes_;
  ElementType stored_;
  Packing& packing_;
};

Values conventional_values(Values values, const Variable& variable, Reading& reading) {
  const Attributes& attributes = variable.attributes;
  Unpacker(attributes, variable.stored, values.real.packing).apply();
  values.rounding.absolute *= std::abs(values.real.packing.scale);
  values.units = text_of(attributes, "units");
  if (is_time_since(values.units)) {
    rescale_times(values, std::string(values.units), text_of(attributes, "calendar"), reading);
  } else if (!values.units.empty()) {
    const std::string& first = reading.units.try_emplace(variable.name, values.units).first->second;
    if (first != values.units) {
      reading.warn(fmt::format("{} is in {}, but in {} in an earlier file; its numbers are not converted",
                               excerpt(variable.name), excerpt(values.units), excerpt(first)));
    }
  }
  return values;
}

}  // namespace

void apply_conventions(std::vector<Variable>& variables, Reading& reading) {
  const auto last_part = [](const std::string& path) { return path.substr(path.find_last_of('/') + 1); };
  std::set<std::string> auxiliary;
  for (const Variable& variable : variables) {
    for (const char* const list : {"coordinates", "ancillary_variables", "bounds", "climatology"}) {
      for (const std::string& word : words_in(text_of(variable.attributes, list))) auxiliary.insert(last_part(word));
    }
  }
  for (Variable& variable : variables) {
    variable.is_auxiliary = auxiliary.contains(last_part(variable.name));
    if (!variable.load) continue;
    variable.load = [stored = variable, &reading] { return conventional_values(stored.load(), stored, reading); };
  }
}

}  // namespace jetflow::input
