#include <algorithm>

#include "data/formats/table_writer.hpp"
#include "jetflow/stage.hpp"
#include "output/formats/collapse_format.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {
namespace {

class SaveCollapse final : public Stage {
  Input<Symmetries> symmetries{this, "symmetries", "A result with a scaling form"};
  Input<PointCloud> cloud{this, "cloud"};
  Option<std::string> file{this, "file", "The .csv or .npy file to write"};

  void check() const override { require_writable(*file); }

  void run(Context& context) const override {
    const Symmetries& result = context.get(symmetries);
    const PointCloud& data = context.get(cloud);
    if (!result.collapse) throw UserError("the result has no scaling form to write");
    const CollapsedRows rows = collapsed_rows(result, data);
    std::vector<std::string> names = data.space.names();
    RowMatrix table(data.size(), std::ssize(names) + 4);
    table << data.points.leftCols(std::ssize(names)), rows.abscissa, rows.ordinate, rows.ordinate_errors, rows.in_range;
    for (std::string name : {"abscissa", "ordinate", "ordinate_error", "in_range"}) {
      while (std::ranges::count(names, name) > 0) name += '_';
      names.push_back(name);
    }
    TableWriter(context.create_file(*file), *file, names, table.rows()).append(table);
  }
};

JETFLOW_STAGE(SaveCollapse, "save_collapse", "Writes the rows with their coordinates on the collapsed curve.");

}  // namespace
}  // namespace jetflow
