#pragma once

#include <cstdint>
#include <optional>

#include "uses/collapse/estimate.hpp"

namespace jetflow::scaling {

enum class Finding : std::uint8_t {
  holds,
  fails,
  has_rival,      ///< Another group fits as well.
  undetermined,   ///< The data leave a gain or a rate open.
  featureless,    ///< A polynomial with no symmetry fits as well.
  curves_apart,   ///< The curves do not overlap on the cross-section.
  excess_scatter  ///< χ² is too large for the stated errors, but the residuals show no pattern.
};

struct Decision {
  Finding finding = Finding::fails;
  Estimate best;
  std::optional<Estimate> rival;
  std::optional<Estimate> whole;  ///< The fit to all rows, where `best` is that to a range of them.
};

/// Finds the group of scalings and shifts that the table supports best. Empty if no form can be fitted at all.
std::optional<Decision> decide(const Table& table, const Standard& standard);

}  // namespace jetflow::scaling
