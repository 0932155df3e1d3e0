#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "registry/setting.hpp"
#include "support/problems.hpp"

namespace jetflow {

struct Parameter {
  std::string name;
  std::string help;
  Setting fallback;  ///< The default, as written.
  Setting value;
  Rule rule;
  bool required = false;
  bool is_switch = false;   ///< Its default is true or false, so its flag takes no value.
  std::string placeholder;  ///< What stands for its value in --help, such as FILE.
  bool advanced = false;    ///< Few runs need it, so --help lists it after the others.
};

struct OptionSetting {
  Setting value;
  std::string parameter;  ///< The parameter that it stands for, if any. Errors name this, as the user typed it.
};

struct StageDescription {
  std::string name;
  std::string type;
  std::string file;
  std::map<std::string, std::string> inputs;  ///< From the port's name to "stage.output".
  std::map<std::string, OptionSetting> options;
  bool supplied = false;           ///< The caller gives its outputs, and it does not run.
  std::set<std::string> settings;  ///< The user's settings on which its type or options depend.
  bool inherits_inputs = false;    ///< From the stage that it replaces. Those for which it has no port are dropped.
};

/// A pipeline file with its includes, repeats, conditions and parameters worked out.
struct Description {
  std::string name;  ///< As the user gave it.
  std::string summary;
  std::string digest;  ///< Of the text of all its files.
  std::vector<std::string> plugins;
  std::vector<Parameter> parameters;
  std::vector<StageDescription> stages;
  Problems problems;
  std::vector<std::string> warnings;
  std::set<std::string> feeders;  ///< The stages that some stage was written to read, before any edit.

  /// Null when there is none of that name.
  const Parameter* parameter(const std::string& parameter_name) const;
};

/// The `name` of each item.
template <class Item>
std::vector<std::string> names_of(const std::vector<Item>& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Item& item : items) names.push_back(item.name);
  return names;
}

/// Reads a pipeline: a file, or a shipped one by name. Throws UserError when a file cannot be read as JSON.
/// All other faults are gathered in `problems`.
Description describe(const std::string& name_or_file, const Settings& settings);

/// "stage.output" or "stage.option", split at its last dot. `member` is empty when there is no dot.
struct MemberName {
  std::string stage;
  std::string member;
};

MemberName split_member_name(const std::string& text);

}  // namespace jetflow
