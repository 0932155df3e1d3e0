#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "jetflow/stage.hpp"
#include "support/problems.hpp"

namespace jetflow {

struct StageType {
  std::string purpose;
  std::string library;  ///< The plugin's file. Empty for a built-in stage.
  std::unique_ptr<Stage> (*make)() = nullptr;

  std::string origin() const { return library.empty() ? "built in" : library; }
};

/// The stage types that pipelines can name.
class Registry {
 public:
  /// Adds the stages of one library. A list that is known already is passed over.
  void add(const detail::StageEntry* first, const std::string& library, Problems& problems);

  /// Null when there is no such type.
  const StageType* find(const std::string& type) const;

  const std::map<std::string, StageType>& types() const { return types_; }
  std::vector<std::string> names() const;

 private:
  std::map<std::string, StageType> types_;
  std::set<const detail::StageEntry*> lists_;
};

}  // namespace jetflow
