#include "output/formats/python_source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formulas/result_formulas.hpp"
#include "output/formats/formula_text.hpp"
#include "support/json.hpp"

namespace jetflow {

std::string python_string(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::vector<std::string> python_names(const std::vector<std::string>& columns, std::set<std::string> taken) {
  std::vector<std::string> names;
  for (const std::string& column : columns) {
    std::string name = is_python_identifier(column) ? column : fmt::format("v{}", names.size() + 1);
    if (is_python_keyword(name)) name += '_';
    while (!taken.insert(name).second) name += '_';
    names.push_back(name);
  }
  return names;
}

std::string python_list(std::string_view name, const std::vector<std::string>& items) {
  if (items.empty()) return fmt::format("{} = []\n", name);
  return fmt::format("{} = [\n    {},\n]\n", name, fmt::join(items, ",\n    "));
}

std::string python_field(const Generator& generator, const Ansatz& ansatz, const std::vector<std::string>& names) {
  std::vector<std::string> components;
  for (std::size_t v = 0; v < ansatz.variables.size(); ++v) {
    std::vector<Multiple> multiples;
    for (const TidyTerm& term : generator.tidy_terms) {
      if (term.direction == ansatz.variables[v])
        multiples.push_back(typeset_term(term, ansatz, names, Notation::sympy));
    }
    if (multiples.empty()) continue;
    const bool is_number = multiples.size() == 1 && multiples[0].factor.empty();
    const std::string component = typeset_sum(multiples, Notation::sympy);
    components.push_back(fmt::format("{}: {}", names[v], is_number ? "sp.S(" + component + ")" : component));
  }
  return fmt::format("{{{}}}", fmt::join(components, ", "));
}

std::string python_symbols(const std::vector<std::string>& columns, const std::vector<std::string>& names) {
  std::string text = "import sympy as sp\n\n";
  for (std::size_t v = 0; v < columns.size(); ++v)
    text += fmt::format("{} = sp.Symbol({})\n", names[v], python_string(columns[v]));
  return text;
}

std::string python_texts(std::string_view name, std::vector<std::string> texts) {
  std::ranges::transform(texts, texts.begin(), python_string);
  return python_list(name, texts);
}

std::vector<std::string> python_relations(const Evidence& evidence, const std::vector<std::string>& names) {
  std::vector<std::string> relations;
  for (const Relation& relation : evidence.relations) {
    if (!relation.competing)
      relations.push_back(typeset_relation(relation, evidence.space, names, Notation::sympy, evidence.constants));
  }
  return relations;
}

}  // namespace jetflow
