#include "output/formats/algebra_format.hpp"

#include <fmt/format.h>

#include "jetflow/whole_algebra.hpp"

namespace jetflow {
namespace {

Json dimension_json(const Dimension& dimension) {
  if (dimension.kind == Dimension::Kind::finite) return dimension.count;
  return dimension.kind == Dimension::Kind::infinite ? Json("infinite") : Json();
}

std::string coverage_sentence(const Symmetries& symmetries) {
  const WholeAlgebra& whole = *symmetries.whole;
  const auto [kind, count] = whole.dimension;
  const bool is_fitted = symmetries.evidence.question == Question::fitted_equation;
  const std::string_view subject = is_fitted ? "whole algebra of this law" : "whole algebra";
  if (kind == Dimension::Kind::unknown) return fmt::format("The dimension of the {} is not known.", subject);
  const bool is_finite = kind == Dimension::Kind::finite;
  const std::string size =
      fmt::format("The {} {}", subject, is_finite ? fmt::format("has dimension {}", count) : "is infinite");
  if (is_finite && count == 0) return size + ": there is no point symmetry, whatever the ansatz.";
  if (whole.is_spanned) return size + (is_finite ? "; all of it is shown." : "; what is shown spans it.");
  const auto shown = std::ssize(symmetries.generators);
  if ((is_finite && shown >= count) || symmetries.evidence.space.order == 0) return size + '.';
  return fmt::format("{}; {} of its generators {} shown{}. {}", size, shown, shown == 1 ? "is" : "are",
                     whole.families.empty() ? "" : fmt::format(", and {} of its families", whole.families.size()),
                     whole.was_sought ? "The rest was not found." : "--all seeks the rest.");
}

}  // namespace

std::string algebra_sentence(const Symmetries& symmetries) {
  if (!symmetries.whole) return {};
  const WholeAlgebra& whole = *symmetries.whole;
  return coverage_sentence(symmetries) + (whole.caveat.empty() ? "" : ' ' + whole.caveat);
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
