#include <fmt/core.h>

#include <string>

#include "data/formats/table_writer.hpp"
#include "jetflow/normals.hpp"
#include "jetflow/stage.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {
namespace {

constexpr Index normals_in_a_write = 256;

class SaveNormals final : public Stage {
  Input<Normals> normals{this, "normals"};
  Option<std::string> file{this, "file", "Written as npy if its name ends in .npy, and otherwise as CSV"};

  void check() const override { require_writable(*file); }

  void run(Context& context) const override {
    const Normals& source = context.get(normals);
    const Names coordinates = source.evidence.space.names();
    Names names = coordinates;
    for (int normal = 1; normal <= source.codimension; ++normal) {
      for (const std::string& coordinate : coordinates) names.push_back(fmt::format("n{}_{}", normal, coordinate));
    }

    TableWriter table(context.create_file(*file), *file, names, source.size);
    for (Index first = 0; first < source.size; first += normals_in_a_write) {
      const NormalBlock block = source.block(first, std::min(normals_in_a_write, source.size - first), 0);
      RowMatrix rows(block.points.rows(), std::ssize(names));
      rows << block.points, block.vectors;
      table.append(rows);
      context.progress(static_cast<double>(rows.rows()) / source.size);
    }
  }
};

JETFLOW_STAGE(SaveNormals, "save_normals", "Saves a table of points, each followed by the components of its normals.");

}  // namespace
}  // namespace jetflow
