#include "data/gathering/sheet_views.hpp"

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

namespace jetflow::input {
namespace {

constexpr Count scanned_rows = 1 << 12;

/// The number of rows at the start of a list that have its first value.
Count first_stretch(const Array& list) {
  double first = 0;
  list.read(0, 1, &first);
  std::vector<double> values;
  for (Count start = 0; start < list.size(); start += scanned_rows) {
    values.resize(std::min(scanned_rows, list.size() - start));
    list.read(start, std::ssize(values), values.data());
    const auto other = std::ranges::find_if(values, [&](double value) { return value != first; });
    if (other != values.end()) return start + (other - values.begin());
  }
  return list.size();
}

}  // namespace

Sheet part_of(Sheet sheet, const Tile& tile) {
  for (Member& member : sheet.members) {
    Array& array = member.values.real;
    for (int axis = 0; axis < array.rank(); ++axis) array.start += tile.corner[axis] * array.strides[axis];
    array.shape = tile.lengths;
  }
  return sheet;
}

void follow_storage(Sheet& sheet) {
  const Array* const field = sheet.paged_array();
  if (!field) return;
  const std::vector<int> order = field->storage_order();
  for (Member& member : sheet.members) member.values.real = member.values.real.transposed(order);
}

void fold_list(Sheet& sheet) {
  if (shape_of(sheet).size() != 1) return;
  std::vector<Count> stretches{sheet.rows()};
  for (const Member& member : sheet.members) {
    if (member.is_coordinate() || member.role == Role::label) stretches.push_back(first_stretch(member.values.real));
  }
  std::ranges::sort(stretches, std::greater());
  stretches.erase(std::ranges::unique(stretches).begin(), stretches.end());
  if (stretches.size() < 3 || stretches.back() != 1) return;
  Shape shape;
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    if (stretches[i - 1] % stretches[i] != 0) return;
    shape.push_back(stretches[i - 1] / stretches[i]);
  }
  for (Member& member : sheet.members) {
    Array& array = member.values.real;
    array.strides = dense_strides(shape, array.strides.front());
    array.shape = shape;
  }
}

Count crop_to_condition(Sheet& sheet, const std::function<void(Count rows)>& report) {
  if (!sheet.condition || shape_of(sheet).empty()) return sheet.rows();
  const Shape shape = shape_of(sheet);
  Tile box{shape, Shape(shape.size())};
  Shape ends(shape.size());
  const auto include = [&](Count row) {
    for (std::size_t axis = shape.size(); axis-- > 0; row /= shape[axis]) {
      box.corner[axis] = std::min(box.corner[axis], row % shape[axis]);
      ends[axis] = std::max(ends[axis], row % shape[axis] + 1);
      box.lengths[axis] = ends[axis] - box.corner[axis];
    }
  };
  Count count = 0;
  for (Count first = 0; first < sheet.rows(); first += scanned_rows) {
    const std::vector<double> meets = sheet.verdicts(first, std::min(scanned_rows, sheet.rows() - first));
    count += std::ranges::count(meets, 1.0);
    // In each line, the first and the last row that meet it.
    for (auto line = meets.begin(); line != meets.end();) {
      const auto end =
          line + std::min(meets.end() - line, shape.back() - (first + (line - meets.begin())) % shape.back());
      if (const auto found = std::find(line, end, 1.0); found != end) {
        include(first + (found - meets.begin()));
        include(first + (std::find(std::reverse_iterator(end), meets.rend(), 1.0).base() - 1 - meets.begin()));
      }
      line = end;
    }
    report(std::ssize(meets));
  }
  sheet.forget_pages();
  if (count == 0) box = {Shape(shape.size()), Shape(shape.size(), 1)};
  sheet = part_of(std::move(sheet), box);
  return count;
}

}  // namespace jetflow::input
