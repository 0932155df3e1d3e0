#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "jetflow/context.hpp"
#include "jetflow/error.hpp"

namespace jetflow {

/// A payload, with the notes of the stages that made it.
template <class T>
struct Outcome {
  T value;
  Notes notes;
};

/// Runs a pipeline from C++. Ports are named "stage.output". Faults in the pipeline or the data throw UserError.
class JETFLOW_API Pipeline {
 public:
  /// A file, or the name of a shipped pipeline.
  explicit Pipeline(std::string name_or_file) : name_(std::move(name_or_file)) {}

  /// Sets a parameter or a `stage.option`, as `--set` does.
  Pipeline& set(const std::string& name, std::string value) {
    settings_[name] = std::move(value);
    return *this;
  }

  Pipeline& add_plugin(std::string file) {
    plugins_.push_back(std::move(file));
    return *this;
  }

  /// Gives an output its value. The stage that it belongs to is not run.
  template <Payload T>
  Pipeline& supply(const std::string& port, T value) {
    supplied_[port] = {detail::payload_type<T>(), std::make_shared<const T>(std::move(value))};
    return *this;
  }

  /// Runs the stages on which `port` depends, and no others.
  template <Payload T>
  Outcome<T> run(const std::string& port) const {
    auto [value, notes] = run_untyped(port, detail::payload_type<T>());
    return {*static_cast<const T*>(value.get()), std::move(notes)};
  }

 private:
  struct Supplied {
    detail::PayloadType type;
    std::shared_ptr<const void> value;
  };

  Outcome<std::shared_ptr<const void>> run_untyped(const std::string& port, const detail::PayloadType& type) const;

  std::string name_;
  std::map<std::string, std::string> settings_;
  std::vector<std::string> plugins_;
  std::map<std::string, Supplied> supplied_;
};

}  // namespace jetflow
