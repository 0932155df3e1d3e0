#include "equation/typed/sampling.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <random>
#include <utility>

#include "core/formulas/evaluate.hpp"
#include "core/jets/consequences.hpp"
#include "core/numerics/quantile.hpp"
#include "core/numerics/selection.hpp"
#include "equation/typed/balance.hpp"
#include "equation/typed/zero_set.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

/// In units of the balanced sizes: wide enough that polynomials cannot pass for sin or exp.
constexpr double box_half_width = 3;

/// Tried in turn until a box meets the set.
constexpr auto box_factors = std::to_array<double>({1, 4, 0.25, 32, 1e3, 1e-3, 1e6});

constexpr Index scouts = 300;
constexpr Index least_scouts = 8;
constexpr int most_refits = 4;
constexpr int most_rounds = 20;

/// Points farther than this many half-widths from the centre would outweigh the rest.
constexpr double farthest_landing = 2;

constexpr int round_off_replicas = 2;
constexpr double coordinate_round_off = 2e-15;

struct SamplingBox {
  Vector centre;
  Vector scale;  ///< The half-width is `box_half_width` times this.
};

/// Where on the set random points of a box landed.
struct Landings {
  RowMatrix points;
  Index singular = 0;
};

class EquationSampler {
 public:
  EquationSampler(const std::vector<Expression>& equations, const std::vector<Expression>& requirements,
                  const JetSpace& space)
      : equations_(with_consequences(equations, space)), requirements_(requirements), space_(space) {}

  const std::vector<Expression>& equations() const { return equations_; }

  Landings land(const SamplingBox& box, Index count, bool must_stay_near) {
    RowMatrix points = draw(box, count);
    const std::vector<ZeroSet::Landing> landings = ZeroSet(equations_, box.scale).project(points);
    const Matrix met = evaluate(requirements_, points);
    std::vector<Index> kept;
    for (Index i = 0; i < count; ++i) {
      const double reach =
          ((points.row(i).transpose() - box.centre).cwiseQuotient(box.scale)).lpNorm<Eigen::Infinity>();
      const bool is_near = !must_stay_near || reach <= farthest_landing * box_half_width;
      const bool is_allowed = met.row(i).allFinite() && (met.row(i).array() != 0).all();
      if (landings[i] == ZeroSet::Landing::regular && is_near && is_allowed) kept.push_back(i);
    }
    return {points(kept, Eigen::all), std::ranges::count(landings, ZeroSet::Landing::singular)};
  }

  /// A box from which the set can be reached.
  SamplingBox first_box(const Balance& balanced) {
    Vector centre = Vector::Zero(space_.dimension());
    centre.head(balanced.centres.size()) = balanced.centres;
    for (const double factor : box_factors) {
      const SamplingBox box{centre, jet_sizes(factor * balanced.sizes, space_)};
      const Landings found = land(box, scouts, false);
      // From afar, any small set looks like a multiple root.
      if (factor == 1 && found.singular > scouts / 10 &&
          (found.points.rows() < least_scouts || has_repeated_factor(box))) {
        throw UserError(
            "the gradient vanishes where the equation holds, so it gives no normal; remove repeated factors, and write "
            "a sum of squares as a system");
      }
      if (found.points.rows() >= least_scouts) return box;
    }
    throw UserError("found no real points that satisfy the equation; it may have none, or hold everywhere");
  }

  /// Moves and resizes the box in each column where the set is much smaller than it, or lies outside it.
  bool refit(SamplingBox& box) {
    const RowMatrix points = land(box, scouts, false).points;
    if (points.rows() < least_scouts) return false;
    bool has_changed = false;
    for (Index v = 0; v < points.cols(); ++v) {
      const double low = quantile(points.col(v), 0.1);
      const double high = quantile(points.col(v), 0.9);
      const double centre = low / 2 + high / 2;
      const double spread = (high - low) / box.scale[v];
      const bool is_fixed = high - low <= 1e-9 * std::max(box.scale[v], std::abs(centre));
      const bool is_misfit = !is_fixed && (spread < 0.1 || spread > 10 * box_half_width);
      if (!is_misfit && std::abs(centre - box.centre[v]) <= box_half_width * box.scale[v]) continue;
      box.centre[v] = centre;
      if (is_misfit) box.scale[v] = (high - low) / 2;
      has_changed = true;
    }
    return has_changed;
  }

