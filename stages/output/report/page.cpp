#include "output/report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "output/formats/algebra_format.hpp"
#include "output/formats/collapse_format.hpp"
#include "output/formats/higher_format.hpp"
#include "output/formats/wording.hpp"
#include "output/report/collapse_picture.hpp"
#include "output/report/flow_picture.hpp"
#include "output/report/invariance_map.hpp"
#include "output/report/math_markup.hpp"
#include "output/report/page_parts.hpp"
#include "support/svg_plot.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

constexpr std::size_t most_flow_pictures = 8;
constexpr std::size_t largest_bracket_table = 24;

std::string title_of(const Provenance& provenance) {
  const std::vector<std::string>& files = provenance.input_files;
  if (files.empty() || files.front() == "-") return "Symmetries";
  const std::string more = files.size() > 1 ? " and " + counted(std::ssize(files) - 1, "more file") : "";
  return markup_text("Symmetries of " + std::filesystem::path(files.front()).filename().string() + more);
}

std::string formulas_markup(const std::vector<std::string>& formulas, const Ansatz& ansatz) {
  std::string markup;
  for (const std::string& formula : formulas)
    markup += (markup.empty() ? "" : ", ") + math(formula_markup(formula, ansatz.variables));
  return markup;
}

/// What goes with the generators: their measured coefficients and their invariants, or the nearest fields.
std::string findings(const Symmetries& symmetries) {
  const Ansatz& ansatz = symmetries.ansatz;
  std::string entries;
  for (std::size_t k = 0; k < symmetries.generators.size(); ++k) {
    const Generator& generator = symmetries.generators[k];
    if (measured_terms(generator).empty()) continue;
    entries += entry("measured",
                     math(generator_name_markup(k) + " = " + generator_markup(generator, ansatz, Digits::measured)));
  }
  if (symmetries.generators.size() > 1 && !symmetries.invariants.empty())
    entries += entry("invariants of all", formulas_markup(symmetries.invariants, ansatz));
  for (const Generator& field : symmetries.nearest) {
    entries += entry("nearest", math(generator_markup(field, ansatz)) + ", with the departure " +
                                    brief_number(field.departure.value_or(0)));
  }
  return (entries.empty() ? "" : element("dl", entries)) + paragraph("aside", resolution_sentence(symmetries.evidence));
}

std::string answer(const Symmetries& symmetries, const Notes& notes) {
  std::string markup = paragraph("question", question_sentence(symmetries.evidence.question));
  markup += verdict_line(symmetries.verdict, verdict_sentence(symmetries));
  std::string rows;
  for (std::size_t k = 0; k < symmetries.generators.size(); ++k) {
    const Generator& generator = symmetries.generators[k];
    rows += element(
        "tr", fmt::format(R"(<td class="math generator">{} = {}</td><td>{}</td><td>{}</td><td>{}</td>)",
                          generator_name_markup(k), generator_markup(generator, symmetries.ansatz),
                          brief_number(generator.error), markup_text(generator_phrase(generator, symmetries.verdict)),
                          formulas_markup(generator.invariants, symmetries.ansatz)));
  }
  if (!rows.empty()) {
    markup += table("<tr><th>generator</th><th>error</th><th>kind</th><th>invariants</th></tr>\n" + rows);
    markup += paragraph("aside", "The error estimates the sine of the angle to the true space of generators.");
  }
  for (const std::string& sentence : algebra_sentences(symmetries)) markup += paragraph("remark", sentence);
  markup += findings(symmetries);
  for (const std::string& warning : notes.warnings) markup += paragraph("warning", warning);
  for (const std::string& remark : symmetries.remarks) markup += paragraph("remark", remark);
  return markup + paragraph("remark", next_step(symmetries));
}

std::string characteristics(const Symmetries& symmetries) {
  const HigherSymmetries* const higher = higher_of(symmetries);
  if (!higher) return {};
  std::string rows;
  for (std::size_t k = 0; const Characteristic& one : higher->characteristics) {
    std::string list;
    for (const Relation& component : one.components) {
      list += (list.empty() ? "" : ", ") +
              sum_markup(component, space_with_characteristics(symmetries), symmetries.evidence.constants);
    }
    rows += element("tr", fmt::format(R"(<td class="math"><var>Q</var><sub>{}</sub> = {}</td><td>{}</td>)", ++k,
                                      one.components.size() > 1 ? "(" + list + ")" : list, kind_name(one.kind)));
  }
  return paragraph("remark", higher_sentences(symmetries)) +
         (rows.empty() ? "" : table("<tr><th>characteristic</th><th>kind</th></tr>\n" + rows));
}

std::string collapse(const Symmetries& symmetries, const PointCloud* cloud) {
  if (!symmetries.collapse) return {};
  const Collapse& form = *symmetries.collapse;
  std::string markup;
  for (const std::string& statement : collapse_markup(symmetries))
    markup += fmt::format("<p class=\"math generator\">{}</p>\n", statement);
  markup += paragraph("aside", fmt::format("{}: {}. {}", form_label(symmetries), form.kind, fit_sentences(form)));
  markup += paragraph("warning", range_sentence(form));
  if (!cloud || cloud->space.names() != symmetries.ansatz.variables) return markup;
  const CollapsePictures pictures = collapse_pictures(symmetries, *cloud);
  return markup + figure(pictures.before, "As measured, with bars of one standard error.") +
         figure(pictures.after, form.range.empty() ? "Rescaled." : "Rescaled. Open circles lie beyond the range.");
}

