#include "manifold/stencils/frame_checks.hpp"

#include <fmt/core.h>

#include <functional>
#include <numeric>

#include "core/numerics/limits.hpp"
#include "core/numerics/parallel.hpp"
#include "data/ranks/sharing.hpp"
#include "jetflow/error.hpp"
#include "manifold/stencils/fit_size.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

constexpr Index stencils_in_a_check = 2048;

bool lie_in_cloud(const Stencils& stencils, Index first, Index last, Index points) {
  for (Index i = first; i < last; ++i) {
    if (stencils.starts[i] >= stencils.starts[i + 1]) return false;
  }
  const Index begin = stencils.starts[first];
  const Index end = stencils.starts[last];
  if (begin < 0 || end > stencils.rows.size()) return false;
  // A row is out of range when one of these two has its sign bit set, which needs no branch to find.
  const auto highest = static_cast<std::uint32_t>(points - 1);
  const auto signs = [highest](std::uint32_t row) { return row | (highest - row); };
  const std::int32_t* const rows = stencils.rows.data();
  return std::transform_reduce(rows + begin, rows + end, std::uint32_t{0}, std::bit_or(), signs) >> 31U == 0;
}

}  // namespace

int checked_dimension(const PointCloud& cloud) {
  const int dimension = manifold_dimension(cloud);
  if (dimension < 1) throw UserError("a cloud with no independent variables needs --dimension");
  if (dimension >= cloud.points.cols()) {
    throw UserError(fmt::format("a set of dimension {} fills its {} at order {}, so every field is tangent to it; {}",
                                dimension, counted(cloud.points.cols(), "coordinate"), cloud.space.order,
                                cloud.space.independent.empty() ? "check --dimension" : "raise --order"));
  }
  return dimension;
}

void require_fit_within_limits(int dimension, int degree) {
  if (fewest_points(dimension, degree) > limits::fit_terms) {
    throw UserError(fmt::format("a fit of degree {} in {} has more terms than the limit of {}; lower --degree", degree,
                                counted(dimension, "dimension"), limits::fit_terms));
  }
}

void require_matching(const PointCloud& cloud, const Stencils& stencils) {
  if (stencils.size() < 1) throw UserError("there are no stencils");
  for_each_block(stencils.size(), stencils_in_a_check, [&](Index first, Index last) {
    if (!lie_in_cloud(stencils, first, last, cloud.size())) {
      throw UserError("a stencil is empty or names a row that the cloud lacks; were they made for another cloud?");
    }
  });
}

void require_matching(const PointCloud& cloud, const Stencils& stencils, const Frames& frames) {
  require_matching(cloud, stencils);
  if (frames.dimension != checked_dimension(cloud) || frames.tangents.rows() != stencils.size() ||
      frames.tangents.cols() != frames.dimension * cloud.points.cols()) {
    throw UserError("the frames were made for other stencils or another cloud");
  }
}

std::vector<std::int32_t> usable_stencils(Context& context, const PointCloud& cloud, const Stencils& stencils,
                                          const Frames& frames) {
  require_matching(cloud, stencils, frames);
  Eigen::VectorX<std::int32_t> centres(stencils.size());
  for_each_block(stencils.size(), stencils_in_a_check, [&](Index first, Index last) {
    for (Index i = first; i < last; ++i) {
      centres[i] = frames.is_defined(i) && frames.tangents.row(i).allFinite() ? stencils[i].front() : no_stencil;
    }
  });
  std::vector<std::int32_t> stencil_of_row(cloud.size(), no_stencil);
  Index degenerate = 0;
  for (std::int32_t i = 0; i < stencils.size(); ++i) {
    if (centres[i] == no_stencil) {
      ++degenerate;
    } else {
      stencil_of_row[centres[i]] = i;
    }
  }

  constexpr std::string_view advice = "more --neighbors, a lower --degree or --pipeline fill-distance";
  if (degenerate == stencils.size()) {
    throw UserError(fmt::format("every stencil at order {} is degenerate: none spreads enough in all {}; try {}",
                                cloud.space.order, counted(frames.dimension, "dimension"), advice));
  }
  const std::vector<double> all =
      summed_over(cell_ranks(), {static_cast<double>(degenerate), static_cast<double>(stencils.size())});
  if (all[0] > 0) {
    context.warn(fmt::format("left out {:.0f} of {:.0f} points at order {} for a degenerate stencil{}", all[0], all[1],
                             cloud.space.order, 10 * all[0] > all[1] ? fmt::format("; {} may help", advice) : ""));
  }
  return stencil_of_row;
}

std::vector<std::int32_t> rows_with_stencil(const std::vector<std::int32_t>& stencil_of_row) {
  std::vector<std::int32_t> rows;
  rows.reserve(stencil_of_row.size());
  for (std::int32_t row = 0; row < std::ssize(stencil_of_row); ++row) {
    if (stencil_of_row[row] != no_stencil) rows.push_back(row);
  }
  return rows;
}

}  // namespace jetflow
