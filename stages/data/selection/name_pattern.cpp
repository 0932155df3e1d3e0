#include "data/selection/name_pattern.hpp"

#include <algorithm>

#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

std::string_view last_parts(std::string_view path, std::ptrdiff_t slashes) {
  std::size_t start = path.size();
  while (start > 0 && (path[start - 1] != '/' || slashes-- > 0)) --start;
  return path.substr(start);
}

Variable single_value(const std::string& name, std::string_view text) {
  const auto scalar = [](double value) { return array_of({value}).slice(0, 0); };
  // As an index it is no dependent variable unless it is asked for.
  Variable variable{.name = name, .kind = Variable::Kind::index, .type = "the text " + excerpt(text)};
  variable.load_labels = [=, label = valid_utf8(text)] { return Values{.real = scalar(0), .labels = {label}}; };
  if (const auto number = parse_number(text)) variable.load = [=] { return Values{.real = scalar(*number)}; };
  return variable;
}

}  // namespace

NamePattern::NamePattern(std::string text) : text_(std::move(text)) {
  std::string_view rest = text_;
  for (std::size_t start = rest.find_first_of("{*"); start != std::string_view::npos;
       start = rest.find_first_of("{*")) {
    const bool is_named = rest[start] == '{';
    const std::size_t end = is_named ? rest.find('}', start) : start;
    if (end == std::string_view::npos || end == start + 1) refuse("--from-name {}: write {{NAME}}", excerpt(text_));
    if (start == 0 && !fields_.empty()) refuse("--from-name {}: put some text between two fields", excerpt(text_));
    const std::string name(is_named ? rest.substr(start + 1, end - start - 1) : "");
    if (is_named && std::ranges::count(fields_, name) > 0)
      refuse("--from-name {} has {} twice", excerpt(text_), excerpt(name));
    literals_.emplace_back(rest.substr(0, start));
    fields_.push_back(name);
    rest.remove_prefix(end + 1);
  }
  literals_.emplace_back(rest);
  if (std::ranges::all_of(fields_, [](const std::string& name) { return name.empty(); }))
    refuse("--from-name {} names no variable; write it as in 'data_L{{L}}.dat'", excerpt(text_));
}

std::vector<Variable> NamePattern::variables_in(std::string_view path) const {
  std::string_view rest = last_parts(path, std::ranges::count(text_, '/'));
  const auto require = [&](bool fits) {
    if (!fits) refuse("the name does not fit --from-name {}", excerpt(text_));
  };
  require(rest.starts_with(literals_.front()));
  rest.remove_prefix(literals_.front().size());
  require(rest.ends_with(literals_.back()));
  rest.remove_suffix(literals_.back().size());
  std::vector<Variable> variables;
  for (std::size_t k = 0; k < fields_.size(); ++k) {
    const bool is_named = !fields_[k].empty();
    const std::size_t length = k + 1 == fields_.size() ? rest.size() : rest.find(literals_[k + 1], is_named ? 1 : 0);
    require(length != std::string_view::npos && (length > 0 || !is_named));
    if (is_named) variables.push_back(single_value(fields_[k], rest.substr(0, length)));
    rest.remove_prefix(std::min(rest.size(), length + literals_[k + 1].size()));
  }
  return variables;
}

}  // namespace jetflow::input