std::string flows(const Symmetries& symmetries, const PointCloud* cloud) {
  if (!cloud || cloud->size() == 0 || cloud->space.with_order(0).names() != symmetries.ansatz.variables) return {};
  // The pictures of a collapse show the flow better than arrows would.
  if (symmetries.collapse && symmetries.singular_values.empty()) return {};
  if (!symmetries.evidence.constants.empty()) return {};
  DataSample sample = sample_for_pictures(cloud->points, symmetries.evidence.space);
  sample.is_coloured = symmetries.evidence.question != Question::known_equation;
  if (symmetries.generators.empty()) return figure(flow_picture(sample, {}), "The data.");
  std::string figures;
  for (std::size_t k = 0; k < std::min(most_flow_pictures, symmetries.generators.size()); ++k) {
    const Generator& generator = symmetries.generators[k];
    figures += figure(flow_picture(sample, shown_field(generator, symmetries.ansatz)),
                      fmt::format(R"(The flow of <span class="math">{} = {}</span>)", generator_name_markup(k),
                                  generator_markup(generator, symmetries.ansatz)));
  }
  if (symmetries.generators.size() <= most_flow_pictures) return figures;
  return figures + paragraph("aside", fmt::format("The first {} generators are drawn.", most_flow_pictures));
}

std::string spectrum(const Symmetries& symmetries) {
  constexpr std::size_t most_beside_generators = 60;
  const std::vector<double>& values = symmetries.singular_values;
  if (values.empty()) return {};
  const std::size_t gap = values.size() - std::min(values.size(), symmetries.generators.size());
  PlotSeries others{"other fields", series_colour(0), PlotSeries::Style::dots};
  PlotSeries found{"generators", series_colour(1), PlotSeries::Style::dots};
  PlotSeries floor{"error floor", "#666", PlotSeries::Style::dashed};
  for (std::size_t k = gap - std::min(gap, most_beside_generators); k < values.size(); ++k) {
    const auto number = static_cast<double>(k + 1);
    (k < gap ? others : found).points.push_back({number, values[k]});
    if (k < symmetries.error_floor.size()) floor.points.push_back({number, symmetries.error_floor[k]});
  }
  return figure(
      line_plot({"number"}, {"singular value", /*is_logarithmic=*/true}, {others, found, floor}),
      floor.points.empty()
          ? "How far each field is from a symmetry. This method has no error floor: the gap sets the count."
          : "How far each field is from a symmetry. A generator lies at the floor that error alone explains.");
}

std::string invariance(const Symmetries& symmetries, const Normals* normals) {
  if (!symmetries.evidence.constants.empty()) return {};
  if (!normals || normals->size == 0 || symmetries.singular_values.empty()) return {};
  std::string caption = symmetries.generators.empty()
                            ? "Where even the best field fails to be tangent, relative to a typical field."
                            : "Where the generators fail to be tangent, at worst, relative to a typical field.";
  if (symmetries.evidence.question == Question::fitted_equation) {
    caption += " The points lie on the fitted equation, whose residual says how well it holds on the data.";
  }
  return figure(invariance_map(symmetries, *normals), caption);
}

std::string brackets(const Symmetries& symmetries) {
  if (symmetries.brackets.empty()) return {};
  const std::size_t count = std::min<std::size_t>(symmetries.brackets.back().right + 1, largest_bracket_table);
  std::vector<std::vector<std::string>> cells(count, std::vector<std::string>(count));
  for (const Bracket& bracket : symmetries.brackets) {
    if (std::cmp_less(bracket.right, count)) cells[bracket.left][bracket.right] = bracket_markup(bracket);
  }
  std::string head = "<th>[row, column]</th>";
  std::string rows;
  for (std::size_t left = 0; left + 1 < count; ++left) {
    head += fmt::format(R"(<th class="math">{}</th>)", generator_name_markup(left + 1));
    std::string row = fmt::format(R"(<th class="math">{}</th>)", generator_name_markup(left));
    for (std::size_t right = 1; right < count; ++right)
      row += fmt::format(R"(<td class="math">{}</td>)", cells[left][right]);
    rows += element("tr", row);
  }
  return table(element("tr", head) + rows) + paragraph("aside", closure_sentence(symmetries.brackets));
}

std::string analysis(const Symmetries& symmetries, const Notes& notes) {
  std::string entries = entry("points", std::to_string(symmetries.evidence.samples)) +
                        entry("order", std::to_string(symmetries.evidence.space.order)) +
                        entry("ansatz", markup_text(ansatz_phrase(symmetries)));
  for (const Fact& fact : notes.facts) {
    if (fact.name != "order") entries += entry(fact.name, markup_text(fact_text(fact)));
  }
  return element("dl", entries);
}

}  // namespace

std::string report_page(const ReportSubject& subject) {
  const Symmetries& symmetries = *subject.symmetries;
  const std::string title = title_of(subject.provenance);
  const std::string body =
      element("h1", title) + answer(symmetries, subject.notes) +
      section("The equation", relations(symmetries.evidence)) +
      section("Higher symmetries", characteristics(symmetries)) +
      section("The collapse", collapse(symmetries, subject.cloud)) +
      section("The data and the flows", flows(symmetries, subject.cloud)) +
      section("How far to trust it", spectrum(symmetries) + invariance(symmetries, subject.normals)) +
      section("Lie brackets", brackets(symmetries)) +
      section("What was analysed", analysis(symmetries, subject.notes)) +
      section("To reproduce it", recipe(subject.provenance));
  return whole_page(title, body);
}

}  // namespace jetflow
