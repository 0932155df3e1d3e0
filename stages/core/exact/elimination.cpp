#include "core/exact/elimination.hpp"

#include <algorithm>

namespace jetflow::exact {
namespace {

const SparseEntry* entry_at(const SparseRow& row, int column) {
  const auto entry = std::ranges::lower_bound(row, column, {}, &SparseEntry::column);
  return entry != row.end() && entry->column == column ? &*entry : nullptr;
}

}  // namespace

Elimination::Elimination(int columns, Budget& budget)
    : values_(columns), is_pivot_(columns), scratch_(columns), budget_(&budget) {
  budget.spend(10.0 * columns);
  for (int column = 0; column < columns; ++column) values_[column] = {{column, 1}};
}

SparseRow Elimination::reduced(const SparseRow& row) {
  std::vector<int> touched;
  std::size_t work = row.size();
  for (const auto& [column, factor] : row) {
    work += values_[column].size();
    for (const auto& [free, value] : values_[column]) {
      if (scratch_[free].is_zero()) touched.push_back(free);
      scratch_[free] += factor * value;
    }
  }
  if (!std::ranges::is_sorted(touched)) std::ranges::sort(touched);
  SparseRow result;
  result.reserve(touched.size());
  for (const int column : touched) {
    if (!scratch_[column].is_zero()) result.push_back({column, scratch_[column]});
    scratch_[column] = {};
  }
  budget_->spend(static_cast<double>(work + (3 * touched.size())));
  return result;
}

bool Elimination::add(const SparseRow& row) {
  SparseRow rest = reduced(row);
  if (rest.empty()) return false;
  const auto [pivot, size] = rest.back();
  rest.pop_back();
  minor_ *= size;
  const Residue scale = rest.empty() ? size : -size.inverse();
  for (SparseEntry& entry : rest) entry.value *= scale;
  values_[pivot] = std::move(rest);
  is_pivot_[pivot] = true;

  const auto place = std::ranges::upper_bound(pivots_, pivot);
  budget_->spend(static_cast<double>(pivots_.end() - place) + 100);
  for (auto later = place; later != pivots_.end(); ++later) {
    if (entry_at(values_[*later], pivot)) values_[*later] = reduced(values_[*later]);
  }
  pivots_.insert(place, pivot);
  return true;
}

SparseRow Elimination::solution(int free) const {
  SparseRow result{{free, 1}};
  for (const int pivot : pivots_) {
    if (const SparseEntry* entry = entry_at(values_[pivot], free)) result.push_back({pivot, entry->value});
  }
  return result;
}

}  // namespace jetflow::exact
