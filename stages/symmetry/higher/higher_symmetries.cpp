#include <memory>

#include "core/numerics/limits.hpp"
#include "jetflow/stage.hpp"
#include "symmetry/higher/characteristic_search.hpp"

namespace jetflow::exact {
namespace {

class FindHigherSymmetries final : public Stage {
  Input<Symmetries> found{this, "symmetries", "Their evidence holds the equation"};
  Output<Symmetries> symmetries{this, "symmetries"};
  Option<int> order{this, "order", "The highest derivative in a characteristic", between(0, limits::order)};
  Option<std::optional<int>> degree{this, "degree", "Their polynomial degree; as high as is quick when absent",
                                    between(1, limits::ansatz_degree)};
  Option<int> least_degree{this, "least_degree", "The least degree to choose, if it is within the limits", 1,
                           between(0, limits::ansatz_degree)};

  void run(Context& context) const override {
    Symmetries result = context.get(found);
    WholeAlgebra algebra = result.whole ? *result.whole : WholeAlgebra{};
    algebra.higher = higher_symmetries(result, {*order, *degree, *least_degree});
    result.whole = std::make_shared<const WholeAlgebra>(std::move(algebra));
    context.put(symmetries, std::move(result));
  }
};

JETFLOW_STAGE(FindHigherSymmetries, "higher_symmetries",
              "Adds an equation's contact and Lie–Bäcklund symmetries as characteristics, by exact arithmetic.");

}  // namespace
}  // namespace jetflow::exact
