#include "data/synthetic/closed_form.hpp"
#include "jetflow/stage.hpp"

namespace jetflow {
namespace {

class Sample final : public Stage {
  Output<PointCloud> cloud{this, "cloud"};
  Option<Names> domain{this, "domain", "The range of each independent variable, as in t=1:2,x=0:2*pi"};
  Option<Names> solution{this, "solution", "A formula for each dependent variable, as in u=exp(-t)*sin(x)"};
  Option<Names> constants{this, "constants", "The range of each constant of a family, as in C=1:2", Names{}};
  Option<int> points{this, "points", "The number of points", 1000, at_least(2)};
  Option<std::optional<int>> run_length{
      this, "run-length", "Draw the constants once for each run of this many points, not for each point", at_least(2)};
  Option<bool> grid{this, "grid", "Sample the independent variables on an even grid, not at random", false};
  Option<int> seed{this, "seed", "The seed of the random positions", 0, at_least(0)};

  void check() const override { parse_closed_form(*domain, *constants, *solution); }

  void run(Context& context) const override {
    const ClosedForm form = parse_closed_form(*domain, *constants, *solution);
    const auto columns = static_cast<double>(form.ranges.size() + form.formulas.size());
    context.require_memory(2 * columns * *points * sizeof(double), "the samples");
    context.put(cloud, sample_closed_form(form, {*points, *seed, *grid, *run_length}));
  }
};

JETFLOW_STAGE(Sample, "sample", "Samples a closed-form solution, or a family of them.");

}  // namespace
}  // namespace jetflow
