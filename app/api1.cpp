#include "jetflow/export.hpp"

/// The module does its work by being loaded: it has the name of the first release's library, and links today's.
extern "C" JETFLOW_API void jetflow_api1() {}
