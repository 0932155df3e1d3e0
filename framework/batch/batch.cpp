#include "batch/batch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>
#include <utility>

#include "batch/file_patterns.hpp"
#include "pipeline/lookup.hpp"
#include "pipeline/plan.hpp"
#include "pipeline/scope.hpp"
#include "support/digest.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_runs = 10'000'000;

Names items_of(const Setting& setting) {
  if (const auto* list = std::get_if<Names>(&setting)) return *list;
  return is_set(setting) ? Names{setting_text(setting)} : Names{};
}

/// The first file's name, made safe, and a digest that tells the run from all others.
std::string run_id(const BatchRun& run, const std::set<std::string>& file_settings) {
  constexpr std::size_t longest_stem = 40;
  std::string stem;
  std::map<std::string, std::string> sorted;
  for (const auto& [name, value] : run.parameters.items()) {
    sorted[name] = label_text(value);
    if (stem.empty() && file_settings.contains(name) && value.is_string()) stem = fs::path(label_text(value)).stem();
  }
  std::erase_if(stem, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; });
  std::string identity = run.pipeline;
  for (const auto& [name, value] : sorted) identity += fmt::format("\n{}={}:{}", name, value.size(), value);
  return (stem.empty() ? "run" : stem.substr(0, longest_stem)) + '-' + digest(identity).substr(0, 16);
}

void check_values(const Json& settings, const std::string& place, Problems& problems) {
  for (const auto& [name, value] : settings.items()) {
    try {
      setting_from_json(value);
    } catch (const UserError& error) {
      problems.add(fmt::format("{}: \"{}\": {}", place, name, error.what()));
    }
  }
}

}  // namespace

std::string label_text(const Json& label) {
  return label.is_string() ? label.get<std::string>() : label.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Batch::Batch(const std::string& name_or_file, const Settings& overrides, const Registry& registry)
    : file_(locate_json(name_or_file, "", "batches", "batch")) {
  Problems problems;
  read(parse_json(read_json_text(file_), file_), overrides, problems);
  problems.raise();
  inspect_pipelines(registry);
  expand_patterns(fixed_, problems);
  for (Axis& axis : axes_) expand_patterns(axis, problems);
  problems.raise();
  for (const Axis& axis : axes_) {
    size_ *= axis.steps.size();
    if (size_ > most_runs) throw UserError(fmt::format("{}: over the limit of {} runs", file_, most_runs));
  }
  check_output_names();
}

void Batch::read(const Json& json, const Settings& overrides, Problems& problems) {
  const JsonObject top(json, file_, {"description", "pipeline", "set", "vary", "study"}, problems);
  fixed_ = top.object("set");
  if (top.has("pipeline")) fixed_["pipeline"] = top.required_text("pipeline");
  check_values(fixed_, file_ + ": \"set\"", problems);
  for (const auto& [name, value] : top.object("vary").items()) {
    const std::string place = fmt::format(R"({}: "vary": "{}")", file_, name);
    if (fixed_.contains(name)) problems.add(place + ": it is both set and varied");
    Axis axis = read_axis(name, value, place, problems);
    for (const Axis::Step& step : axis.steps) check_values(step.settings, place, problems);
    axes_.push_back(std::move(axis));
  }
  for (const auto& [name, value] : overrides) {
    // A number stays a number, so that the run is the same one as when the file gives it.
    const Json number = Json::parse(setting_text(value), nullptr, /*allow_exceptions=*/false);
    const Json given = number.is_number() && number.dump() == setting_text(value) ? number : Json(setting_text(value));
    if (const auto axis = std::ranges::find(axes_, name, &Axis::name); axis != axes_.end()) {
      const auto step = std::ranges::find(axis->steps, given, &Axis::Step::label);
      axis->steps = {step != axis->steps.end() ? *step : Axis::Step{given, Json::object({{name, given}})}};
    } else {
      fixed_[name] = given;
    }
  }
  if (top.has("study")) read_study({top.any("study"), file_ + ": \"study\"", {"x", "y", "lines", "theory"}, problems});
}

void Batch::read_study(const JsonObject& study) {
  study_ = {study.required_text("x"), study.required_text("y"), study.text("lines"), study.object("theory")};
  const Names varied = names_of(axes_);
  for (const std::string& name : {study_->x, study_->lines}) {
    if (name.empty() || std::ranges::count(varied, name) > 0) continue;
    study.complain(fmt::format(R"("{}" is not in "vary"{})", name, suggestion(name, varied)));
  }
  if (!std::ranges::all_of(study_->theory, &Json::is_number)) study.complain("\"theory\" must give numbers");
}

/// The first run, and one more for each step that may change the pipeline.
std::vector<BatchRun> Batch::samples() const {
  std::vector<BatchRun> runs{combine(std::vector<std::size_t>(axes_.size()))};
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    std::vector<std::size_t> steps(axes_.size());
    while (++steps[axis] < axes_[axis].steps.size()) {
      if (axes_[axis].name == "pipeline" || axes_[axis].has_groups) runs.push_back(combine(steps));
    }
  }
  return runs;
}

void Batch::inspect_pipelines(const Registry& registry) {
  for (const BatchRun& run : samples()) {
    try {
      if (describe(pipeline_file(run), settings(run, "run")).parameter("json"))
        pipelines_with_json_.insert(run.pipeline);
      const Description description = describe(pipeline_file(run), settings(run, "run"));
      file_settings_.merge(make_plan(description, registry, Purpose::run).file_settings);
    } catch (const UserError& error) {
      throw UserError(fmt::format("{}: {}", file_, error.what()));
    }
  }
}

