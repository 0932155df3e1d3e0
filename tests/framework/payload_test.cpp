#include "jetflow/payload.hpp"

#include <catch2/catch.hpp>

#include <any>
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <variant>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {
namespace {

template <class First, class Second>
struct Members {
  First first;
  Second second;
};

template <class... Types>
bool layouts_differ() {
  return std::set{detail::LayoutHash::of<Types>()...}.size() == sizeof...(Types);
}

TEST_CASE("structs of one size have different layouts when a member or an element differs", "[payload]") {
  using Numbers = Members<double, double>;
  using Mixed = Members<double, long>;
  CHECK(layouts_differ<Numbers, Mixed, Members<long, double>>());
  CHECK(layouts_differ<Members<int, std::vector<Numbers>>, Members<int, std::vector<Mixed>>>());
  CHECK(layouts_differ<Members<int, std::optional<Numbers>>, Members<int, std::optional<Mixed>>>());
  CHECK(layouts_differ<Members<int, std::function<Numbers()>>, Members<int, std::function<Mixed()>>>());
  CHECK(layouts_differ<Members<std::optional<Matrix>, double>, Members<std::optional<Matrix>, long>>());
  CHECK(layouts_differ<Members<int, Matrix>, Members<int, RowMatrix>, Members<int, Eigen::MatrixXf>>());
}

TEST_CASE("a layout does not depend on names", "[payload]") {
  struct Renamed {
    double weight = 1;
    std::vector<int> rows;
  };
  CHECK(detail::LayoutHash::of<Renamed>() == detail::LayoutHash::of<Members<double, std::vector<int>>>());
}

TEST_CASE("any struct has a layout", "[payload]") {
  struct Tree {
    std::vector<Tree> children;
  };
  struct Hidden;
  struct Handle {
    explicit Handle(int /*size*/) {}
    std::shared_ptr<const Hidden> content;
  };
  struct Derived : Tree {
    std::array<int, 3> sizes;
  };
  CHECK(layouts_differ<Tree, Handle, Derived, Members<int, Handle>, Members<int, std::unique_ptr<int>>,
                       Members<std::mutex, std::any>, Members<std::variant<int, double>, std::map<int, Tree>>,
                       Members<int, std::variant<Matrix>>, Members<std::optional<Handle>, std::vector<Handle>>,
                       Members<const char*, const int>>());
}

}  // namespace
}  // namespace jetflow
