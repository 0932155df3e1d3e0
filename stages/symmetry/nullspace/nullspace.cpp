#include <fmt/core.h>

#include "symmetry/nullspace/criterion_stage.hpp"
#include "symmetry/nullspace/spectrum.hpp"

namespace jetflow {
namespace {

class FindNullspace final : public CriterionStage {
  Input<Conditions> conditions{this, "conditions"};
  Output<Nullspace> nullspace{this, "nullspace"};
  Option<std::optional<int>> count{this, "count", "Number of generators; decided from the data when absent",
                                   at_least(0)};

  void run(Context& context) const override {
    const Conditions& given = context.get(conditions);
    if (*count > given.factor.cols()) {
      throw UserError(fmt::format("count is {}, but the ansatz has only {} coefficients", (*count).value_or(0),
                                  given.factor.cols()));
    }
    Nullspace result = find_nullspace(given, *count, criterion());
    for (const std::string& doubt : result.evidence.doubts) context.warn(doubt);
    if (!result.caveat.empty()) context.warn(result.caveat);
    context.put(nullspace, std::move(result));
  }
};

JETFLOW_STAGE(FindNullspace, "nullspace",
              "Finds the fields that meet the conditions, decides how many there are, and estimates their error.");

}  // namespace
}  // namespace jetflow
