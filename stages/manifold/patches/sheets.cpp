#include "manifold/patches/sheets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numbers>
#include <numeric>
#include <set>

#include "core/numerics/limits.hpp"
#include "core/numerics/parallel.hpp"
#include "core/numerics/quantile.hpp"
#include "jetflow/declined.hpp"
#include "jetflow/error.hpp"
#include "manifold/patches/patch.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// With fewer runs, or values of a parameter, nothing can be fitted across them.
constexpr std::size_t fewest_to_fill = 4;

/// Weights the rows by the standard errors that the user gave, and takes no fit as better than those.
void apply_stated_errors(const PointCloud& cloud, ManifoldSamples& samples) {
  constexpr double most_weight = 1e3;  // An error of zero is not to outweigh all other rows.
  const Index values = cloud.errors.cols();
  const Vector errors = (cloud.errors * samples.scale.tail(values).cwiseInverse().asDiagonal()).rowwise().norm();
  const double typical = median(errors);
  if (typical == 0) return;
  samples.weights = (typical / errors.array()).min(most_weight);
  samples.rounding.resize(samples.points.cols());
  for (Index value = 0; value < values; ++value) {
    // A uniform error of this bound has that standard deviation.
    const double bound = std::numbers::sqrt3 * median(samples.weights.cwiseProduct(cloud.errors.col(value)));
    Rounding& rounding = samples.rounding[samples.dimension + value];
    rounding.absolute = std::max(rounding.absolute, bound);
  }
}

/// The dependent variables as a graph over the independent ones and the columns `constants`.
ManifoldSamples graph_samples(const PointCloud& cloud, const std::vector<Index>& constants) {
  std::vector<Index> columns(cloud.space.dimension());
  std::iota(columns.begin(), columns.end(), 0);
  columns.insert(columns.begin() + cloud.space.independent_count(), constants.begin(), constants.end());
  ManifoldSamples samples{.points = cloud.points(Eigen::all, columns),
                          .dimension = cloud.space.independent_count() + static_cast<int>(constants.size())};
  samples.scale = spread_of(samples.points);
  if (!cloud.rounding.empty()) {
    for (const Index column : columns) samples.rounding.push_back(cloud.rounding[column]);
  }
  if (cloud.errors.size() > 0) apply_stated_errors(cloud, samples);
  return samples;
}

Index longest(const std::vector<Sheet>& sheets) {
  Index rows = 0;
  for (const Sheet& sheet : sheets) rows = std::max(rows, std::ssize(sheet.rows));
  return rows;
}

/// The parameters that vary enough to differentiate by are constants. The others only label sheets.
Sheets parametrised_sheets(const PointCloud& cloud, Notes& notes) {
  Sheets result;
  std::vector<Index> labels;
  for (Index column = cloud.space.dimension(); column < cloud.points.cols(); ++column) {
    std::set<double> values;
    for (Index row = 0; row < cloud.size() && values.size() < fewest_to_fill; ++row)
      values.insert(cloud.points(row, column));
    (values.size() < fewest_to_fill ? labels : result.constants).push_back(column);
    if (values.size() == fewest_to_fill) continue;
    notes.warnings.push_back(
        fmt::format("the parameter {} takes only {}, so the generators are those that keep it fixed",
                    cloud.parameters[column - cloud.space.dimension()], counted(std::ssize(values), "value")));
  }
  std::map<std::vector<double>, std::vector<Index>> by_label;
  for (Index row = 0; row < cloud.size(); ++row) {
    const Vector label = cloud.points(row, labels);
    by_label[{label.begin(), label.end()}].push_back(row);
  }
  for (auto& [label, rows] : by_label) result.sheets.push_back({.rows = std::move(rows)});
  if (!result.constants.empty()) result.question = Question::family;
  return result;
}

/// Each run that is long enough to fit.
Sheets runs_as_sheets(const PointCloud& cloud, Notes& notes) {
  std::vector<Sheet> runs;
  runs.reserve(cloud.run_names.size());
  for (const std::string& name : cloud.run_names) runs.push_back({name});
  for (Index row = 0; row < cloud.size(); ++row) runs[cloud.runs[row]].rows.push_back(row);
  const int n = cloud.space.independent_count();
  require_points(longest(runs), n, {});
  const Index fewest = fewest_points(n, {});
  const auto dropped = std::erase_if(runs, [&](const Sheet& run) { return std::ssize(run.rows) < fewest; });
  if (dropped > 0) {
    notes.warnings.push_back(fmt::format("left out {} too short to use, with fewer than {} points",
                                         counted(static_cast<long long>(dropped), "run"), fewest));
  }
  return {runs.size() < fewest_to_fill ? Question::solution : Question::family, std::move(runs)};
}

}  // namespace

