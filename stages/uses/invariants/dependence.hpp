#pragma once

#include <optional>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow::invariants {

/// Takes vectors one by one, and tells when one is a combination of those that it has kept, to within round-off.
class Dependence {
 public:
  /// The coefficients, on the vectors added so far, of a combination that equals `vector`. If there is none, it is
  /// kept. `size` is that of the terms that were summed to make it, which sets its round-off.
  std::optional<Vector> add(Vector vector, double size);

  Index rank() const { return std::ssize(kept_); }

 private:
  struct Kept {
    Index position;
    double size;
    Vector direction;    ///< A column of Q.
    Vector projections;  ///< The column of R, down to the diagonal.
  };

  std::vector<Kept> kept_;
  Index added_ = 0;
};

}  // namespace jetflow::invariants