/// Refuses the names of files to write under which a result would be lost.
void Batch::check_output_names() const {
  std::map<std::string, std::size_t> writers;
  const auto count_writers = [&](const Json& settings, std::size_t runs) {
    for (const char* const name : {"output", "report"}) {
      const Json value = settings.value(name, Json());
      if (!value.is_string() || value == "-" || label_text(value).starts_with(run_placeholder)) continue;
      const std::string file = label_text(value);
      writers[file] += runs;
      if (std::error_code absent; writers[file] == 1 || fs::is_other(file, absent)) continue;
      throw UserError(fmt::format(R"({}: several runs would write over "{}"; give "{}" as "{}{}")", file_, file, name,
                                  run_placeholder, fs::path(file).extension().string()));
    }
  };
  count_writers(fixed_, size_);
  for (const Axis& axis : axes_) {
    for (const Axis::Step& step : axis.steps) count_writers(step.settings, size_ / axis.steps.size());
  }
}

/// A pattern that is set gives all its files to each run.
void Batch::expand_patterns(Json& settings, Problems& problems) const {
  for (const auto& [name, value] : settings.items()) {
    if (!file_settings_.contains(name) || value.is_null()) continue;
    Names files;
    for (const std::string& pattern : items_of(setting_from_json(value))) {
      std::ranges::copy(matching_files(pattern, problems), std::back_inserter(files));
    }
    value = files.size() == 1 ? Json(files.front()) : Json(files);
  }
}

/// A pattern that is varied gives a step for each file. A repeated step counts once.
void Batch::expand_patterns(Axis& axis, Problems& problems) const {
  std::set<std::string> seen;
  const auto keep_once = [&](Axis::Step step) {
    if (seen.insert(label_text(step.settings)).second) axis.steps.push_back(std::move(step));
  };
  for (Axis::Step& step : std::exchange(axis.steps, {})) {
    if (file_settings_.contains(axis.name) && step.label.is_string() && !axis.has_groups) {
      for (const std::string& file : matching_files(label_text(step.label), problems)) {
        keep_once({file, Json::object({{axis.name, file}})});
      }
    } else {
      expand_patterns(step.settings, problems);
      keep_once(std::move(step));
    }
  }
}

Names Batch::matching_files(const std::string& pattern, Problems& problems) const {
  if (pattern == "-") problems.add(file_ + ": a batch cannot read standard input");
  if (std::error_code ignored; !is_pattern(pattern) || fs::exists(located(pattern), ignored)) return {pattern};
  Names files = files_matching(pattern, fs::path(file_).parent_path());
  if (files.empty()) files = files_matching(pattern, "");
  if (files.empty()) problems.add(fmt::format("{}: no file matches \"{}\"", file_, pattern));
  return files;
}

std::string Batch::located(const std::string& path) const {
  const fs::path beside = fs::path(file_).parent_path() / path;
  std::error_code ignored;
  return fs::is_regular_file(beside, ignored) ? beside.string() : path;
}

BatchRun Batch::combine(const std::vector<std::size_t>& steps) const {
  BatchRun run{.parameters = fixed_};
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    const Axis::Step& step = axes_[axis].steps[steps[axis]];
    run.labels.push_back(step.label);
    run.parameters.update(step.settings);
  }
  run.pipeline = label_text(run.parameters.value("pipeline", Json("default")));
  run.parameters.erase("pipeline");
  run.id = run_id(run, file_settings_);
  return run;
}

BatchRun Batch::run(std::size_t index) const {
  std::vector<std::size_t> steps(axes_.size());
  for (std::size_t axis = axes_.size(); axis-- > 0;) {
    steps[axis] = index % axes_[axis].steps.size();
    index /= axes_[axis].steps.size();
  }
  return combine(steps);
}

Settings Batch::settings(const BatchRun& run, const std::string& run_stem) const {
  Settings settings;
  for (const auto& [name, value] : run.parameters.items()) {
    Setting& setting = settings[name] = setting_from_json(value);
    if (file_settings_.contains(name) && is_set(setting)) {
      Names files = items_of(setting);
      for (std::string& file : files) file = located(file);
      setting = files.size() == 1 ? Setting(files.front()) : Setting(files);
    } else if (auto* text = std::get_if<std::string>(&setting); text && text->starts_with(run_placeholder)) {
      text->replace(0, run_placeholder.size(), run_stem);
    }
  }
  if (pipelines_with_json_.contains(run.pipeline) && settings.try_emplace("json", "true").second) {
    const std::string output = label_text(run.parameters.value("output", Json()));
    if (output.ends_with(".tex") || output.ends_with(".py")) {
      throw UserError(fmt::format(R"("output" is "{}", but a batch needs its results as JSON for the summary; )"
                                  R"(leave "output" out, or set "json" to false to get only that file)",
                                  output));
    }
  }
  return settings;
}

double Batch::input_size(const BatchRun& run) const {
  double bytes = 0;
  for (const auto& [name, value] : run.parameters.items()) {
    if (!file_settings_.contains(name)) continue;
    for (const std::string& file : items_of(setting_from_json(value))) {
      std::error_code missing;
      const std::uintmax_t size = fs::file_size(located(file), missing);
      if (!missing) bytes += static_cast<double>(size);
    }
  }
  return bytes;
}

}  // namespace jetflow
