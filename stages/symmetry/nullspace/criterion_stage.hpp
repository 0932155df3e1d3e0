#pragma once

#include "jetflow/stage.hpp"
#include "symmetry/nullspace/criterion.hpp"

namespace jetflow {

/// A stage that tests fields for symmetry.
class CriterionStage : public Stage {
 protected:
  Criterion criterion() const { return {*significance_, *tolerance_}; }

 private:
  Option<double> significance_{this, "significance", "The chance of doubting a true symmetry", default_significance,
                               between(1e-12, 0.2)};
  Option<std::optional<double>> tolerance_{this, "tolerance", "The relative error granted to a solver or a model",
                                           between(0, 1)};
};

}  // namespace jetflow
