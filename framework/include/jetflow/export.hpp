#pragma once

/// Marks what crosses the boundary of a shared library. All else is hidden.
#define JETFLOW_API __attribute__((visibility("default")))
