#include "jetflow/normals.hpp"

#include <memory>
#include <utility>

#include "geometry/complement.hpp"
#include "geometry/frame_checks.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

/// When fewer stencils than this are usable, even those are likely to be so by accident.
constexpr double least_usable_share = 0.1;

Question question_of_frames(const PointCloud& cloud) {
  if (cloud.space.independent.empty()) return Question::point_set;
  const bool many = cloud.is_family() || manifold_dimension(cloud) > cloud.space.independent_count();
  return many ? Question::family : Question::solution;
}

/// Holds the tangents alone, and forms the normals of a block when it is asked for.
struct FrameNormals {
  std::shared_ptr<const PointCloud> cloud;
  std::shared_ptr<const Frames> frames;
  std::vector<std::int32_t> stencil_of_row;
  std::vector<std::int32_t> rows;

  NormalBlock operator()(Index first, Index count, int /*estimate*/) const {
    const Index ambient = cloud->points.cols();
    NormalBlock block{RowMatrix(count, ambient), RowMatrix(count, (ambient - frames->dimension) * ambient)};
    Complement complement(ambient, frames->dimension);
    for (Index i = 0; i < count; ++i) {
      const std::int32_t row = rows[first + i];
      block.points.row(i) = cloud->points.row(row);
      complement((*frames)[stencil_of_row[row]], &block.vectors(i, 0));
    }
    return block;
  }
};

class NormalsOfFrames final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Input<Stencils> stencils{this, "stencils"};
  Input<Frames> frames{this, "frames"};
  Output<Normals> normals{this, "normals", "Orthonormal, at each point that has a frame, in the cloud's order"};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    if (!data.parameters.empty()) throw UserError("the cloud still has its parameters; pass it through pool_family");
    FrameNormals source{context.share(cloud), context.share(frames),
                        usable_stencils(context, data, context.get(stencils), context.get(frames))};
    source.rows = rows_with_stencil(source.stencil_of_row);

    Normals result;
    result.evidence = {question_of_frames(data), data.space, data.samples};
    result.size = std::ssize(source.rows);
    if (result.size < least_usable_share * context.get(stencils).size()) {
      result.evidence.doubts.emplace_back(
          "hardly any stencil determines its normals; the samples may lie on a few sheets, which --parameters can "
          "tell apart, or have a lower --dimension");
    }
    result.codimension = static_cast<int>(data.points.cols()) - source.frames->dimension;
    result.block = std::move(source);
    context.put(normals, std::move(result));
  }
};

JETFLOW_STAGE(NormalsOfFrames, "normals", "Completes each frame with the normals of the sampled manifold.");

}  // namespace
}  // namespace jetflow
