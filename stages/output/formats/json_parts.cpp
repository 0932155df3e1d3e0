#include "output/formats/json_parts.hpp"

#include <cmath>
#include <cstdint>

#include "output/formats/wording.hpp"

namespace jetflow {

Json term_json(const Term& term) {
  return {{"direction", term.direction}, {"function", term.function}, {"coefficient", term.coefficient}};
}

Json relation_json(const Relation& relation) {
  const auto summand_json = [](const Relation::Summand& term) {
    return Json{{"function", term.function}, {"coefficient", term.coefficient}, {"error", term.error}};
  };
  return {{"text", relation.text},
          {"residual", relation.residual},
          {"competing", relation.competing},
          {"terms", json_list(relation.terms, summand_json)}};
}

Json facts_json(const std::vector<Fact>& facts) {
  constexpr double largest_count = 1e15;
  Json object = Json::object();
  for (const Fact& fact : facts) {
    const double* const number = std::get_if<double>(&fact.value);
    if (!number || !std::isfinite(*number)) {
      object[fact.name] = fact_text(fact);
    } else if (*number == std::round(*number) && std::abs(*number) < largest_count) {
      object[fact.name] = static_cast<std::int64_t>(*number);
    } else {
      object[fact.name] = *number;
    }
  }
  return object;
}

}  // namespace jetflow
