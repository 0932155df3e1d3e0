#pragma once

namespace jetflow {

/// How finely a column was stored: a value v may be off by up to max(absolute, relative·|v|).
struct Rounding {
  double absolute = 0;
  double relative = 0;
};

}  // namespace jetflow
