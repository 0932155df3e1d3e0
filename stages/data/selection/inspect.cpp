#include <algorithm>

#include "data/formats/names.hpp"
#include "data/selection/cloud.hpp"
#include "data/selection/file_stage.hpp"
#include "data/selection/suggestion.hpp"
#include "support/json.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

Json variable_summary(const Variable& variable) {
  Json summary{{"name", variable.name}, {"type", variable.type}, {"shape", variable.shape}};
  if (!variable.axes.empty()) summary["axes"] = variable.axes;
  if (variable.kind == Variable::Kind::other) return summary;
  try {
    const Values values = variable.load();
    const Extent extent = extent_of(values.real);
    if (!values.units.empty()) summary["units"] = values.units;
    summary["missing"] = values.real.size() - extent.count;
    if (extent.count == 0) return summary;
    summary["minimum"] = extent.lowest;
    summary["maximum"] = extent.highest;
    summary["mean"] = extent.sum / static_cast<double>(extent.count);
  } catch (const UserError& error) {
    summary["problem"] = error.what();
  }
  return summary;
}

/// Tries the suggestion out, so that only a command that reads the file is shown.
Json trial_of(const std::string& path, const Dataset& dataset, const Reading& reading, const std::string& given_flags) {
  const Suggestion suggestion = suggest_request(dataset);
  if (suggestion.request.independent.empty()) return {{"note", "Found no variables that could depend on others."}};
  try {
    const PointCloud cloud = cloud_of(path, dataset, suggestion.request, reading);
    const std::string file = shell_word(path.size() > 1 && path.starts_with('-') ? "./" + path : path);
    Json trial{{"command", fmt::format("jetflow discover {}{} {}", file, given_flags, suggestion.flags())},
               {"points", cloud.samples},
               {"solutions", std::max<std::size_t>(1, cloud.run_names.size())}};
    if (!suggestion.caution.empty()) trial["note"] = suggestion.caution;
    return trial;
  } catch (const UserError& error) {
    return {{"note", fmt::format("With {}: {}", suggestion.flags(), error.what())}};
  }
}

Names variable_cells(const Json& summary) {
  std::string values = summary.value("problem", "");
  if (summary.contains("minimum")) {
    values = fmt::format("{:.6g} to {:.6g}", summary["minimum"].get<double>(), summary["maximum"].get<double>());
  }
  if (summary.contains("units")) values += ' ' + summary["units"].get<std::string>();
  if (const Count missing = summary.value("missing", Count{0}); missing > 0) {
    values += fmt::format("{}{} missing", values.empty() ? "" : ", ", missing);
  }
  std::string shape = shape_text(summary["shape"].get<Shape>());
  if (summary.contains("axes")) shape += " (" + joined(summary["axes"].get<Names>(), ", ") + ")";
  return {summary["name"].get<std::string>(), summary["type"].get<std::string>(), shape, values};
}

std::string aligned_rows(const std::vector<Names>& rows) {
  constexpr std::size_t widest = 40;
  std::vector<std::size_t> widths(rows.front().size());
  for (const Names& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const auto characters = std::ranges::count_if(row[i], [](char byte) { return (byte & 0xC0) != 0x80; });
      widths[i] = std::clamp<std::size_t>(characters, widths[i], widest);
    }
  }
  std::string text;
  for (const Names& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("{:<{}}  ", valid_utf8(row[i]), widths[i]);
    text += fmt::format("  {}\n", trimmed(line));
  }
  return text;
}

std::string listing_of(const Json& file) {
  const auto text_at = [&](const char* key) { return file[key].get<std::string>(); };
  std::vector<Names> rows{{"name", "type", "shape", "values"}};
  for (const Json& summary : file["variables"]) rows.push_back(variable_cells(summary));
  std::string text = fmt::format("{}: {}\n\n{}\n", text_at("file"), text_at("format"), aligned_rows(rows));
  for (const Json& warning : file["warnings"]) text += fmt::format("Warning: {}\n", warning.get<std::string>());
  if (file.contains("command")) {
    text += fmt::format("This reads {} of {}:\n  {}\n", counted(file["points"].get<Count>(), "point"),
                        counted(file["solutions"].get<Count>(), "solution"), text_at("command"));
  }
  if (file.contains("note")) text += text_at("note") + '\n';
  return terminal_text(text);
}

class Inspect final : public FileStage {
  Option<bool> json{this, "json", "Print JSON: an object for one file, and a list for several", false};

  Json summary_of(const std::string& path, Context& context) const {
    Names warnings;
    Reading reading = reading_for(context);
    reading.warn = [&](const std::string& text) { warnings.push_back(text); };
    const Dataset dataset = within(file_title(path), [&] { return open_dataset(file_bytes(path, reading), reading); });
    Json file{{"file", file_title(path)}, {"format", dataset.format}, {"variables", Json::array()}};
    for (const Variable& variable : dataset.variables) file["variables"].push_back(variable_summary(variable));
    file.update(trial_of(path, dataset, reading, given_flags()));
    file["warnings"] = warnings;
    return file;
  }

  void run(Context& context) const override {
    Json files = Json::array();
    for (const std::string& path : data->paths) files.push_back(summary_of(path, context));
    if (*json) {
      context.print(json_text(files.size() == 1 ? files.front() : files));
      return;
    }
    Names listings;
    for (const Json& file : files) listings.push_back(listing_of(file));
    context.print(joined(listings, "\n"));
  }
};

JETFLOW_STAGE(Inspect, "inspect", "Lists what is in data files, and suggests a command that reads each.");

}  // namespace
}  // namespace jetflow::input
