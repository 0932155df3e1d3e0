#pragma once

#include <stdexcept>

#include "jetflow/export.hpp"

namespace jetflow {

/// A fault in the user's command, pipeline or data: the program prints it and exits with status 2.
/// Name the file, the place and the cause. The framework adds the stage's name.
class JETFLOW_API UserError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace jetflow
