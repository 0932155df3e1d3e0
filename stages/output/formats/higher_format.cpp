#include "output/formats/higher_format.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formulas/result_formulas.hpp"
#include "output/formats/json_parts.hpp"
#include "output/formats/latex_markup.hpp"
#include "output/formats/python_source.hpp"
#include "output/formats/text_layout.hpp"

namespace jetflow {
namespace {

using CharacteristicKind = Characteristic::Kind;

/// Of each kind, in the text for a terminal.
constexpr int most_listed_characteristics = 24;

std::string count_sentence(const HigherSymmetries& higher) {
  std::vector<std::string> counts;
  for (const auto kind : {CharacteristicKind::point, CharacteristicKind::contact, CharacteristicKind::lie_baecklund}) {
    if (const auto count = std::ranges::count(higher.characteristics, kind, &Characteristic::kind); count > 0)
      counts.push_back(fmt::format("{} {}", count, kind_name(kind)));
  }
  const auto total = higher.characteristics.size();
  if (total == 0) return higher.is_complete ? fmt::format("None up to order {}.", higher.order) : "Not known.";
  if (higher.is_complete && higher.characteristics.back().kind == CharacteristicKind::point) {
    return fmt::format("Nothing beyond {} point symmetr{} up to order {}.", total, total == 1 ? "y" : "ies",
                       higher.order);
  }
  return fmt::format("{} symmetr{} up to order {}: {}.", total, total == 1 ? "y" : "ies", higher.order,
                     fmt::join(counts, ", "));
}

/// Each component of a characteristic. `names` are those of `space_with_characteristics`.
std::vector<std::string> typeset_components(const Characteristic& characteristic, const Symmetries& symmetries,
                                            const std::vector<std::string>& names, Notation notation) {
  std::vector<std::string> components;
  components.reserve(characteristic.components.size());
  for (const Relation& component : characteristic.components) {
    components.push_back(typeset_relation(component, space_with_characteristics(symmetries), names, notation,
                                          symmetries.evidence.constants));
  }
  return components;
}

}  // namespace

const HigherSymmetries* higher_of(const Symmetries& symmetries) {
  if (!symmetries.whole) return nullptr;
  const std::optional<HigherSymmetries>& higher = symmetries.whole->higher;
  return higher ? &*higher : nullptr;
}

JetSpace space_with_characteristics(const Symmetries& symmetries) {
  const JetSpace& space = symmetries.evidence.space;
  const HigherSymmetries* const higher = higher_of(symmetries);
  return higher ? space.with_order(std::max({space.order, higher->order, 1})) : space;
}

std::string_view kind_name(Characteristic::Kind kind) {
  if (kind == CharacteristicKind::point) return "point";
  return kind == CharacteristicKind::contact ? "contact" : "Lie–Bäcklund";
}

std::string higher_sentences(const Symmetries& symmetries) {
  const HigherSymmetries* const higher = higher_of(symmetries);
  if (!higher) return {};
  std::string text = count_sentence(*higher);
  if (!higher->factors.empty()) {
    text += fmt::format(" They were sought among polynomials of degree {} in {}", higher->degree,
                        fmt::join(higher->factors, ", "));
    if (higher->autonomous_degree > higher->degree) {
      text += fmt::format(", and of degree {} without {}", higher->autonomous_degree,
                          fmt::join(symmetries.evidence.space.independent, ", "));
    }
    text += "; --characteristic-degree sets that.";
  }
  if (symmetries.evidence.question == Question::fitted_equation && !higher->factors.empty()) {
    text += symmetries.verdict == Verdict::ambiguous ? " They are those of the best law, which may be wrong."
                                                     : " They are those of the law with the digits shown.";
  }
  return higher->caveat.empty() ? text : text + ' ' + higher->caveat;
}

std::string higher_lines(const Symmetries& symmetries) {
  const HigherSymmetries* const higher = higher_of(symmetries);
  if (!higher) return {};
  const std::vector<Characteristic>& all = higher->characteristics;
  const std::vector<std::string> names = space_with_characteristics(symmetries).names();
  std::string text = labelled_prose("Higher", higher_sentences(symmetries)) + '\n';
  for (auto one = all.begin(); one != all.end(); ++one) {
    const auto place = one - std::ranges::find(all, one->kind, &Characteristic::kind);
    if (place == most_listed_characteristics) text += "  … (--json has them all)\n";
    if (place >= most_listed_characteristics) continue;
    const std::vector<std::string> components = typeset_components(*one, symmetries, names, Notation::display);
    const std::string list = fmt::to_string(fmt::join(components, ", "));
    text += fmt::format("  {:<13} Q{:<{}} = {}\n", kind_name(one->kind), one - all.begin() + 1,
                        fmt::formatted_size("{}", all.size()), components.size() > 1 ? "(" + list + ")" : list);
  }
  return all.empty() ? text : text + '\n';
}

void add_higher(Json& result, const Symmetries& symmetries) {
  const HigherSymmetries* const higher = higher_of(symmetries);
  if (!higher) return;
  const JetSpace space = space_with_characteristics(symmetries);
  result["characteristics"] = json_list(higher->characteristics, [&](const Characteristic& one) {
    Json object = Json::object();
    for (std::size_t a = 0; a < one.components.size(); ++a)
      object[space.dependent[a]] = sympifiable_sum(one.components[a], space, symmetries.evidence.constants);
    return object;
  });
  result["higher"] = {
      {"order", higher->order},
      {"degree", higher->degree},
      {"autonomous_degree", higher->autonomous_degree},
      {"kinds", json_list(higher->characteristics, [](const Characteristic& one) { return kind_name(one.kind); })},
      {"complete", higher->is_complete},
      {"text", higher_sentences(symmetries)}};
}

std::string latex_higher(const Symmetries& symmetries) {
  const HigherSymmetries* const higher = higher_of(symmetries);
  if (!higher) return {};
  const std::vector<std::string> names = latex_names(space_with_characteristics(symmetries));
  std::vector<std::string> lines;
  for (const Characteristic& one : higher->characteristics) {
    const std::vector<std::string> components = typeset_components(one, symmetries, names, Notation::latex);
    const std::string list = fmt::to_string(fmt::join(components, R"(,\; )"));
    lines.push_back(fmt::format(R"(Q_{{{}}} &= {} && \text{{{}}})", lines.size() + 1,
                                components.size() > 1 ? R"(\left()" + list + R"(\right))" : list,
                                latex_text(kind_name(one.kind))));
  }
  return fmt::format("\nCharacteristics: {}\n{}", latex_text(higher_sentences(symmetries)), aligned(lines));
}

std::string python_higher(const Symmetries& symmetries, const std::vector<std::string>& names) {
  const HigherSymmetries* const higher = higher_of(symmetries);
  if (!higher) return {};
  const std::size_t first = symmetries.evidence.space.independent.size();
  std::vector<std::string> items;
  std::vector<std::string> kinds;
  for (const Characteristic& one : higher->characteristics) {
    std::vector<std::string> entries = typeset_components(one, symmetries, names, Notation::sympy);
    for (std::size_t a = 0; a < entries.size(); ++a)
      entries[a] = fmt::format("{}: sp.S({})", names[first + a], entries[a]);
    items.push_back(fmt::format("{{{}}}", fmt::join(entries, ", ")));
    kinds.emplace_back(kind_name(one.kind));
  }
  return "\n# Each characteristic maps a dependent variable to its component.\n" +
         python_list("characteristics", items) + python_texts("kinds", kinds);
}

}  // namespace jetflow
