#include "jetflow/stage.hpp"
#include "manifold/patches/shape.hpp"

namespace jetflow {
namespace {

class FindDimension final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Input<Sheets> sheets{this, "sheets"};
  Input<SheetFits> fits{this, "fits"};
  Input<PooledJets> jets{this, "jets"};
  Output<Shape> shape{this, "shape"};

  void run(Context& context) const override {
    context.put(shape, find_shape(context.get(cloud), context.get(sheets), context.get(fits), context.get(jets)));
  }
};

JETFLOW_STAGE(FindDimension, "find_dimension",
              "Finds the dimension of the manifold that the data fill, and the jet order at which it closes.");

}  // namespace
}  // namespace jetflow
