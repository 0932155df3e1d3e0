#include "jetflow/stage.hpp"
#include "symmetry/algebra/reading.hpp"

namespace jetflow {
namespace {

class Explain final : public Stage {
  Input<Nullspace> nullspace{this, "nullspace"};
  OptionalInput<Normals> normals{this, "normals", "Their points show which fields only slide along the solutions"};
  Output<Symmetries> symmetries{this, "symmetries"};

  void run(Context& context) const override {
    context.put(symmetries, read_symmetries(context.get(nullspace), context.find(normals)));
  }
};

JETFLOW_STAGE(Explain, "explain",
              "Chooses a sparse basis of generators in the user's own terms, names them and works out their brackets.");

}  // namespace
}  // namespace jetflow
