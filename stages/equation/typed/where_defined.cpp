#include <cmath>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/parse.hpp"
#include "core/numerics/quantile.hpp"
#include "equation/typed/sampling.hpp"
#include "jetflow/ansatz.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

/// A function this many times larger or smaller than its median is near a pole or a branch point, to which Newton's
/// method is often drawn. A few such points would outweigh the rest.
constexpr double extreme_ratio = 1e4;

void drop_extremes(const Matrix& values, std::vector<Index>& kept) {
  const Matrix sizes = values(kept, Eigen::all).cwiseAbs();
  std::vector<Index> moderate = kept;
  for (Index k = 0; k < sizes.cols(); ++k) {
    const double median = quantile(sizes.col(k), 0.5);
    std::erase_if(moderate, [&](Index i) {
      const double size = std::abs(values(i, k));
      return size > extreme_ratio * median || extreme_ratio * size < median;
    });
  }
  // Otherwise the functions are merely steep.
  if (4 * moderate.size() >= kept.size()) kept = std::move(moderate);
}

class WhereDefined final : public Stage {
  Input<Normals> given{this, "normals", "Of a known equation: they are all held in memory"};
  Input<Ansatz> ansatz{this, "ansatz"};
  Output<Normals> normals{this, "normals"};

  void run(Context& context) const override {
    Normals result = context.get(given);
    std::vector<Expression> functions;
    for (const std::string& text : context.get(ansatz).functions) {
      functions.push_back(parse_expression(text, context.get(ansatz).variables));
    }
    const Matrix values = evaluate(Program(functions), result.block(0, result.size, 0).points);
    std::vector<Index> kept;
    for (Index i = 0; i < values.rows(); ++i) {
      if (values.row(i).allFinite()) kept.push_back(i);
    }
    // An algebraic set may well lie where a variable is zero.
    if (result.evidence.space.order > 0 && !kept.empty()) drop_extremes(values, kept);
    if (std::ssize(kept) < values.rows()) keep_points(result, kept);
    context.put(normals, std::move(result));
  }

  static void keep_points(Normals& all, const std::vector<Index>& kept) {
    std::vector<NormalBlock> estimates;
    for (int estimate = 0; estimate <= all.replicas; ++estimate) {
      const NormalBlock block = all.block(0, all.size, estimate);
      estimates.push_back({block.points(kept, Eigen::all), block.vectors(kept, Eigen::all)});
    }
    all.size = all.evidence.samples = std::ssize(kept);
    all.block = blocks_of(std::move(estimates));
  }
};

JETFLOW_STAGE(WhereDefined, "where_defined",
              "Keeps the points at which every function of an ansatz is defined, and far from its poles.");

}  // namespace
}  // namespace jetflow
