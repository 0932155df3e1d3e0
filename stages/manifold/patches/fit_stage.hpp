#pragma once

#include "core/numerics/limits.hpp"
#include "jetflow/stage.hpp"
#include "manifold/patches/sheets.hpp"

namespace jetflow {

/// A stage that fits patches, with what the user may fix of them.
class FitStage : public Stage {
 protected:
  AtlasRequest request() const { return {*order_, *degree_, *points_}; }

 private:
  Option<std::optional<int>> order_{this, "order", "Jet order; by default the lowest that answers the question",
                                    between(0, limits::order)};
  Option<std::optional<int>> degree_{this, "degree", "Degree of the fits; by default chosen for each patch",
                                     between(1, limits::fit_degree)};
  Option<std::optional<int>> points_{this, "points", "Points in each patch; by default chosen for each",
                                     between(2, limits::stencil_size)};
};

inline void pass_on(Notes notes, Context& context) {
  for (Fact& fact : notes.facts) context.record(std::move(fact));
  for (std::string& warning : notes.warnings) context.warn(std::move(warning));
}

}  // namespace jetflow
