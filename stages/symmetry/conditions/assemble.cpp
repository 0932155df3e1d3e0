#include <fmt/core.h>

#include "jetflow/stage.hpp"
#include "symmetry/conditions/assembly.hpp"

namespace jetflow {
namespace {

class Assemble final : public Stage {
  Input<Normals> normals{this, "normals"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Conditions> conditions{this, "conditions"};

  void run(Context& context) const override {
    const Normals& source = context.get(normals);
    const Ansatz& fields = context.get(ansatz);
    require_same_variables(fields, source.evidence.space);
    Conditions result = assemble_conditions(source, fields, [&](double share) { context.progress(share); });
    require_usable(result);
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
