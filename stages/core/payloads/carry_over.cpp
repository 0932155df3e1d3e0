// A stage that was written before a cloud had errors, inputs and a time copies them unchanged, or leaves them out.
#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "jetflow/point_cloud.hpp"
#include "registry/payloads.hpp"

namespace jetflow {
namespace {

bool are_equal(const auto& left, const auto& right) {
  return left.rows() == right.rows() && left.cols() == right.cols() && left == right;
}

/// The errors of the rows of `input` that `cloud` has kept, in whatever order. Empty when it has other values.
RowMatrix kept_errors(const PointCloud& cloud, const PointCloud& input) {
  if (cloud.points.cols() != input.points.cols() || cloud.space.dependent_count() != input.errors.cols()) return {};
  const auto measured = [&](const RowMatrix& points) {
    return points.middleCols(input.space.independent_count(), input.errors.cols());
  };
  if (are_equal(measured(cloud.points), measured(input.points))) return input.errors;

  const auto bytes_of_row = [](const RowMatrix& points, Index row) {
    return std::string_view(reinterpret_cast<const char*>(points.row(row).data()), points.cols() * sizeof(double));
  };
  std::unordered_map<std::string_view, Index> rows;
  for (Index row = 0; row < input.size(); ++row) rows.emplace(bytes_of_row(input.points, row), row);
  RowMatrix errors(cloud.size(), input.errors.cols());
  for (Index row = 0; row < cloud.size(); ++row) {
    const auto found = rows.find(bytes_of_row(cloud.points, row));
    if (found == rows.end()) return {};
    errors.row(row) = input.errors.row(found->second);
  }
  return errors;
}

std::optional<PointCloud> carry_cloud_over(const PointCloud& made, const PointCloud& input,
                                           const CarryOver::Warn& warn) {
  if (input.errors.size() == 0 && input.inputs.empty() && input.time.empty()) return std::nullopt;
  PointCloud cloud = made;
  const auto has = [](const std::vector<std::string>& names, const std::string& name) {
    return std::ranges::find(names, name) != names.end();
  };
  if (cloud.time.empty()) cloud.time = input.time;
  if (cloud.time == input.time && !has(cloud.space.independent, cloud.time)) cloud.time.clear();

  for (const std::string& name : input.inputs) {
    if (!has(cloud.space.dependent, name)) std::erase(cloud.inputs, name);
  }
  if (cloud.inputs.size() < input.inputs.size()) warn("no longer has all that --inputs names");

  if (input.errors.size() == 0) return cloud;
  if (are_equal(cloud.errors, input.errors)) cloud.errors = kept_errors(cloud, input);
  if (cloud.errors.size() == 0) warn("has no standard errors for its values, so --errors is ignored");
  return cloud;
}

const CarryOver cloud_carry_over(carry_cloud_over);

}  // namespace
}  // namespace jetflow
