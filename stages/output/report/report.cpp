#include <ostream>

#include "jetflow/stage.hpp"
#include "output/report/page.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {
namespace {

class Report final : public Stage {
  Input<Symmetries> symmetries{this, "symmetries"};
  OptionalInput<PointCloud> cloud{this, "cloud", "The data, to draw the flows over"};
  OptionalInput<Normals> normals{this, "normals", "For the map of where invariance fails"};
  Option<std::string> file{this, "file", "The HTML file to write"};

  void check() const override { require_writable(*file); }

  void run(Context& context) const override {
    context.create_file(*file) << report_page(
        {&context.get(symmetries), context.find(cloud), context.find(normals), context.notes(), context.provenance()});
  }
};

JETFLOW_STAGE(Report, "report", "Writes the result as one self-contained HTML page, with pictures.");

}  // namespace
}  // namespace jetflow
