#include "support/version.hpp"

namespace jetflow {

std::string_view version() { return JETFLOW_VERSION; }

}  // namespace jetflow
