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

/// The stage types that pipelines can name, and the file formats that they can read.
class Registry {
 public:
  /// Adds the stages, or the readers, of one library. A list that is known already is passed over.
  void add(const detail::StageEntry* first, const std::string& library, Problems& problems);
  void add(const detail::ReaderEntry* first, const std::string& library, Problems& problems);

  /// Null when there is no such type.
  const StageType* find(const std::string& type) const;

  const std::map<std::string, StageType>& types() const { return types_; }
  std::vector<std::string> names() const;

  /// In the order of their names.
  const std::vector<detail::FileFormat>& formats() const { return formats_; }

 private:
  std::map<std::string, StageType> types_;
  std::vector<detail::FileFormat> formats_;
  std::set<const void*> lists_;
};

}  // namespace jetflow
