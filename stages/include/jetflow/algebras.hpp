#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/normals.hpp"
#include "jetflow/nullspace.hpp"

namespace jetflow {

/// The manifolds of the systems that fit the data, the best first.
struct Rivals {
  static constexpr std::string_view payload_name = "Rivals";

  struct System {
    std::string text;  ///< The equation in which it differs from the best system.
    Index constants = 0;

    /// Up to `count` of its points and normals when its constants are off by `error`, whose entries are independent and
    /// standard normal. They depend smoothly on it. It may be called from many threads at once.
    std::function<NormalBlock(const Vector& error, Index count)> normals;
  };

  Evidence evidence;

  /// For each of a point's first normals, the relative residual that is too small to rule a field out.
  std::vector<double> least_breaks;

  std::vector<System> systems;
};

/// The symmetries of each system that fits the data, the best first.
struct Algebras {
  static constexpr std::string_view payload_name = "Algebras";

  struct Algebra {
    std::string system;
    Nullspace nullspace;  ///< With an orthonormal basis. It is `ambiguous` when a further field may be a symmetry.
  };

  Evidence evidence;
  Ansatz ansatz;
  std::vector<Algebra> algebras;
};

}  // namespace jetflow
