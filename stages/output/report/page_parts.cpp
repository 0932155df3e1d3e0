#include "output/report/page_parts.hpp"

#include <fmt/core.h>

#include <optional>

#include "output/formats/wording.hpp"
#include "output/report/graph_picture.hpp"
#include "output/report/math_markup.hpp"
#include "output/report/style.hpp"
#include "support/digest.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"
#include "support/version.hpp"

namespace jetflow {

std::string element(std::string_view tag, std::string_view markup) {
  return fmt::format("<{0}>{1}</{0}>\n", tag, markup);
}

std::string paragraph(std::string_view style, std::string_view text) {
  return text.empty() ? "" : fmt::format("<p class=\"{}\">{}</p>\n", style, markup_text(text));
}

std::string verdict_line(Verdict verdict, std::string_view text) {
  return fmt::format("<p class=\"verdict\"><strong class=\"{0}\">{0}</strong> {1}</p>\n", verdict_name(verdict),
                     markup_text(text));
}

std::string section(std::string_view title, const std::string& markup) {
  return markup.empty() ? "" : element("section", element("h2", title) + markup);
}

std::string figure(const std::string& picture, std::string_view caption) {
  return picture.empty() ? "" : element("figure", picture + element("figcaption", caption));
}

std::string table(const std::string& rows) {
  return fmt::format("<div class=\"scroll\"><table>\n{}</table></div>\n", rows);
}

std::string entry(std::string_view name, std::string_view markup) {
  return element("dt", markup_text(name)) + element("dd", markup);
}

std::string math(const std::string& markup) { return fmt::format(R"(<span class="math">{}</span>)", markup); }

std::string relations(const Evidence& evidence) {
  std::string rows;
  for (const Relation& relation : evidence.relations) {
    const bool is_fitted = evidence.question == Question::fitted_equation;
    rows += element(
        "tr", fmt::format(R"(<td class="math">{}</td><td>{}</td><td>{}</td>)", relation_markup(relation, evidence),
                          is_fitted ? "residual " + brief_number(relation.residual) : "given",
                          relation.competing ? "also holds" : ""));
  }
  return rows.empty() ? "" : table(rows);
}

std::string recipe(const Provenance& provenance) {
  std::string entries =
      provenance.command.empty() ? "" : entry("command", element("code", markup_text(provenance.command)));
  entries += entry("version", fmt::format("jetflow {}", version()));
  for (const std::string& file : provenance.input_files) {
    const std::optional<std::string> checksum = file == "-" ? std::nullopt : file_digest(file);
    entries += entry("SHA-256", element("code", markup_text(checksum.value_or("(read from a stream)") + "  " + file)));
  }
  return element("dl", entries) + figure(graph_picture(provenance), "The pipeline " + markup_text(provenance.pipeline));
}

std::string whole_page(const std::string& title, const std::string& body) {
  return valid_utf8(fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<style>{}</style>
<main>
{}</main>
</html>
)",
                                title, report_style, body));
}

}  // namespace jetflow
