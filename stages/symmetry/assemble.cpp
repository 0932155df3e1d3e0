#include <fmt/core.h>

#include "jetflow/stage.hpp"
#include "symmetry/assembly.hpp"

namespace jetflow {
namespace {

class Assemble final : public Stage {
  Input<Normals> normals{this, "normals"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Conditions> conditions{this, "conditions"};

  void run(Context& context) const override {
    const Normals& source = context.get(normals);
    const Ansatz& fields = context.get(ansatz);
    if (fields.variables != source.evidence.space.with_order(0).names() || fields.functions.empty()) {
      throw UserError("the ansatz must have at least one function, and the same variables as the normals");
    }
    Conditions result = assemble_conditions(source, fields, [&](double share) { context.progress(share); });
    if (result.rows == 0) throw UserError("no point is left at which to test for symmetry");
    if (!result.factor.allFinite() || !result.error.allFinite()) {
      throw UserError("the invariance condition overflows in the data's units; rescale the columns");
    }
    if (const Index all = source.size * source.codimension; result.rows < all) {
      context.warn(fmt::format("left out {} of {} conditions, where the ansatz is undefined", all - result.rows, all));
    }
    context.put(conditions, std::move(result));
  }
};

JETFLOW_STAGE(Assemble, "assemble",
              "Applies each normal to the prolonged ansatz, and reduces these conditions by QR, block by block.");

}  // namespace
}  // namespace jetflow
