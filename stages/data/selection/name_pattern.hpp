#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// A pattern such as `data_L{L}_*.dat`, in which `{L}` is a variable's value and `*` is any text.
class NamePattern {
 public:
  explicit NamePattern(std::string text);

  /// The variables, each a single number or label. The pattern covers as many parts of the path as it has itself.
  std::vector<Variable> variables_in(std::string_view path) const;

 private:
  std::string text_;
  Names fields_;    ///< Empty for `*`.
  Names literals_;  ///< Before each field, and after the last.
};

}  // namespace jetflow::input
