#pragma once

#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "jetflow/port.hpp"
#include "jetflow/reader.hpp"

namespace jetflow {

/// Something that a stage chose or measured, such as a stencil size or a noise level.
struct Fact {
  std::string name;
  std::variant<double, std::string> value;
};

/// What stages have to tell the user, beside their payloads.
struct Notes {
  std::vector<std::string> warnings;
  std::vector<Fact> facts;
};

/// What it takes to repeat a run.
struct Provenance {
  struct Node {
    std::string name;
    std::string type;
    std::vector<std::size_t> producers;  ///< Positions in `stages`, each before this node's.
  };

  std::string command;  ///< Quoted for a POSIX shell.
  std::string pipeline;
  std::vector<Node> stages;
  std::vector<std::string> input_files;
};

/// A running stage's view of its run. Only `progress` may be called from inside a parallel loop.
class JETFLOW_API Context {
 public:
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  template <class T>
  const T& get(const Input<T>& port) const {
    return *static_cast<const T*>(payload(port).get());
  }

  /// Null when the input is not connected.
  template <class T>
  const T* find(const OptionalInput<T>& port) const {
    return static_cast<const T*>(payload(port).get());
  }

  /// The input itself, to pass on or to keep alive without a copy.
  template <class T>
  std::shared_ptr<const T> share(const Input<T>& port) const {
    return std::static_pointer_cast<const T>(payload(port));
  }

  template <class T>
  void put(const Output<T>& port, std::type_identity_t<T> value) {
    publish(port, std::make_shared<const T>(std::move(value)));
  }

  template <class T>
  void put(const Output<T>& port, std::shared_ptr<const std::type_identity_t<T>> value) {
    publish(port, std::move(value));
  }

  /// Adds to the result's warnings.
  virtual void warn(std::string text) = 0;

  /// Adds to the result's facts. A later fact replaces an earlier one of the same name.
  virtual void record(Fact fact) = 0;

  /// The notes of this stage and of all stages upstream of it, in the pipeline's order.
  virtual Notes notes() const = 0;

  /// Text for standard output. It appears once the whole run has succeeded, in the pipeline's order.
  virtual void print(std::string_view text) = 0;

  /// A binary stream to a file that takes the name `path` only once the whole run has succeeded.
  virtual std::ostream& create_file(const std::string& path) = 0;

  /// Reports that a further `share` of this stage's work, out of 1, is done.
  virtual void progress(double share) = 0;

  /// Refuses the run unless `bytes` more fit in memory. `what` names the work, as in "the stencils".
  virtual void require_memory(double bytes, std::string_view what) = 0;

  virtual const Provenance& provenance() const = 0;

 protected:
  Context() = default;
  ~Context() = default;

 private:
  virtual const std::shared_ptr<const void>& payload(const Port& port) const = 0;
  virtual void publish(const Port& port, std::shared_ptr<const void> value) = 0;

 public:
  // Plugins call virtual functions by their position, so new ones go last.

  /// For a stage that chooses between branches: drops the notes of the stages that reach it only through `input`.
  virtual void set_aside(const Port& /*input*/) {}

  /// The readers that are loaded, for the built-in stages that open data files.
  virtual std::vector<detail::FileFormat> file_formats() const { return {}; }
};

}  // namespace jetflow
