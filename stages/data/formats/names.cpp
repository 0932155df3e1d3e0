#include "data/formats/names.hpp"

#include <algorithm>
#include <cctype>

#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// "time (s)", "time [s]" and "time / s" give "time".
std::string_view without_unit(std::string_view name) {
  name = without_blanks(name);
  std::size_t end = name.find(" / ");
  if (name.ends_with(')') || name.ends_with(']')) end = std::min(end, name.find_first_of("([", 1));
  return without_blanks(name.substr(0, end));
}

bool is_spacing(char32_t c) { return c == 0xA0 || (c >= 0x2000 && c <= 0x200F) || c == 0x202F || c == 0xFEFF; }

/// Latin, Greek and Cyrillic letters in lower case, and Latin ones without their accents.
char32_t plain_letter(char32_t c) {
  constexpr std::u32string_view latin_1 = U"aaaaaaæceeeeiiiiðnooooo÷øuuuuyþß";
  if (c >= 0xC0 && c < 0xFF) return latin_1[c % 32];
  if ((c >= 'A' && c <= 'Z') || (c >= U'Α' && c <= U'Ω') || (c >= U'А' && c <= U'Я')) return c + 32;
  constexpr char32_t micro_sign = 0xB5;
  return c == micro_sign ? U'μ' : c;
}

/// How well `wanted` fits: 0 is best, and `no_fit` is not at all.
constexpr int no_fit = 5;
int fit_of(std::string_view wanted, std::string_view name, bool is_path) {
  if (wanted == name || (is_path && wanted.starts_with('/') && wanted.substr(1) == name)) return 0;
  const std::string clean = clean_name(name, is_path);
  if (wanted == without_unit(name) || wanted == clean) return 1;
  const std::string loose = folded(wanted);
  if (loose.empty()) return no_fit;
  if (loose == folded(name)) return 2;
  if (loose == folded(without_unit(name)) || loose == folded(clean)) return 3;
  // "t/s" and "t, s" are ways to give a unit too.
  return !is_path && loose == folded(name.substr(0, name.find_first_of("/,"))) ? 4 : no_fit;
}

}  // namespace

std::string clean_name(std::string_view name, bool is_path) {
  if (is_path) name.remove_prefix(name.find_last_of('/') + 1);
  name = without_unit(name);
  std::string clean;
  bool after_gap = false;
  while (!name.empty()) {
    const char32_t c = take_character(name);
    const bool is_kept = c < 0x80 ? std::isalnum(static_cast<int>(c)) != 0 || c == '_' : c > 0xA0 && !is_spacing(c);
    if (is_kept && after_gap && !clean.empty()) clean += '_';
    if (is_kept) append_character(clean, c);
    after_gap = !is_kept;
  }
  return !clean.empty() && std::isdigit(static_cast<unsigned char>(clean.front())) != 0 ? "_" + clean : clean;
}

std::string folded(std::string_view name) {
  std::string result;
  while (!name.empty()) {
    const char32_t c = take_character(name);
    const bool is_accent = c >= 0x300 && c < 0x370;
    if (c > ' ' && c != '_' && c != '-' && !is_accent && !is_spacing(c)) append_character(result, plain_letter(c));
  }
  return result;
}

bool may_mean(std::string_view wanted, std::string_view header) { return fit_of(wanted, header, false) < no_fit; }

std::string positional_name(std::size_t position) { return "column" + std::to_string(position + 1); }

std::vector<const Variable*> variables_called(std::string_view wanted, const Dataset& dataset) {
  std::vector<const Variable*> best;
  int best_fit = no_fit;
  for (std::size_t i = 0; i < dataset.variables.size(); ++i) {
    int fit = fit_of(wanted, dataset.variables[i].name, !dataset.is_table);
    for (const std::string& alias : dataset.variables[i].aliases) fit = std::min(fit, fit_of(wanted, alias, true));
    if (fit == no_fit && !(dataset.is_table && wanted == positional_name(i))) continue;
    if (fit < best_fit) best.clear();
    best_fit = std::min(best_fit, fit);
    if (fit == best_fit) best.push_back(&dataset.variables[i]);
  }
  return best;
}

std::string contents_of(const Dataset& dataset) {
  Names entries;
  for (const Variable& variable : dataset.variables) {
    entries.push_back(excerpt(variable.name) + (dataset.is_table ? "" : " (" + shape_text(variable.shape) + ")"));
  }
  return listed(entries);
}

std::string listed(const Names& names, std::string_view separator) {
  constexpr std::size_t most = 24;
  if (names.size() <= most) return joined(names, separator);
  return fmt::format("{} and {} more", joined({names.begin(), names.begin() + most}, separator), names.size() - most);
}

std::string joined(const Names& names, std::string_view separator) {
  std::string text;
  for (const std::string& name : names) {
    if (&name != names.data()) text += separator;
    text += name;
  }
  return text;
}

}  // namespace jetflow::input
