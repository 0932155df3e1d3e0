#include "data/selection/sheet.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "core/numerics/parallel.hpp"
#include "data/formats/names.hpp"

namespace jetflow::input {
namespace {

/// A block stays in the cache while its columns are filled. After each sweep the file's pages are given back.
constexpr Count block_rows = 1 << 12;
constexpr Count sweep_rows = 64 * block_rows;

using MemberList = std::vector<const Member*>;

/// The members with a role from `first` to `last`.
MemberList members_in(const Sheet& sheet, Role first, Role last) {
  MemberList list;
  for (const Member& member : sheet.members) {
    if (member.role >= first && member.role <= last) list.push_back(&member);
  }
  return list;
}

void read_rows(const MemberList& members, Count first, Count count, double* out) {
  for (const Member* const member : members) member->values.real.read(first, count, out++, std::ssize(members));
}

bool all_finite(const double* values, Count count) {
  return std::all_of(values, values + count, [](double value) { return std::isfinite(value); });
}

struct Block {
  Count kept = 0;
  Count incomplete = 0;
  std::vector<double> labels;  ///< Of the rows that were kept.
};

class SheetCopier {
 public:
  SheetCopier(const Sheet& sheet, PointCloud& cloud, bool is_one_of_several)
      : sheet_(sheet),
        cloud_(cloud),
        is_one_of_several_(is_one_of_several),
        earlier_runs_(std::ssize(cloud.run_names)),
        columns_(members_in(sheet, Role::independent, Role::error)),
        labels_(members_in(sheet, Role::label, Role::label)) {}

  Count copy(Count begin, Count end, const std::function<void(Count rows)>& report) {
    const Count width = std::ssize(columns_);
    Count incomplete = 0;
    for (Count start = begin; start < end; start += sweep_rows) {
      const Count rows = std::min(sweep_rows, end - start);
      if (cloud_.samples + rows > cloud_.size()) cloud_.points.conservativeResize(cloud_.samples + rows, width);
      double* const out = cloud_.points.data() + cloud_.samples * width;
      std::vector<Block> blocks(block_count(rows, block_rows));
      for_each_block(rows, block_rows, [&](Count first, Count last) {
        blocks[first / block_rows] = read_block(start + first, last - first, out + first * width);
      });
      for (Count i = 0; i < std::ssize(blocks); ++i) {
        append(blocks[i], out + i * block_rows * width);
        incomplete += blocks[i].incomplete;
      }
      for (const Member& member : sheet_.members) member.values.real.bytes.release();
      report(rows);
    }
    sheet_.forget_pages();
    return incomplete;
  }

 private:
  /// Leaves the rows that are kept at the start of `out`.
  Block read_block(Count first, Count count, double* out) const {
    const Count width = std::ssize(columns_);
    const Count label_count = std::ssize(labels_);
    Block block{.labels = std::vector<double>(count * label_count)};
    double* const labels = block.labels.data();
    read_rows(columns_, first, count, out);
    read_rows(labels_, first, count, labels);
    if (!sheet_.condition && all_finite(out, count * width) && all_finite(labels, count * label_count)) {
      block.kept = count;
      return block;
    }
    const std::vector<double> meets = sheet_.verdicts(first, count);
    for (Count row = 0; row < count; ++row) {
      if (meets[row] == 0) continue;
      if (meets[row] != 1 || !all_finite(out + row * width, width) ||
          !all_finite(labels + row * label_count, label_count)) {
        ++block.incomplete;
        continue;
      }
      if (block.kept < row) {
        std::copy_n(out + row * width, width, out + block.kept * width);
        std::copy_n(labels + row * label_count, label_count, labels + block.kept * label_count);
      }
      ++block.kept;
    }
    return block;
  }

  void append(const Block& block, const double* rows) {
    double* const end = cloud_.points.data() + cloud_.samples * cloud_.points.cols();
    if (end != rows) std::copy(rows, rows + block.kept * cloud_.points.cols(), end);
    cloud_.samples += block.kept;
    if (labels_.empty() && !is_one_of_several_) return;
    const Count label_count = std::ssize(labels_);
    for (Count row = 0; row < block.kept; ++row) {
      const auto key = block.labels.begin() + row * label_count;
      const bool goes_on = row > 0 && std::equal(key, key + label_count, key - label_count);
      cloud_.runs.push_back(goes_on ? cloud_.runs.back() : run_of({key, key + label_count}));
    }
  }

  std::int32_t run_of(const std::vector<double>& key) {
    const auto [entry, is_new] = runs_.try_emplace(key, static_cast<std::int32_t>(cloud_.run_names.size()));
    if (!is_new) return entry->second;
    Names parts;
    if (is_one_of_several_) parts.push_back(sheet_.file);
    for (std::size_t i = 0; i < key.size(); ++i) {
      const Names& texts = labels_[i]->values.labels;
      parts.push_back(texts.empty() ? fmt::format("{}", key[i]) : texts[static_cast<std::size_t>(key[i])]);
    }
    const std::string name = joined(parts, ", ");
    const auto earlier = cloud_.run_names.begin() + (sheet_.is_solution ? 0 : earlier_runs_);
    const auto same = std::find(cloud_.run_names.begin(), earlier, name);
    if (same != earlier) return entry->second = static_cast<std::int32_t>(same - cloud_.run_names.begin());
    cloud_.run_names.push_back(name);
    return entry->second;
  }

  const Sheet& sheet_;
  PointCloud& cloud_;
  bool is_one_of_several_;
  Count earlier_runs_;
  MemberList columns_;
  MemberList labels_;
  std::map<std::vector<double>, std::int32_t> runs_;
};

}  // namespace

void Sheet::forget_pages() const {
  for (const Member& member : members) {
    if (member.values.real.bytes.pages) member.values.real.bytes.pages->forget();
  }
}

const Array* Sheet::paged_array() const {
  const Array* any = nullptr;
  for (const Member& member : members) {
    if (!member.values.real.bytes.pages) continue;
    if (member.role == Role::dependent) return &member.values.real;
    if (!any) any = &member.values.real;
  }
  return any;
}

std::vector<double> Sheet::verdicts(Count first, Count count) const {
  std::vector<double> result(count, 1.0);
  if (!condition) return result;
  const MemberList sources = members_in(*this, Role::condition, Role::condition);
  const Count width = std::ssize(sources);
  std::vector<double> inputs(count * width);
  std::vector<double> scratch;
  read_rows(sources, first, count, inputs.data());
  condition->evaluate({inputs.data(), width}, count, {result.data(), 1}, scratch);
  for (Count row = 0; row < count; ++row) {
    const double verdict = result[row] == 1 ? 1 : 0;
    result[row] = all_finite(inputs.data() + row * width, width) ? verdict : missing_value;
  }
  return result;
}

Count copy_rows(const Sheet& sheet, Count first, Count last, PointCloud& cloud, bool files_are_runs,
                const std::function<void(Count rows)>& report) {
  return SheetCopier(sheet, cloud, files_are_runs).copy(first, last, report);
}

}  // namespace jetflow::input
