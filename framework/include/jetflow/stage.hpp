#pragma once

#include <memory>
#include <vector>

#include "jetflow/context.hpp"
#include "jetflow/error.hpp"
#include "jetflow/option.hpp"
#include "jetflow/port.hpp"

namespace jetflow {

/// One step of a pipeline. A stage declares its ports and options as members, and fills every output in `run`.
class JETFLOW_API Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage();

  /// Throws UserError when the options are wrong in a way that no single rule can tell. Runs before data is read.
  virtual void check() const {}

  virtual void run(Context& context) const = 0;

  const std::vector<const Port*>& ports() const { return ports_; }
  const std::vector<OptionSlot*>& options() const { return options_; }

 private:
  friend class Port;
  friend class OptionSlot;

  std::vector<const Port*> ports_;
  std::vector<OptionSlot*> options_;
};

namespace detail {

/// One link in the list of the stages that a shared library defines.
struct StageEntry {
  const char* type;
  const char* purpose;
  std::unique_ptr<Stage> (*make)();
  const StageEntry* next;
};

/// Hidden, so that each shared library has a list of its own.
__attribute__((visibility("hidden"))) inline const StageEntry* first_stage = nullptr;

template <class T>
class StageRegistration {
 public:
  StageRegistration(const char* type, const char* purpose) noexcept : entry_{type, purpose, &make, first_stage} {
    first_stage = &entry_;
  }

 private:
  static std::unique_ptr<Stage> make() { return std::make_unique<T>(); }

  StageEntry entry_;
};

}  // namespace detail
}  // namespace jetflow

/// Offers `Class` to pipelines under the name `type`. `purpose` is a sentence for `jetflow stages` and the docs.
#define JETFLOW_STAGE(Class, type, purpose) \
  const ::jetflow::detail::StageRegistration<Class> registration_of_##Class { type, purpose }