 private:
  RowMatrix draw(const SamplingBox& box, Index count) {
    std::uniform_real_distribution<double> uniform(-box_half_width, box_half_width);
    RowMatrix points(count, space_.dimension());
    for (Index i = 0; i < count; ++i) {
      for (Index v = 0; v < points.cols(); ++v) points(i, v) = box.centre[v] + box.scale[v] * uniform(random_);
    }
    return points;
  }

  bool has_repeated_factor(const SamplingBox& box) {
    const RowMatrix starts = draw(box, scouts);
    return std::ranges::any_of(equations_, [&](const Expression& equation) {
      return ZeroSet({equation}, box.scale).multiple_roots(starts) > scouts / 10;
    });
  }

  std::vector<Expression> equations_;
  Program requirements_;
  JetSpace space_;
  std::mt19937_64 random_{1};
};

void append_rows(RowMatrix& table, const RowMatrix& rows, Index most) {
  const Index count = std::min(rows.rows(), most - table.rows());
  table.conservativeResize(table.rows() + count, rows.cols());
  table.bottomRows(count) = rows.topRows(count);
}

Normals normals_with_round_off(const ZeroSet& set, const RowMatrix& points, const Vector& scale) {
  std::vector<NormalBlock> estimates{set.normals(points)};
  const RowMatrix steps = coordinate_round_off * (points.cwiseAbs().rowwise() + scale.transpose());
  std::mt19937_64 random(1);
  for (int replica = 0; replica < round_off_replicas; ++replica) {
    const RowMatrix signs = random_signs(points.rows(), points.cols(), random);
    estimates.push_back(set.normals(points + signs.cwiseProduct(steps)));
  }
  return {{}, points.rows(), set.equation_count(), round_off_replicas, blocks_of(std::move(estimates))};
}

}  // namespace

decltype(Normals::block) blocks_of(std::vector<NormalBlock> estimates) {
  const auto shared = std::make_shared<const std::vector<NormalBlock>>(std::move(estimates));
  return [shared](Index first, Index count, int estimate) {
    const NormalBlock& all = (*shared)[estimate];
    return NormalBlock{all.points.middleRows(first, count), all.vectors.middleRows(first, count)};
  };
}

EquationSample sample_equations(const std::vector<Expression>& equations, const std::vector<Expression>& requirements,
                                const JetSpace& space, Index count) {
  EquationSampler sampler(equations, requirements, space);
  SamplingBox box = sampler.first_box(balance(equations, space));
  for (int refits = 0; refits < most_refits && sampler.refit(box);) ++refits;

  RowMatrix points;
  for (int round = 0; round < most_rounds && points.rows() < count; ++round) {
    append_rows(points, sampler.land(box, std::max(scouts, count / 2), true).points, count);
  }
  if (points.rows() < least_scouts) throw UserError("found too few points that satisfy the equation");

  EquationSample sample{normals_with_round_off(ZeroSet(sampler.equations(), box.scale), points, box.scale),
                        points.leftCols(space.with_order(0).dimension())};
  sample.normals.evidence = {Question::known_equation, space, points.rows()};
  // A variable that the equations fix varies only by round-off, which must not be taken for its scale.
  for (Index v = 0; v < sample.box.cols(); ++v) {
    auto column = sample.box.col(v);
    if (column.maxCoeff() - column.minCoeff() > 1e-6 * box.scale[v]) continue;
    column += box.scale[v] * Vector::LinSpaced(column.size(), -0.5, 0.5);
  }
  return sample;
}

}  // namespace jetflow
