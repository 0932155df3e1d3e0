#include "uses/reduction/saved_algebra.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/formulas/parse.hpp"
#include "core/formulas/tidy_number.hpp"
#include "core/payloads/checks.hpp"
#include "equation/typed/equation_text.hpp"
#include "jetflow/error.hpp"
#include "support/json.hpp"

namespace jetflow::reduction {
namespace {

Evidence saved_evidence(const Json& result) {
  using Texts = std::vector<std::string>;
  Evidence evidence{
      .question = result.at("question") == "fitted equation" ? Question::fitted_equation : Question::known_equation,
      .space = {result.at("independent").get<Texts>(), result.at("dependent").get<Texts>(), result.at("order")},
      .time = result.value("time", ""),
      .constants = result.value("constants", Texts{})};
  check_space(evidence.space);
  require_jet_limits(evidence.space);
  for (const Json& saved : result.at("relations")) {
    if (saved.value("competing", false)) continue;
    Relation& relation = evidence.relations.emplace_back(Relation{saved.at("text"), {}, saved.at("residual")});
    for (const Json& term : saved.at("terms"))
      relation.terms.push_back({term.at("function"), term.at("coefficient"), term.at("error")});
  }
  return evidence;
}

/// The number that was shown, unless that was cut off before the digits that are known.
double shown_coefficient(const Json& term) {
  const double shown = parse_expression(term.at("coefficient").get<std::string>(), {}).constant().value_or(0);
  const double value = term.value("value", shown);
  return std::abs(shown - value) <= tolerated_errors * term.value("error", 0.0) ? shown : value;
}

}  // namespace

Symmetries read_saved_algebra(const std::string& path) {
  const Json result = parse_json(read_json_text(path), path);
  try {
    Symmetries saved{saved_evidence(result)};
    saved.verdict = result.at("verdict") == "ambiguous" ? Verdict::ambiguous : Verdict::clear;
    for (const Json& one : result.at("generators")) {
      Generator& generator = saved.generators.emplace_back(Generator{one.at("text"), one.at("error")});
      for (const Json& term : one.at("tidy_terms"))
        generator.terms.push_back({term.at("direction"), term.at("function"), shown_coefficient(term)});
    }
    return saved;
  } catch (const Json::exception&) {
    throw UserError(fmt::format("{}: this is no result as --json writes it, with relations and generators", path));
  } catch (const UserError& error) {
    throw UserError(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace jetflow::reduction
