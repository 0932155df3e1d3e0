#include "data/selection/sheet.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "core/numerics/parallel.hpp"
#include "data/formats/names.hpp"
#include "data/selection/thinning.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace jetflow::input {
namespace {

/// A block stays in the cache while its columns are filled. After each sweep the file's pages are given back.
constexpr Count block_rows = 1 << 12;
constexpr Count sweep_rows = 64 * block_rows;

/// Few, so that the columns of thinned rows find their pages still kept.
constexpr Count paged_sweep_rows = 256;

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

/// Null unless some member is read in pages.
const Array* paged_array(const Sheet& sheet) {
  for (const Member& member : sheet.members) {
    if (member.role == Role::dependent && member.values.real.bytes.pages) return &member.values.real;
  }
  const auto any = std::ranges::find_if(sheet.members,
                                        [](const Member& member) { return member.values.real.bytes.pages != nullptr; });
  return any == sheet.members.end() ? nullptr : &any->values.real;
}

/// Pages must be gone through once, in their order.
void follow_storage(Sheet& sheet) {
  const Array* const field = paged_array(sheet);
  if (!field) return;
  const std::vector<int> order = field->storage_order();
  for (Member& member : sheet.members) member.values.real = member.values.real.transposed(order);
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
        labels_(members_in(sheet, Role::label, Role::label)),
        conditions_(members_in(sheet, Role::condition, Role::condition)) {}

  Count rows_meeting_condition(const std::function<void(Count rows)>& report) const {
    Count count = 0;
    for (Count first = 0; first < sheet_.rows(); first += block_rows) {
      const Count rows = std::min(block_rows, sheet_.rows() - first);
      count += sheet_.condition ? std::ranges::count(verdicts(first, rows), 1.0) : rows;
      report(rows);
    }
    sheet_.forget_pages();
    return count;
  }

  /// Appends to the first `cloud.samples` rows. Returns how many rows had missing values.
  Count copy(const std::function<void(Count rows)>& report) {
    const Count width = std::ssize(columns_);
    Count incomplete = 0;
    const Count sweep = paged_array(sheet_) ? paged_sweep_rows : sweep_rows;
    for (Count start = 0; start < sheet_.rows(); start += sweep) {
      const Count rows = std::min(sweep, sheet_.rows() - start);
      if (cloud_.samples + rows > cloud_.size()) cloud_.points.conservativeResize(cloud_.size() + sweep_rows, width);
      double* const out = cloud_.points.data() + cloud_.samples * width;
      std::vector<Block> blocks(block_count(rows, block_rows));
      for_each_block(rows, block_rows, [&](Count first, Count last) {
        blocks[first / block_rows] = read_block(start + first, last - first, out + first * width);
      });
      for (Count i = 0; i < std::ssize(blocks); ++i) {
        append(blocks[i], out + i * block_rows * width);
        incomplete += blocks[i].incomplete;
      }
      for (const Member& member : sheet_.members) {
        if (sweep == sweep_rows) member.values.real.bytes.release();
      }
      report(rows);
    }
    sheet_.forget_pages();
    return incomplete;
  }

 private:
  /// 1 for each row that meets the condition, 0 for one that does not, and NaN where a value that it needs is missing.
  std::vector<double> verdicts(Count first, Count count) const {
    std::vector<double> result(count, 1.0);
    if (!sheet_.condition) return result;
    const Count width = std::ssize(conditions_);
    std::vector<double> inputs(count * width);
    std::vector<double> scratch;
    read_rows(conditions_, first, count, inputs.data());
    sheet_.condition->evaluate({inputs.data(), width}, count, {result.data(), 1}, scratch);
    for (Count row = 0; row < count; ++row) {
      const double verdict = result[row] == 1 ? 1 : 0;
      result[row] = all_finite(inputs.data() + row * width, width) ? verdict : missing_value;
    }
    return result;
  }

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
    const std::vector<double> meets = verdicts(first, count);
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
  MemberList conditions_;
  std::map<std::vector<double>, std::int32_t> runs_;
};

std::string names_with_gaps(const Sheet& sheet) {
  Names names;
  for (const Member& member : sheet.members) {
    const Array& array = member.values.real;
    if (std::ranges::count(names, member.name) == 0 && extent_of(array).count < array.size())
      names.push_back(member.name);
  }
  return listed(names);
}

Count row_count(const std::vector<Sheet>& sheets) {
  Count rows = 0;
  for (const Sheet& sheet : sheets) rows += sheet.rows();
  return rows;
}

/// Reports rows as shares of the reading, of which a pass over all of them makes up `share`.
std::function<void(Count)> progress_over(const std::vector<Sheet>& sheets, double share, const Reading& reading) {
  return [each = share / static_cast<double>(row_count(sheets)), &reading](Count rows) {
    reading.progress(each * static_cast<double>(rows));
  };
}

/// Thins the sheets unless the rows that meet their condition fit. Returns about how many will be kept.
Count fit_to_memory(std::vector<Sheet>& sheets, PointCloud& cloud, double row_size, const Reading& reading) {
  const auto report = progress_over(sheets, sheets.front().condition ? 0.5 : 0, reading);
  Count wanted = 0;
  for (const Sheet& sheet : sheets) {
    wanted += within(sheet.file, [&] { return SheetCopier(sheet, cloud, false).rows_meeting_condition(report); });
  }
  const double size = static_cast<double>(wanted) * row_size;
  if (size <= reading.points_limit || reading.thinned_size == 0) return wanted;
  const Count before = row_count(sheets);
  for (Sheet& sheet : sheets) thin_sheet(sheet, reading.thinned_size / size);
  const double ratio = static_cast<double>(before) / static_cast<double>(row_count(sheets));
  reading.warn(
      fmt::format("the {} would take {} of memory, so one in {:.0f} was kept, evenly spaced, and the answer says "
                  "nothing of the others; choose a region with --where, or allow more with --point-memory",
                  counted(wanted, "row"), bytes_text(size), ratio));
  return static_cast<Count>(static_cast<double>(wanted) / ratio);
}

}  // namespace

