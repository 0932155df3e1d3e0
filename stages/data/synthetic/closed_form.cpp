#include "data/synthetic/closed_form.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/parse.hpp"
#include "core/numerics/limits.hpp"
#include "data/rows/random.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

struct Definition {
  std::string name;
  std::string value;
};

Definition split_definition(const std::string& text, std::string_view form) {
  const std::size_t equals = text.find('=');
  const std::string_view name = trimmed(std::string_view(text).substr(0, equals));
  if (equals == std::string::npos || name.empty()) throw UserError(fmt::format("\"{}\" must be {}", text, form));
  return {std::string(name), text.substr(equals + 1)};
}

void add_ranges(const std::vector<std::string>& items, std::vector<std::string>& names, ClosedForm& form) {
  for (const std::string& item : items) {
    const auto [name, value] = split_definition(item, "NAME=LOW:HIGH");
    const std::size_t colon = value.find(':');
    const auto bound = [](const std::string& text) { return parse_expression(text, {}).constant().value_or(NAN); };
    const double low = colon == std::string::npos ? NAN : bound(value.substr(0, colon));
    const double high = colon == std::string::npos ? NAN : bound(value.substr(colon + 1));
    if (!std::isfinite(high - low) || low >= high) {
      throw UserError(fmt::format("\"{}\" must be NAME=LOW:HIGH, with LOW below HIGH", item));
    }
    names.push_back(name);
    form.ranges.push_back({low, high});
  }
}

/// The independent variables and the constants of each point.
RowMatrix draw_arguments(const ClosedForm& form, const Sampling& sampling, Index per_run, Index runs, Index side) {
  const int independent = form.space.independent_count();
  StudyRandom random(sampling.seed, StudyRandom::Use::positions);
  RowMatrix arguments(per_run * runs, std::ssize(form.ranges));
  for (Index row = 0; row < arguments.rows(); ++row) {
    Index node = row % per_run;
    for (Index column = 0; column < arguments.cols(); ++column) {
      const auto [low, high] = form.ranges[column];
      if (column < independent && sampling.on_grid) {
        arguments(row, column) = std::lerp(low, high, static_cast<double>(node % side) / static_cast<double>(side - 1));
        node /= side;
      } else if (column >= independent && sampling.run_length && row % per_run > 0) {
        arguments(row, column) = arguments(row - 1, column);
      } else {
        arguments(row, column) = std::lerp(low, high, random.uniform());
      }
    }
  }
  return arguments;
}

}  // namespace

ClosedForm parse_closed_form(const std::vector<std::string>& domain, const std::vector<std::string>& constants,
                             const std::vector<std::string>& solution) {
  if (domain.empty() || solution.empty()) throw UserError("the domain and the solution each need a variable");
  ClosedForm form;
  add_ranges(domain, form.space.independent, form);
  add_ranges(constants, form.constants, form);
  std::vector<std::string> arguments = form.space.independent;
  arguments.insert(arguments.end(), form.constants.begin(), form.constants.end());
  std::set<std::string> names(arguments.begin(), arguments.end());
  for (const std::string& item : solution) {
    const auto [name, formula] = split_definition(item, "NAME=FORMULA");
    form.space.dependent.push_back(name);
    form.formulas.push_back(parse_expression(formula, arguments));
    names.insert(name);
  }
  if (names.size() < arguments.size() + solution.size()) throw UserError("two variables have the same name");
  if (names.size() > limits::variables)
    throw UserError(fmt::format("over the limit of {} variables", limits::variables));
  return form;
}

PointCloud sample_closed_form(const ClosedForm& form, const Sampling& sampling) {
  const int independent = form.space.independent_count();
  Index per_run = std::min<Index>(sampling.points, sampling.run_length.value_or(sampling.points));
  const Index runs = sampling.points / per_run;
  const Index side = std::lround(std::pow(per_run, 1.0 / independent));
  if (sampling.on_grid) {
    if (side < 2) throw UserError(fmt::format("{} are too few for a grid", counted(per_run, "point")));
    per_run = std::lround(std::pow(side, independent));
  }
  const RowMatrix arguments = draw_arguments(form, sampling, per_run, runs, side);
  const Matrix values = evaluate(Program(form.formulas), arguments);

  PointCloud cloud{.space = form.space, .samples = arguments.rows()};
  if (!sampling.run_length) cloud.parameters = form.constants;
  cloud.points.resize(arguments.rows(), form.space.dimension() + std::ssize(cloud.parameters));
  cloud.points << arguments.leftCols(independent), values, arguments.rightCols(std::ssize(cloud.parameters));
  for (Index row = 0; row < cloud.size(); ++row) {
    if (!values.row(row).allFinite()) {
      const std::span<const double> place(arguments.row(row).data(), arguments.cols());
      throw UserError(fmt::format("the solution is not finite at ({:.6g}); narrow the ranges", fmt::join(place, ", ")));
    }
    if (runs == 1) continue;
    if (row % per_run == 0) cloud.run_names.push_back(std::to_string(row / per_run));
    cloud.runs.push_back(static_cast<std::int32_t>(row / per_run));
  }
  return cloud;
}

}  // namespace jetflow
