#include "output/formats/algebra_format.hpp"

#include <fmt/format.h>

#include "jetflow/whole_algebra.hpp"

namespace jetflow {
namespace {

Json dimension_json(const Dimension& dimension) {
  if (dimension.kind == Dimension::Kind::finite) return dimension.count;
  return dimension.kind == Dimension::Kind::infinite ? Json("infinite") : Json();
}

std::string coverage_sentence(const WholeAlgebra& whole, std::size_t shown) {
  const auto [kind, count] = whole.dimension;
  if (kind == Dimension::Kind::unknown) return "The dimension of the whole algebra is not known.";
  const bool is_finite = kind == Dimension::Kind::finite;
  if (is_finite && count == 0) return "The equation has no point symmetry, whatever the ansatz.";
  const std::string size =
      is_finite ? fmt::format("The whole algebra has dimension {}", count) : "The whole algebra is infinite";
  if (whole.is_spanned) return size + (is_finite ? "; all of it is shown." : "; what is shown spans it.");
  const std::string_view rest = whole.was_sought ? "The rest was not found in closed form." : "--all seeks the rest.";
  const std::string families =
      whole.families.empty() ? "" : fmt::format(", and {} of its families", whole.families.size());
  if (is_finite && std::cmp_greater_equal(shown, count)) return size + ".";
  return fmt::format("{}; {} of its generators {} shown{}. {}", size, shown, shown == 1 ? "is" : "are", families, rest);
}

}  // namespace

std::string algebra_sentence(const Symmetries& symmetries) {
  if (!symmetries.whole) return {};
  const WholeAlgebra& whole = *symmetries.whole;
  return coverage_sentence(whole, symmetries.generators.size()) + (whole.caveat.empty() ? "" : ' ' + whole.caveat);
}

std::vector<std::string> family_phrases(const Symmetries& symmetries) {
  std::vector<std::string> phrases;
  if (!symmetries.whole) return phrases;
  for (const Family& family : symmetries.whole->families) phrases.push_back(family.text + ", " + family.condition);
  return phrases;
}

std::string special_sentence(const Symmetries& symmetries) {
  if (!symmetries.whole || symmetries.whole->special_cases.empty()) return {};
  std::vector<std::string> cases;
  for (const auto& [constant, value, dimension] : symmetries.whole->special_cases) {
    const bool is_finite = dimension.kind == Dimension::Kind::finite;
    cases.push_back(fmt::format("{} = {} ({})", constant, value,
                                is_finite ? fmt::format("dimension {}", dimension.count) : "infinite"));
  }
  return fmt::format("The algebra grows at {}.", fmt::join(cases, ", and at "));
}

std::vector<std::string> algebra_sentences(const Symmetries& symmetries) {
  std::vector<std::string> sentences{algebra_sentence(symmetries)};
  for (const std::string& phrase : family_phrases(symmetries)) sentences.push_back("A family: " + phrase + '.');
  sentences.push_back(special_sentence(symmetries));
  std::erase(sentences, "");
  return sentences;
}

void add_algebra(Json& result, const Symmetries& symmetries) {
  if (!symmetries.evidence.constants.empty()) result["constants"] = symmetries.evidence.constants;
  if (!symmetries.whole) return;
  const WholeAlgebra& whole = *symmetries.whole;
  Json families = Json::array();
  for (const Family& family : whole.families) {
    Json terms = Json::array();
    for (const Term& term : family.terms) {
      terms.push_back({{"direction", term.direction}, {"function", term.function}, {"coefficient", term.coefficient}});
    }
    families.push_back({{"text", family.text}, {"condition", family.condition}, {"terms", terms}});
  }
  Json special = Json::array();
  for (const auto& [constant, value, dimension] : whole.special_cases) {
    special.push_back({{"constant", constant}, {"value", value}, {"dimension", dimension_json(dimension)}});
  }
  result["algebra"] = {{"dimension", dimension_json(whole.dimension)},
                       {"shown", symmetries.generators.size()},
                       {"complete", whole.is_spanned},
                       {"families", families},
                       {"special_values", special},
                       {"text", algebra_sentence(symmetries)}};
}

std::string python_algebra(const Symmetries& symmetries) {
  if (!symmetries.whole) return {};
  const auto [kind, count] = symmetries.whole->dimension;
  const std::string_view unbounded = kind == Dimension::Kind::infinite ? "sp.oo" : "None";
  return fmt::format("\n# Of the whole algebra.\ndimension = {}\nfamilies = {}\n",
                     kind == Dimension::Kind::finite ? std::to_string(count) : std::string(unbounded),
                     Json(family_phrases(symmetries)).dump(-1, ' ', false, Json::error_handler_t::replace));
}

}  // namespace jetflow
