#pragma once

#include <string>
#include <vector>

namespace jetflow {

/// Gathers the user's faults, so that one run reports them all.
class Problems {
 public:
  /// A repeated message counts once.
  void add(std::string message);

  std::size_t size() const { return messages_.size(); }

  /// Throws one UserError with a line for each problem, if there is any.
  void raise() const;

 private:
  std::vector<std::string> messages_;
};

/// What the exception being handled says, whatever its type.
std::string current_exception_text();

}  // namespace jetflow
