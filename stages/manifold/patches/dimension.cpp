#include "manifold/patches/dimension.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/numerics/counting.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/selection.hpp"
#include "manifold/patches/cover.hpp"

namespace jetflow {
namespace {

using Cells = std::vector<std::vector<Index>>;

constexpr int telling_degree = 3;  ///< The lowest at which residuals can be seen to fall.

int wished_degree(const ManifoldSamples& samples) { return std::max(telling_degree, 8 - samples.dimension); }

/// The degree that cannot pass through the rows, or through each of their runs, by sheer number of terms.
int safe_degree(const ManifoldSamples& samples, const std::vector<Index>& rows) {
  const Index runs = samples.runs.empty() ? 0 : distinct_runs(samples, rows);
  const auto safe = [&](int degree) {
    return 2 * monomial_count(samples.dimension, degree) <= std::ssize(rows) &&
           (samples.runs.empty() ||
            2 * std::max(2, monomial_count(samples.dimension - samples.run_dimension, degree)) <= runs);
  };
  int degree = wished_degree(samples);
  while (degree > 0 && !safe(degree)) --degree;
  return degree;
}

/// Runs often share their times. On too few of them the last terms of a fit vanish, and it seems to converge.
bool has_few_times(const ManifoldSamples& samples, const std::vector<Index>& rows) {
  constexpr double round_off = 1e-9;
  for (Index column = 0; column < samples.run_dimension; ++column) {
    std::vector<double> times(rows.size());
    std::ranges::transform(rows, times.begin(), [&](Index row) { return samples.points(row, column); });
    std::ranges::sort(times);
    const auto are_same = [&](double a, double b) { return std::abs(b - a) <= round_off * samples.scale[column]; };
    if (std::ranges::unique(times, are_same).begin() - times.begin() <= wished_degree(samples)) return true;
  }
  return false;
}

/// A few of the halves of the cells. None when most would be too small to tell anything.
Cells finer_cells(const ManifoldSamples& samples, const Cells& cells) {
  constexpr Index most_cells = 9;
  const Index columns = samples.chart_columns.value_or(samples.dimension);
  const Index enough_rows = 3 * monomial_count(samples.dimension, telling_degree + 1);
  Cells finer;
  for (const std::vector<Index>& rows : cells) {
    const RowMatrix points = samples.points(rows, Eigen::seqN(0, columns));
    const Vector widths = points.colwise().maxCoeff() - points.colwise().minCoeff();
    Index widest = 0;
    widths.cwiseQuotient(samples.scale.head(columns)).maxCoeff(&widest);
    auto [low, high] = halves(samples, rows, Vector::Unit(samples.points.cols(), widest));
    for (std::vector<Index>* half : {&low, &high}) {
      if (std::ssize(*half) >= enough_rows && safe_degree(samples, *half) > telling_degree &&
          !has_few_times(samples, *half))
        finer.push_back(std::move(*half));
    }
  }
  Cells chosen;
  if (finer.size() <= cells.size()) return chosen;
  for (const Index i : evenly_spaced(std::ssize(finer), most_cells)) chosen.push_back(std::move(finer[i]));
  return chosen;
}

bool most_cells_pass(const ManifoldSamples& samples, const Cells& cells,
                     const std::function<bool(const Patch&)>& passes) {
  std::vector<int> passed(cells.size());
  for_each_index(std::ssize(cells), [&](Index i) {
    const int degree = safe_degree(samples, cells[i]);
    if (degree == 0) return;
    const std::span<const Index> rows(cells[i].data(), std::min<std::size_t>(cells[i].size(), 2000));
    const std::optional<Patch> patch = fit_patch(samples, rows, {.degree = degree});
    passed[i] = static_cast<int>(patch && passes(*patch));
  });
  // A set that is thick anywhere has a further dimension, if there is room for one.
  const double share = samples.may_fold() ? 0.7 : 0.5;
  return static_cast<double>(std::ranges::count(passed, 1)) > share * static_cast<double>(cells.size());
}

bool is_explained(const Patch& patch) {
  constexpr double tiny = 1e-5;          // Of the spread. It allows for the smooth errors of a solver.
  constexpr double useless_error = 0.1;  // A value that is known no better would pass for anything.
  constexpr double quick_fall = 4;       // Over the last two degrees.
  const Eigen::ArrayXd scatter = patch.expansion.scatter;
  const Eigen::ArrayX<bool> falling = patch.expansion.last_fall().array() >= quick_fall;
  return !patch.folded &&
         (scatter <= tiny || (scatter <= useless_error && (falling || scatter <= 3 * patch.rounding.array()))).all();
}

}  // namespace

bool fits_dimension(const ManifoldSamples& samples) {
  Cells cells{all_rows(samples)};
  for (Cells finer = finer_cells(samples, cells); !finer.empty(); finer = finer_cells(samples, cells)) cells = finer;
  return most_cells_pass(samples, cells, is_explained);
}

bool nearly_fits_dimension(const ManifoldSamples& samples) {
  constexpr double thin = 0.1;
  constexpr double moderate_noise = 0.08;
  const auto is_thin = [&](const Patch& patch) {
    return patch.thickness < thin && (samples.runs.empty() || patch.noise < moderate_noise);
  };
  for (Cells cells{all_rows(samples)}; !cells.empty(); cells = finer_cells(samples, cells)) {
    if (most_cells_pass(samples, cells, is_thin)) return true;
  }
  return false;
}

}  // namespace jetflow
