#pragma once

#include "jetflow/error.hpp"

namespace jetflow {

/// Thrown by a stage whose method does not suit the data, such as a table with too few rows for it. The stages that
/// require its outputs are skipped, and optional inputs get null. Unless another branch then gives the result, the run
/// fails with this message.
class JETFLOW_API Declined : public UserError {
 public:
  using UserError::UserError;
};

}  // namespace jetflow
