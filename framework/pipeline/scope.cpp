#include "pipeline/scope.hpp"

#include <fmt/core.h>

#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// Defaults that each double the one before would otherwise fill the memory.
constexpr std::size_t longest_value = 1'000'000;

std::string scalar_text(const Json& value) {
  if (value.is_structured() || value.is_null()) {
    throw UserError(fmt::format("expected a text, number, true, false or a list of those, not {}", value.type_name()));
  }
  return value.is_string() ? value.get<std::string>() : value.dump();
}

}  // namespace

Setting setting_from_json(const Json& value) {
  if (value.is_null()) return {};
  if (!value.is_array()) return scalar_text(value);
  Names list;
  for (const Json& item : value) list.push_back(scalar_text(item));
  return list;
}

std::string Scope::resolve(const std::string& reference) const {
  std::string name(trimmed(reference));
  std::optional<double> offset;
  // A name may itself hold a hyphen, so it is tried whole first.
  if (const std::size_t sign = name.find_last_of("+-"); !defines(name) && sign != std::string::npos) {
    offset = parse_number(name[sign] + std::string(trimmed(name.substr(sign + 1))));
    if (offset) name = std::string(trimmed(name.substr(0, sign)));
  }
  if (!defines(name)) {
    Names known;
    for (const auto& [known_name, value] : values_) known.push_back(known_name);
    throw UserError(
        fmt::format("\"${{{}}}\" names no parameter declared before it{}", reference, suggestion(name, known)));
  }
  if (!is_set(values_.at(name))) throw UserError(fmt::format("parameter \"{0}\" needs a value: --set {0}=VALUE", name));
  std::string text = setting_text(values_.at(name));
  const std::optional<double> number = parse_number(text);
  if (!offset) return text;
  if (!number) throw UserError(fmt::format(R"(parameter "{}" is "{}", but must be a number)", name, text));
  return fmt::format("{}", *number + *offset);
}

std::string Scope::interpolate(const std::string& text) const {
  std::string result;
  std::size_t done = 0;
  for (std::size_t open = text.find("${"); open != std::string::npos; open = text.find("${", done)) {
    const std::size_t close = text.find('}', open);
    if (close == std::string::npos) throw UserError(fmt::format(R"("{}" lacks a closing "}}")", text));
    result += text.substr(done, open - done) + resolve(text.substr(open + 2, close - open - 2));
    if (result.size() > longest_value) throw UserError("a value grows past a million characters");
    done = close + 1;
  }
  return result + text.substr(done);
}

std::string Scope::sole_reference(const Json& value) const {
  if (!value.is_string()) return {};
  const auto& text = value.get_ref<const std::string&>();
  if (!text.starts_with("${") || !text.ends_with('}')) return {};
  const std::string name = text.substr(2, text.size() - 3);
  return defines(name) ? name : std::string();
}

std::set<std::string> Scope::settings_behind(const Json& value) const {
  const std::string text = value.dump();
  std::set<std::string> found;
  for (std::size_t open = text.find("${"); open != std::string::npos; open = text.find("${", open + 2)) {
    std::string name(trimmed(text.substr(open + 2, text.find('}', open) - open - 2)));
    if (!defines(name)) name = std::string(trimmed(name.substr(0, name.find_last_of("+-"))));
    if (defines(name)) found.insert(settings_.at(name).begin(), settings_.at(name).end());
  }
  return found;
}

Setting Scope::evaluate(const Json& value) const {
  if (const std::string name = sole_reference(value); !name.empty()) return values_.at(name);
  Setting setting = setting_from_json(value);
  if (auto* text = std::get_if<std::string>(&setting)) *text = interpolate(*text);
  if (auto* list = std::get_if<Names>(&setting)) {
    for (std::string& item : *list) item = interpolate(item);
  }
  return setting;
}

}  // namespace jetflow
