#include "pipeline/description.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <utility>

#include "jetflow/error.hpp"
#include "pipeline/edits.hpp"
#include "pipeline/lookup.hpp"
#include "pipeline/scope.hpp"
#include "registry/plugin_loader.hpp"
#include "support/digest.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

namespace fs = std::filesystem;

constexpr int most_repeats = 1000;
constexpr int most_entries = 10'000;  // Stages, includes and turns of a repeat, together.
constexpr std::size_t deepest_include = 16;

/// Thrown past the handlers that gather problems, when going on would only take long.
struct TooLarge {};

bool is_plain_name(const std::string& name) {
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_' || c >= 0x80; };
  return !name.empty() && name.front() != '-' && std::ranges::all_of(name, is_plain);
}

std::optional<double> bound(const JsonObject& declaration, const std::string& key) {
  if (declaration.any(key).is_number()) return declaration.any(key).get<double>();
  if (declaration.has(key)) declaration.complain(fmt::format("\"{}\" must be a number", key));
  return std::nullopt;
}

/// Walks a pipeline's files in order, and writes out what they describe.
class Expander {
 public:
  Expander(Description& description, const Settings& settings) : description_(description), settings_(settings) {}

  void read_file(const std::string& file) {
    const std::string text = read_json_text(file);
    const Json json = parse_json(text, file);
    description_.digest = digest(description_.digest + text);
    const JsonObject top(json, file, {"$schema", "description", "plugins", "parameters", "stages"}, problems());
    if (files_.empty()) description_.summary = top.text("description");
    if (json.is_object() && !top.has("stages")) top.complain("\"stages\" is missing");
    files_.push_back(file);
    define_here();
    for (const auto& [name, declaration] : top.object("parameters").items()) declare(name, declaration);
    for (const std::string& plugin : top.texts("plugins")) {
      guarded(file, [&] { description_.plugins.push_back(locate_plugin(scope_.interpolate(plugin), folder())); });
    }
    read_entries(top.array("stages"));
    files_.pop_back();
    if (!files_.empty()) define_here();
  }

 private:
  Problems& problems() { return description_.problems; }
  std::string folder() const { return fs::path(files_.back()).parent_path(); }

  void define_here() { scope_.define("here", fs::absolute(files_.back()).parent_path().string()); }

  template <class Step>
  void guarded(const std::string& place, const Step& step) {
    try {
      step();
    } catch (const UserError& error) {
      problems().add(fmt::format("{}: {}", place, error.what()));
    }
  }

  void count_entry() {
    if (++entries_ > most_entries) throw TooLarge{};
  }

  void declare(const std::string& name, const Json& value) {
    count_entry();
    const Json full = value.is_object() ? value : Json{{"default", value}};
    const JsonObject declaration(
        full, fmt::format("{}: parameter \"{}\"", files_.back(), name),
        {"default", "help", "placeholder", "advanced", "required", "choices", "minimum", "maximum"}, problems());
    // The including file declares first, so it can change a default and keep the included file's help.
    const auto earlier = std::ranges::find(description_.parameters, name, &Parameter::name);
    if (earlier != description_.parameters.end()) {
      if (earlier->help.empty()) earlier->help = declaration.text("help");
      if (earlier->placeholder.empty()) earlier->placeholder = declaration.text("placeholder");
      return;
    }
    if (!is_plain_name(name) || name == "here")
      declaration.complain("choose another name, of letters, digits, - and _");
    Parameter parameter{
        .name = name,
        .help = declaration.text("help"),
        .rule = {bound(declaration, "minimum"), bound(declaration, "maximum"), declaration.texts("choices")},
        .required = declaration.flag("required"),
        .is_switch = declaration.any("default").is_boolean(),
        .placeholder = declaration.text("placeholder"),
        .advanced = declaration.flag("advanced")};
    guarded(declaration.place(), [&] {
      parameter.fallback = setting_from_json(declaration.any("default"));
      parameter.value = scope_.evaluate(declaration.any("default"));
    });
    std::set<std::string> behind = scope_.settings_behind(declaration.any("default"));
    if (settings_.contains(name)) {
      override_default(parameter, settings_.at(name));
      behind.clear();
      if (is_set(parameter.value)) behind.insert(name);
    }
    scope_.define(name, parameter.value, std::move(behind));
    description_.parameters.push_back(std::move(parameter));
  }

  /// A value against the rule leaves the default in force, so that one fault brings no others.
  void override_default(Parameter& parameter, const Setting& value) {
    const std::string text = setting_text(value);
    if (const auto unmet = is_set(value) ? violated_rule(parameter.rule, text) : std::nullopt) {
      problems().add(fmt::format(R"({}: parameter "{}" is "{}", but must be {})", description_.name, parameter.name,
                                 text, *unmet));
    } else {
      parameter.value = value;
    }
  }

