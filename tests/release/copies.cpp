// Stages that copy their input. Built against the headers of release 1.0.0, they see each payload in its old layout.
#include <jetflow/frames.hpp>
#include <jetflow/normals.hpp>
#include <jetflow/plugin.hpp>
#include <jetflow/stencils.hpp>
#include <jetflow/symmetries.hpp>

namespace jetflow {
namespace {

template <Payload T>
class Copy final : public Stage {
  Input<T> original{this, "in"};
  Output<T> copy{this, "out"};

  void run(Context& context) const override { context.put(copy, context.get(original)); }
};

/// That release had no header for this payload.
struct Guessed {
  static constexpr std::string_view payload_name = "Conditions";
  Matrix factor;
};

using CopyCloud = Copy<PointCloud>;
using CopyStencils = Copy<Stencils>;
using CopyFrames = Copy<Frames>;
using CopyNormals = Copy<Normals>;
using CopyAnsatz = Copy<Ansatz>;
using CopyConditions = Copy<Guessed>;
using CopySymmetries = Copy<Symmetries>;

JETFLOW_STAGE(CopyCloud, "copy_cloud", "");
JETFLOW_STAGE(CopyStencils, "copy_stencils", "");
JETFLOW_STAGE(CopyFrames, "copy_frames", "");
JETFLOW_STAGE(CopyNormals, "copy_normals", "");
JETFLOW_STAGE(CopyAnsatz, "copy_ansatz", "");
JETFLOW_STAGE(CopyConditions, "copy_conditions", "");
JETFLOW_STAGE(CopySymmetries, "copy_symmetries", "");

}  // namespace
}  // namespace jetflow

JETFLOW_PLUGIN();
