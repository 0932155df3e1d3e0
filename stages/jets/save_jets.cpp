#include <string>

#include "jetflow/point_cloud.hpp"
#include "jetflow/stage.hpp"
#include "output/table_file.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {
namespace {

constexpr Index jets_in_a_write = 4096;

class SaveJets final : public Stage {
  Input<PointCloud> cloud{this, "cloud"};
  Option<std::string> file{this, "file", "Written as npy if its name ends in .npy, and otherwise as CSV"};

  void check() const override { require_writable(*file); }

  void run(Context& context) const override {
    const PointCloud& jets = context.get(cloud);
    Names names = jets.space.names();
    names.insert(names.end(), jets.parameters.begin(), jets.parameters.end());
    if (!jets.runs.empty()) names.emplace_back("run");

    TableWriter table(context.create_file(*file), *file, names, jets.size());
    for (Index first = 0; first < jets.size(); first += jets_in_a_write) {
      RowMatrix block(std::min(jets_in_a_write, jets.size() - first), std::ssize(names));
      block.leftCols(jets.points.cols()) = jets.points.middleRows(first, block.rows());
      if (!jets.runs.empty()) {
        block.rightCols(1) = Eigen::VectorX<std::int32_t>::Map(&jets.runs[first], block.rows()).cast<double>();
      }
      table.append(block);
      context.progress(static_cast<double>(block.rows()) / jets.size());
    }
  }
};

JETFLOW_STAGE(SaveJets, "save_jets",
              "Saves a cloud as a table: the jet coordinates, then any parameters, then the number of any run.");

}  // namespace
}  // namespace jetflow