  void read_entries(const Json& entries) {
    int position = 0;
    for (const Json& entry : entries) {
      count_entry();
      const std::string place = fmt::format("{}: entry {} of \"stages\"", files_.back(), ++position);
      guarded(place, [&] {
        if (!is_wanted(entry)) return;
        if (entry.contains("include")) {
          include({entry, place, {"include", "when", "unless"}, problems()});
        } else if (entry.contains("repeat")) {
          repeat({entry, place, {"repeat", "as", "stages", "when", "unless"}, problems()});
        } else {
          add_stage(entry, place);
        }
      });
    }
  }

  bool is_met(const Json& condition) const {
    if (!condition.is_array()) return is_on(scope_.evaluate(condition));
    return std::ranges::any_of(condition, [&](const Json& value) { return is_set(scope_.evaluate(value)); });
  }

  bool is_wanted(const Json& entry) const {
    if (entry.contains("when") && !is_met(entry.at("when"))) return false;
    return !entry.contains("unless") || !is_met(entry.at("unless"));
  }

  void include(const JsonObject& entry) {
    const std::string file = locate_json(scope_.interpolate(entry.required_text("include")), folder(), "", "pipeline");
    const auto is_same = [&](const std::string& open) {
      std::error_code ignored;
      return fs::equivalent(open, file, ignored);
    };
    if (std::ranges::any_of(files_, is_same)) throw UserError(fmt::format("{} includes itself", file));
    if (files_.size() > deepest_include) throw UserError(fmt::format("includes nest over {} deep", deepest_include));
    read_file(file);
  }

  void repeat(const JsonObject& entry) {
    const std::string text = setting_text(scope_.evaluate(entry.any("repeat")));
    const double count = parse_number(text).value_or(-1);
    if (count < 0 || count > most_repeats || count != std::floor(count)) {
      throw UserError(fmt::format(R"("repeat" is "{}", but must be a whole number from 0 to {})", text, most_repeats));
    }
    const std::string counter = entry.has("as") ? entry.text("as") : "k";
    if (scope_.defines(counter))
      throw UserError(fmt::format(R"(the name "{}" is taken; give another in "as")", counter));
    for (int turn = 0; turn < count; ++turn) {
      count_entry();
      scope_.define(counter, std::to_string(turn));
      read_entries(entry.array("stages"));
    }
    scope_.forget(counter);
  }

  void add_stage(const Json& json, std::string place) {
    StageDescription stage{.file = files_.back()};
    const char* const name_key = json.contains("replaces") ? "replaces" : "name";
    if (json.contains(name_key) && json.at(name_key).is_string()) {
      stage.name = scope_.interpolate(json.at(name_key).get<std::string>());
      place = fmt::format("{}: stage \"{}\"", stage.file, stage.name);
    }
    const JsonObject entry(json, place, {name_key, "type", "inputs", "options", "intercepts", "when", "unless"},
                           problems());
    if (!json.is_object()) return;
    stage.type = scope_.interpolate(entry.required_text("type"));
    if (!entry.has(name_key)) stage.name = stage.type;
    if (stage.name.empty() && stage.type.empty()) return;
    if (!is_plain_name(stage.name)) entry.complain("a stage's name is a text of letters, digits, - and _");
    for (const auto& input : entry.object("inputs").items()) {
      guarded(fmt::format("{}: input \"{}\"", place, input.key()),
              [&] { stage.inputs[input.key()] = setting_text(scope_.evaluate(input.value())); });
    }
    for (const auto& option : entry.object("options").items()) {
      guarded(fmt::format("{}: option \"{}\"", place, option.key()), [&] {
        stage.options[option.key()] = {scope_.evaluate(option.value()), scope_.sole_reference(option.value())};
      });
    }
    stage.settings = scope_.settings_behind(entry.any("options"));
    stage.settings.merge(scope_.settings_behind(entry.any("type")));
    description_.feeders.merge(producers_of(stage));
    if (entry.has("intercepts")) intercept(description_, scope_.interpolate(entry.text("intercepts")), stage.name);
    if (entry.has("replaces")) {
      replace_stage(description_, std::move(stage));
    } else {
      description_.stages.push_back(std::move(stage));
    }
  }

  Description& description_;
  const Settings& settings_;
  Scope scope_;
  std::vector<std::string> files_;  ///< Those being read, the innermost last.
  int entries_ = 0;
};

}  // namespace

const Parameter* Description::parameter(const std::string& parameter_name) const {
  const auto found = std::ranges::find(parameters, parameter_name, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

MemberName split_member_name(const std::string& text) {
  const std::size_t dot = text.rfind('.');
  return dot == std::string::npos ? MemberName{text, {}} : MemberName{text.substr(0, dot), text.substr(dot + 1)};
}

Description describe(const std::string& name_or_file, const Settings& settings) {
  Description description{.name = name_or_file};
  try {
    Expander(description, settings).read_file(locate_json(name_or_file, "", "", "pipeline"));
  } catch (const TooLarge&) {
    throw UserError(
        fmt::format("{}: over the limit of {} parameters, stages, includes and repeats", name_or_file, most_entries));
  }
  for (const auto& [name, value] : settings) {
    if (!description.parameter(name)) set_stage_option(description, name, value);
  }
  return description;
}

}  // namespace jetflow
