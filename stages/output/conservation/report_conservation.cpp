#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "jetflow/stage.hpp"
#include "output/conservation/law_wording.hpp"
#include "output/formats/wording.hpp"
#include "output/report/math_markup.hpp"
#include "output/report/page_parts.hpp"
#include "support/atomic_file.hpp"
#include "support/svg_plot.hpp"
#include "support/text.hpp"

namespace jetflow::conservation {
namespace {

/// These keep the page's size from growing with the data.
constexpr std::size_t most_drawn_runs = 12;
constexpr std::size_t most_drift_pictures = 12;

std::string sum_in_markup(const ConservationLaw::Sum& sum, const ConservationLaws& answer) {
  return math(sum_markup(tidied(sum), space_of(answer), answer.evidence.constants));
}

std::string law_name(std::size_t position) { return math(fmt::format("<var>C</var><sub>{}</sub>", position + 1)); }

std::string law_row(const std::string& name, const ConservationLaw& law, const ConservationLaws& answer) {
  std::string details;
  for (std::size_t axis = 0; axis < law.fluxes.size(); ++axis) {
    const std::string& variable = answer.evidence.space.independent[axis];
    if (variable != answer.evidence.time)
      details += fmt::format("<br>flux along {}: {}", math(variable_markup(variable)),
                             sum_in_markup(law.fluxes[axis], answer));
  }
  if (!law.loss.empty()) details += "<br>lost at the rate " + sum_in_markup(law.loss, answer);
  if (answer.verdict == Verdict::ambiguous && law.is_certain) details += "<br>certain";
  if (law.is_dependent) details += "<br>a function of the others";
  return element("tr", element("td", name) + element("td", sum_in_markup(law.density, answer) + details) +
                           element("td", markup_text(drift_phrase(law))));
}

/// A number such as 1.000000e+00 is shortened.
std::string run_label(const std::string& run) {
  if (const std::optional<double> number = parse_number(run)) return fmt::format("run {}", *number);
  return run.empty() ? "measured" : "run " + run;
}

std::string drift_figure(const std::string& name, const ConservationLaw& law, const ConservationLaws& answer) {
  if (!law.drift) return {};
  const Drift& drift = *law.drift;
  const double scale = std::max(drift.size, drift.noise);
  const double decade = std::isnormal(scale) ? std::floor(std::log10(scale)) : 0;
  const double unit = std::pow(10, decade);
  std::vector<PlotSeries> series;
  double first = HUGE_VAL;
  double last = -HUGE_VAL;
  for (const auto& [run, times, changes] : drift.curves) {
    if (series.size() == most_drawn_runs) break;
    PlotSeries line{run_label(run), series_colour(series.size())};
    for (std::size_t k = 0; k < times.size(); ++k) {
      line.points.push_back({times[k], changes[k] / unit});
      first = std::min(first, times[k]);
      last = std::max(last, times[k]);
    }
    series.push_back(std::move(line));
  }
  if (first > last) return {};
  for (const double sign : {1, -1}) {
    const double level = sign * drift.noise / unit;
    series.push_back(
        {sign > 0 ? "+ noise" : "− noise", "#666", PlotSeries::Style::dashed, {{first, level}, {last, level}}});
  }
  const std::string cut =
      drift.curves.size() > most_drawn_runs ? fmt::format(" The first {} runs are drawn.", most_drawn_runs) : "";
  return figure(line_plot({answer.evidence.time}, {fmt::format("relative change / {}", brief_number(unit))}, series),
                fmt::format("{} about its mean along each run{}.{}", name,
                            is_of_ode(answer) ? "" : ", with what has flowed out added back", cut));
}

std::string conservation_page(const ConservationLaws& answer, const Notes& notes, const Provenance& provenance) {
  std::string rows;
  std::string figures;
  for (std::size_t k = 0; const ConservationLaw& law : numbered_laws(answer)) {
    rows += law_row(law_name(k), law, answer);
    if (k < most_drift_pictures) figures += drift_figure(law_name(k), law, answer);
    ++k;
  }
  std::string remarks;
  for (const ConservationLaw& law : answer.nearest) {
    rows += law_row("nearest", law, answer);
    figures += drift_figure(sum_in_markup(law.density, answer), law, answer);
    remarks += paragraph("remark", rate_sentence(law, answer));
  }
  for (const std::string& warning : warnings_of(answer, notes)) remarks += paragraph("warning", warning);
  std::string analysis = entry("ansatz", markup_text(answer.ansatz)) + entry("time", markup_text(answer.evidence.time));
  for (const Fact& fact : notes.facts) analysis += entry(fact.name, markup_text(fact_text(fact)));

  const std::string title = "Conservation laws";
  const std::string verdict = verdict_line(answer.verdict, verdict_sentence_of(answer));
  return whole_page(title, element("h1", title) + paragraph("question", question_of(answer)) + verdict +
                               (rows.empty() ? "" : table(rows)) + remarks + paragraph("remark", next_step_of(answer)) +
                               section("The equation", relations(answer.evidence)) + section("The drift", figures) +
                               section("What was analysed", element("dl", analysis)) +
                               section("To reproduce it", recipe(provenance)));
}

class ReportConservation final : public Stage {
  Input<ConservationLaws> laws{this, "laws"};
  Option<std::string> file{this, "file", "The HTML file to write"};

  void check() const override { require_writable(*file); }

  void run(Context& context) const override {
    context.create_file(*file) << conservation_page(context.get(laws), context.notes(), context.provenance());
  }
};

JETFLOW_STAGE(ReportConservation, "report_conservation",
              "Writes conservation laws as one self-contained HTML page, with a plot of each drift.");

}  // namespace
}  // namespace jetflow::conservation
