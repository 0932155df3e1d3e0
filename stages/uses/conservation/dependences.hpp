#pragma once

#include <optional>
#include <vector>

#include "uses/conservation/sparse_system.hpp"

namespace jetflow::conservation {

/// coefficient · column
struct Share {
  Index column = 0;
  double coefficient = 0;
  Vector deviations;  ///< How the coefficient changes with one standard error of each measurement.
};

/// A combination of columns that vanishes, by ascending column. The last has the coefficient 1.
using Dependence = std::vector<Share>;

/// The nullspace of the columns in reduced echelon form: one dependence for each that is a combination of earlier ones.
///
/// With a significance, measurements may move to where a further dependence is exact, unless a likelihood-ratio test
/// rejects that with the square of this significance. They stay there.
std::vector<Dependence> dependences(JetAlgebra& algebra, const std::vector<Column>& columns,
                                    Constants constants = Constants::generic,
                                    std::optional<double> significance = std::nullopt);

/// The positions of the columns that are no combinations of earlier ones.
std::vector<Index> independent_columns(JetAlgebra& algebra, const std::vector<Column>& columns);

}  // namespace jetflow::conservation
