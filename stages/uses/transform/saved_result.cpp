#include "uses/transform/saved_result.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formulas/parse.hpp"
#include "core/formulas/tidy_number.hpp"
#include "jetflow/error.hpp"
#include "support/json.hpp"

namespace jetflow {
namespace {

double saved_coefficient(const Json& term) {
  const Json& coefficient = term.at("coefficient");
  if (!coefficient.is_string()) return coefficient.get<double>();
  return parse_expression(coefficient.get<std::string>(), {}).constant().value_or(0);
}

const Json& best_terms(const Json& generator) {
  const auto is_simple = [](const Json& term) {
    return term.at("coefficient").get<std::string>().find_first_of(".e") == std::string::npos &&
           simple_fraction(saved_coefficient(term), 1e-12).has_value();
  };
  const bool is_exact = generator.contains("tidy_terms") && std::ranges::all_of(generator["tidy_terms"], is_simple);
  return generator.at(is_exact ? "tidy_terms" : "terms");
}

VectorField saved_field(const Json& generator, const std::vector<std::string>& variables) {
  std::vector<std::vector<Expression>> terms(variables.size());
  for (const Json& term : best_terms(generator)) {
    const auto direction = term.at("direction").get<std::string>();
    const auto variable = std::ranges::find(variables, direction);
    if (variable == variables.end()) {
      throw UserError(
          fmt::format("its variable \"{}\" is not among the data's: {}", direction, fmt::join(variables, ", ")));
    }
    terms[variable - variables.begin()].push_back(saved_coefficient(term) *
                                                  parse_expression(term.at("function").get<std::string>(), variables));
  }
  VectorField field;
  for (const std::vector<Expression>& component : terms) field.push_back(sum(component));
  return field;
}

}  // namespace

SavedResult read_saved_result(const std::string& path, const std::vector<std::string>& variables) {
  const Json result = parse_json(read_json_text(path), path);
  try {
    SavedResult saved{{}, result.value("verdict", "") == "ambiguous"};
    for (const Json& generator : result.at("generators")) saved.generators.push_back(saved_field(generator, variables));
    return saved;
  } catch (const Json::exception&) {
    throw UserError(fmt::format("{}: this is no result as --json writes it, with generators and their terms", path));
  } catch (const UserError& error) {
    throw UserError(fmt::format("{}: {}", path, error.what()));
  }
}

VectorField parse_saved_generator(const std::string& text, const std::vector<std::string>& variables) {
  return saved_field(Json::parse(text), variables);
}

}  // namespace jetflow