void require_points(Index points, int dimension, const FitSettings& settings) {
  const Index fewest = fewest_points(dimension, settings);
  if (settings.degree && *settings.degree < settings.derivatives) {
    throw UserError(
        fmt::format("normals at order {} need --degree {} or more", settings.derivatives - 1, settings.derivatives));
  }
  if (settings.points && *settings.points < fewest) {
    throw UserError(fmt::format("--neighbors {} is too few for this fit in {}: it needs {} or more", *settings.points,
                                counted(dimension, "dimension"), fewest));
  }
  if (const Index needed = settings.points.value_or(fewest); points < needed) {
    throw Declined(fmt::format("too few points: a fit in {} needs {} distinct ones from one solution, and there are {}",
                               counted(dimension, "dimension"), needed, points));
  }
}

void require_order(const PointCloud& cloud, int order) {
  if (cloud.space.order > 0) throw UserError("the cloud must hold the variables alone, without derivatives");
  if (order > 0 && cloud.space.independent.empty()) {
    throw UserError("derivatives need independent variables: give --independent, or --order 0");
  }
  if (const int columns = cloud.space.with_order(order).dimension(); columns > limits::jet_dimension) {
    throw UserError(fmt::format("the jet space would have {} dimensions, and the limit is {}; lower --order", columns,
                                limits::jet_dimension));
  }
}

void require_fits_of(const PointCloud& cloud, const Sheets& sheets, const SheetFits& fits) {
  const Index constants = std::ssize(sheets.constants);
  const auto is_graph = [&](const LocalFit& fit) {
    return fit.columns() == cloud.space.dimension() + constants &&
           fit.dimension() == cloud.space.independent_count() + constants && fit.patch().frame.isDiagonal(0);
  };
  const auto are_graphs = [&](const std::vector<LocalFit>& sheet) { return std::ranges::all_of(sheet, is_graph); };
  if (fits.fits.size() == sheets.sheets.size() && std::ranges::all_of(fits.fits, are_graphs)) return;
  throw UserError("each sheet needs a list of fits that are graphs over the independent variables and the constants");
}

Sheets choose_sheets(const PointCloud& cloud, Notes& notes) {
  require_order(cloud, 0);
  if (cloud.space.independent.empty()) return {Question::point_set};
  if (!cloud.parameters.empty()) return parametrised_sheets(cloud, notes);
  if (!cloud.runs.empty()) return runs_as_sheets(cloud, notes);
  Sheets one{Question::solution, {{.rows = std::vector<Index>(cloud.size())}}};
  std::iota(one.sheets[0].rows.begin(), one.sheets[0].rows.end(), 0);
  return one;
}

FitSettings sheet_settings(const Sheets& sheets, const AtlasRequest& request) {
  if (sheets.are_runs_of_family()) return {};
  return {request.order.value_or(sheets.constants.empty() ? 0 : 1) + 1, request.degree, request.points};
}

SheetFits fit_sheets(const PointCloud& cloud, const Sheets& sheets, const FitSettings& settings) {
  require_order(cloud, settings.derivatives - 1);
  SheetFits result{settings, std::vector<std::vector<LocalFit>>(sheets.sheets.size())};
  if (sheets.question == Question::point_set) return result;
  const auto is_parameter = [&](Index i) { return i >= cloud.space.dimension() && i < cloud.points.cols(); };
  if (!std::ranges::all_of(sheets.constants, is_parameter)) throw UserError("a sheet's constants must be parameters");
  const ManifoldSamples samples = graph_samples(cloud, sheets.constants);
  require_points(longest(sheets.sheets), samples.dimension, settings);
  for_each_index(std::ssize(result.fits),
                 [&](Index i) { result.fits[i] = fit_piecewise(samples, sheets.sheets[i].rows, settings); });
  return result;
}

}  // namespace jetflow
