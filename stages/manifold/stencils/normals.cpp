#include "jetflow/normals.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>

#include "data/ranks/sharing.hpp"
#include "jetflow/stage.hpp"
#include "manifold/stencils/complement.hpp"
#include "manifold/stencils/frame_checks.hpp"

namespace jetflow {
namespace {

/// When fewer stencils than this are usable, even those are likely to be so by accident.
constexpr double least_usable_share = 0.1;

Question question_of_frames(const PointCloud& cloud) {
  if (cloud.space.independent.empty()) return Question::point_set;
  const bool many = cloud.is_family() || manifold_dimension(cloud) > cloud.space.independent_count();
  return many ? Question::family : Question::solution;
}

/// Whether one variable's range is tiny beside the size of another's values, or of its own. The units alone then open
/// gaps in the spectrum that are as wide as those after true generators.
bool has_awkward_units(const PointCloud& cloud) {
  constexpr double widest_ratio = 100;
  double largest_value = 0;
  double narrowest_range = std::numeric_limits<double>::infinity();
  for (Index column = 0; column < cloud.space.with_order(0).dimension(); ++column) {
    const auto values = cloud.points.col(column);
    const auto [least, most] = std::ranges::minmax(from_all(cell_ranks(), {values.minCoeff(), values.maxCoeff()}));
    largest_value = std::max({largest_value, -least, most});
    if (most > least) narrowest_range = std::min(narrowest_range, most - least);
  }
  return largest_value > widest_ratio * narrowest_range;
}

std::vector<std::string> doubts_of_frames(const PointCloud& cloud, double usable_share) {
  std::vector<std::string> doubts;
  if (usable_share < least_usable_share) {
    doubts.emplace_back(
        "hardly any stencil determines its normals; the samples may lie on a few sheets, which --parameters can "
        "tell apart, or have a lower --dimension");
  }
  if (has_awkward_units(cloud)) {
    doubts.emplace_back(
        "the variables differ widely in scale or lie far from zero, which misleads the published method; rescale "
        "them, or use the default pipeline");
  }
  return doubts;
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
    const std::vector<double> counts = summed_over(
        cell_ranks(), {static_cast<double>(result.size), static_cast<double>(context.get(stencils).size())});
    result.evidence.doubts = doubts_of_frames(data, counts[0] / counts[1]);
    result.codimension = static_cast<int>(data.points.cols()) - source.frames->dimension;
    result.block = std::move(source);
    context.put(normals, std::move(result));
  }
};

JETFLOW_STAGE(NormalsOfFrames, "normals", "Completes each frame with the normals of the sampled manifold.");

}  // namespace
}  // namespace jetflow
