#pragma once

#include <map>
#include <set>
#include <string>

#include "registry/setting.hpp"
#include "support/json.hpp"

namespace jetflow {

/// Throws UserError for an object, or a list of other than plain values.
Setting setting_from_json(const Json& value);

/// What `${name}` stands for at one place in a pipeline file. All methods throw UserError for a bad reference.
class Scope {
 public:
  /// `settings` are the user's settings on which the value depends.
  void define(const std::string& name, Setting value, std::set<std::string> settings = {}) {
    values_[name] = std::move(value);
    settings_[name] = std::move(settings);
  }

  void forget(const std::string& name) { values_.erase(name); }
  bool defines(const std::string& name) const { return values_.contains(name); }

  /// Replaces each `${name}`, `${name+1}` or `${name-1}`. What is put in is not searched again.
  std::string interpolate(const std::string& text) const;

  /// Like `interpolate`, but a text that is one `${name}` gives that value whole, even a list or nothing.
  Setting evaluate(const Json& value) const;

  /// The name, when `value` is one `${name}`.
  std::string sole_reference(const Json& value) const;

  /// The user's settings on which the references anywhere in `value` depend.
  std::set<std::string> settings_behind(const Json& value) const;

 private:
  std::string resolve(const std::string& reference) const;

  std::map<std::string, Setting> values_;
  std::map<std::string, std::set<std::string>> settings_;
};

}  // namespace jetflow
