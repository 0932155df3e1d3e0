#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/numerics/selection.hpp"
#include "data/ranks/parcel.hpp"
#include "data/ranks/sharing.hpp"
#include "jetflow/conditions.hpp"
#include "jetflow/declined.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/stage.hpp"
#include "symmetry/conditions/gsvd.hpp"

namespace jetflow {
namespace {

/// Enough to tell how a generator acts on the data.
constexpr Index normals_from_a_cell = 256;

Conditions stacked_conditions(Ranks& ranks, Conditions conditions) {
  const Index size = conditions.factor.cols();
  std::string own;
  pack(own, conditions.ansatz.centre);
  pack(own, &conditions.rows, 1);
  pack(own, conditions.factor.data(), conditions.factor.size());
  std::vector<std::string> parcels(ranks.count());
  parcels.front() = std::move(own);
  conditions.rows = 0;
  conditions.factor.setZero();
  for (const std::string& parcel : ranks.exchange(std::move(parcels))) {
    if (parcel.empty()) continue;
    Unpacker lists(parcel);
    if (lists.list<double>() != conditions.ansatz.centre)
      throw UserError("each cell has an ansatz in units of its own; under mpirun, leave standardize off");
    conditions.rows += lists.list<Index>().front();
    const std::vector<double> factor = lists.list<double>();
    conditions.factor = stacked_factor(conditions.factor, Eigen::Map<const Matrix>(factor.data(), size, size));
  }
  return conditions;
}

Normals sampled_normals(Ranks& ranks, Normals normals) {
  std::vector<double> own;
  for (const Index point : evenly_spaced(normals.size, normals_from_a_cell)) {
    const NormalBlock block = normals.block(point, 1, 0);
    own.insert(own.end(), block.points.data(), block.points.data() + block.points.size());
    own.insert(own.end(), block.vectors.data(), block.vectors.data() + block.vectors.size());
  }
  const auto all = std::make_shared<const std::vector<double>>(from_all(ranks, own));
  const Index dimension = normals.evidence.space.dimension();
  const Index width = dimension * (1 + normals.codimension);
  normals.size = std::ssize(*all) / width;
  normals.block = [all, dimension, width](Index first, Index count, int /*estimate*/) {
    const Eigen::Map<const RowMatrix> rows(all->data() + first * width, count, width);
    return NormalBlock{rows.leftCols(dimension), rows.rightCols(width - dimension)};
  };
  return normals;
}

/// Gives the leader the warnings that only other ranks have.
void forward_warnings(Ranks& ranks, Context& context) {
  const std::vector<std::string> own = context.notes().warnings;
  std::vector<std::string> parcels(ranks.count());
  pack(parcels.front(), own);
  parcels = ranks.exchange(std::move(parcels));
  for (int rank = 1; ranks.is_leader() && rank < ranks.count(); ++rank) {
    for (const std::string& warning : Unpacker(parcels[rank]).texts()) {
      if (std::ranges::count(own, warning) == 0) context.warn(fmt::format("rank {}: {}", rank, warning));
    }
  }
}

class MergeCells final : public Stage {
  Input<Conditions> cell_conditions{this, "conditions"};
  Input<Normals> cell_normals{this, "normals"};
  Output<Conditions> conditions{this, "conditions", "Of all cells"};
  Output<Normals> normals{this, "normals", "Some from each cell"};

  void run(Context& context) const override {
    Ranks& ranks = cell_ranks();
    if (ranks.count() == 1) {
      context.put(conditions, context.share(cell_conditions));
      context.put(normals, context.share(cell_normals));
      return;
    }
    context.put(conditions, stacked_conditions(ranks, context.get(cell_conditions)));
    context.put(normals, sampled_normals(ranks, context.get(cell_normals)));
    forward_warnings(ranks, context);
    if (!ranks.is_leader()) throw Declined("the leader has this cell's conditions");
  }
};

JETFLOW_STAGE(MergeCells, "merge_cells",
              "Under mpirun, stacks the triangular factors of the ranks' cells, and reduces them by QR on the first.");

}  // namespace
}  // namespace jetflow
