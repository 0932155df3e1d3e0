#include <algorithm>
#include <fstream>
#include <map>

#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// The rows of a plain CSV file, or of an npy file of doubles in C order.
std::vector<double> plain_rows(const std::string& path, Names& names) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line)) throw UserError(path + ": cannot be read");
  std::vector<double> values;
  if (line.starts_with("\x93NUMPY")) {
    for (double value = 0; file.read(reinterpret_cast<char*>(&value), sizeof value);) values.push_back(value);
    return values;
  }
  names = split_list(line);
  while (std::getline(file, line)) {
    for (const std::string& cell : split_list(line)) {
      const auto value = parse_number(cell);
      if (!value) throw UserError(path + ": not a number: " + cell);
      values.push_back(*value);
    }
  }
  return values;
}

class Read final : public Stage {
  Output<PointCloud> cloud{this, "cloud"};
  Option<InputFiles> data{this, "data", "Data files"};
  Option<Names> independent{this, "independent", "Independent variables", Names{}};
  Option<Names> dependent{this, "dependent", "Dependent variables", Names{}};
  Option<Names> columns{this, "columns", "Names for a file that has none", Names{}};
  Option<Names> by{this, "by", "Label columns", Names{}};
  Option<Names> parameters{this, "parameters", "Constants of a family", Names{}};
  Option<std::optional<int>> dimension{this, "dimension", "Dimension of the sampled set", at_least(1)};

  void run(Context& context) const override {
    Names names = *columns;
    const std::vector<double> values = plain_rows(data->paths.at(0), names);
    if (names.empty()) throw UserError("give --columns");
    const Eigen::Map<const RowMatrix> table(values.data(), std::ssize(values) / std::ssize(names), std::ssize(names));
    const auto position = [&](const std::string& name) {
      const auto found = std::ranges::find(names, name);
      if (found == names.end()) throw UserError("no column " + name);
      return found - names.begin();
    };
    PointCloud result{{*independent, *dependent}, *parameters};
    for (const std::string& name : dependent->empty() ? names : Names{}) {
      if (std::ranges::count(*independent, name) + std::ranges::count(*by, name) +
              std::ranges::count(*parameters, name) ==
          0)
        result.space.dependent.push_back(name);
    }
    Names used = result.space.names();
    used.insert(used.end(), parameters->begin(), parameters->end());
    result.points.resize(table.rows(), std::ssize(used));
    for (Index j = 0; j < std::ssize(used); ++j) result.points.col(j) = table.col(position(used[j]));
    std::map<double, int> runs;
    for (Index i = 0; !by->empty() && i < table.rows(); ++i) {
      const auto [run, is_new] = runs.emplace(table(i, position(by->front())), runs.size());
      if (is_new) result.run_names.push_back(std::to_string(run->first));
      result.runs.push_back(run->second);
    }
    result.dimension = *dimension;
    result.samples = table.rows();
    context.put(cloud, std::move(result));
  }
};

JETFLOW_STAGE(Read, "read", "Reads data files into a point cloud.");

}  // namespace
}  // namespace jetflow