void Sheet::forget_pages() const {
  for (const Member& member : members) {
    if (member.values.real.bytes.pages) member.values.real.bytes.pages->forget();
  }
}

void gather_rows(std::vector<Sheet> sheets, PointCloud& cloud, const Reading& reading) {
  for (Sheet& sheet : sheets) follow_storage(sheet);
  const Count width = std::ssize(members_in(sheets.front(), Role::independent, Role::error));
  const bool files_are_runs = sheets.size() > 1 && sheets.front().is_solution;
  const bool has_runs = files_are_runs || !members_in(sheets.front(), Role::label, Role::label).empty();
  const auto row_size = static_cast<double>(width * sizeof(double) + (has_runs ? sizeof(std::int32_t) : 0));
  Count rows = row_count(sheets);
  const bool is_large = static_cast<double>(rows) * row_size > reading.points_limit;
  if (is_large) rows = fit_to_memory(sheets, cloud, row_size, reading) + sweep_rows;
  rows = std::min(rows, row_count(sheets));
  reading.require_memory(static_cast<double>(rows) * row_size, "the points");
  // Rows that are never written, as under --where, take no memory.
  cloud.points.resize(rows, width);
  if (has_runs) cloud.runs.reserve(rows);
  const auto report = progress_over(sheets, is_large && sheets.front().condition ? 0.5 : 1, reading);
  for (const Sheet& sheet : sheets) {
    const Count incomplete = within(sheet.file, [&] { return SheetCopier(sheet, cloud, files_are_runs).copy(report); });
    if (incomplete == 0) continue;
    const std::string gaps = names_with_gaps(sheet);
    if (incomplete == sheet.rows()) {
      refuse("{}: every row has a missing value, in {}", sheet.file, gaps);
    }
    reading.warn(fmt::format("{}left out {} with missing values, in {}", sheets.size() > 1 ? sheet.file + ": " : "",
                             counted(incomplete, "row"), gaps));
  }
  cloud.points.conservativeResize(cloud.samples, width);
  if (cloud.run_names.size() > 1) return;
  cloud.runs = {};
  cloud.run_names.clear();
}

}  // namespace jetflow::input
