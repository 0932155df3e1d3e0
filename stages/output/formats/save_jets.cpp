#include <algorithm>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "data/formats/table_writer.hpp"
#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {
namespace {

constexpr Index jets_in_a_write = 4096;

/// By run, and then by each column in turn.
std::vector<Index> reading_order(const PointCloud& cloud) {
  std::vector<Index> order(cloud.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](Index a, Index b) {
    if (!cloud.runs.empty() && cloud.runs[a] != cloud.runs[b]) return cloud.runs[a] < cloud.runs[b];
    const auto one = cloud.points.row(a);
    const auto other = cloud.points.row(b);
    return std::ranges::lexicographical_compare(std::span(one.data(), one.size()),
                                                std::span(other.data(), other.size()));
  });
  return order;
}

class SaveJets final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Option<std::string> file{this, "file", "Written as npy if its name ends in .npy, and otherwise as CSV"};

  void check() const override { require_writable(*file); }

  void run(Context& context) const override {
    const PointCloud& jets = context.get(cloud);
    Names names = jets.space.names();
    names.insert(names.end(), jets.parameters.begin(), jets.parameters.end());
    if (!jets.runs.empty()) names.emplace_back("run");

    const std::vector<Index> order = reading_order(jets);
    TableWriter table(context.create_file(*file), *file, names, jets.size());
    for (Index first = 0; first < jets.size(); first += jets_in_a_write) {
      RowMatrix block(std::min(jets_in_a_write, jets.size() - first), std::ssize(names));
      for (Index i = 0; i < block.rows(); ++i) {
        const Index row = order[first + i];
        block.row(i).head(jets.points.cols()) = jets.points.row(row);
        if (!jets.runs.empty()) block(i, jets.points.cols()) = jets.runs[row];
      }
      table.append(block);
      context.progress(static_cast<double>(block.rows()) / jets.size());
    }
  }
};

JETFLOW_STAGE(SaveJets, "save_jets",
              "Saves a cloud as a sorted table: the jet coordinates, then any parameters, then the number of any run.");

}  // namespace
}  // namespace jetflow
