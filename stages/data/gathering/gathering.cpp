#include "data/gathering/gathering.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "data/formats/names.hpp"
#include "data/gathering/block_averages.hpp"
#include "data/gathering/block_plan.hpp"
#include "data/ranks/cells.hpp"
#include "data/ranks/sharing.hpp"
#include "data/rows/shuffle.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace jetflow::input {
namespace {

/// A smaller cell would be mostly halo.
constexpr Count smallest_cell = 1000;

std::string names_with_gaps(const Sheet& sheet) {
  Names names;
  for (const Member& member : sheet.members) {
    const Array& array = member.values.real;
    if (std::ranges::count(names, member.name) == 0 && extent_of(array).count < array.size())
      names.push_back(member.name);
  }
  return listed(names);
}

double row_count(const std::vector<Sheet>& sheets) {
  double rows = 0;
  for (const Sheet& sheet : sheets) rows += static_cast<double>(sheet.rows());
  return rows;
}

bool is_random_list(const Sheet& sheet) {
  return shape_of(sheet).size() < 2 && std::ranges::any_of(sheet.members, [](const Member& member) {
           return member.values.real.rank() == 0 ||
                  (member.role == Role::independent && is_scattered(member.values.real));
         });
}

class Gathering {
 public:
  Gathering(std::vector<Sheet> sheets, PointCloud& cloud, RowUse use, Ranks& ranks, const Reading& reading)
      : sheets_(std::move(sheets)),
        cloud_(cloud),
        use_(use),
        ranks_(ranks),
        reading_(reading),
        files_are_runs_(sheets_.size() > 1 && sheets_.front().is_solution),
        wanted_(row_count(sheets_)) {
    const std::vector<Member>& members = sheets_.front().members;
    const auto width = std::ranges::count_if(members, [](const Member& member) { return member.role < Role::label; });
    const bool has_runs = files_are_runs_ || std::ranges::count(members, Role::label, &Member::role) > 0;
    row_size_ = static_cast<double>(width * sizeof(double) + (has_runs ? sizeof(std::int32_t) : 0));
    cloud.points.resize(0, width);
  }

  bool run() {
    const std::vector<double> counts = from_all(ranks_, {wanted_});
    if (std::ranges::count(counts, wanted_) < std::ssize(counts))
      refuse("the ranks find different data under the same names; put the files in a folder that all of them share");
    for (Sheet& sheet : sheets_) follow_storage(sheet);
    if (is_too_large()) crop();
    if (is_too_large() && use_ != RowUse::every_row && use_ != RowUse::cells) {
      if (!take_blocks()) take_sample(std::min<double>(ample_sample, reading_.reduced_size / row_size_));
    } else if (use_ == RowUse::sample && ranks_.count() > 1 && wanted_ > ample_sample) {
      take_sample(ample_sample);
    } else {
      take_all();
    }
    return hand_over();
  }

 private:
  bool is_too_large() const { return wanted_ * row_size_ > reading_.points_limit; }

  std::string too_large() const {
    return fmt::format("the {} would take {} of memory", counted(std::llround(wanted_), "row"),
                       bytes_text(wanted_ * row_size_));
  }

  /// Reports rows as shares of the reading, of which `rows` make up what is left.
  std::function<void(Count)> progress_over(double rows) const {
    return [this, each = share_left_ / rows](Count done) { reading_.progress(each * static_cast<double>(done)); };
  }

  void crop() {
    const auto report = progress_over(2 * wanted_);
    if (sheets_.front().condition) share_left_ /= 2;
    wanted_ = 0;
    for (Sheet& sheet : sheets_) {
      within(sheet.file, [&] {
        fold_list(sheet);
        wanted_ += static_cast<double>(crop_to_condition(sheet, report));
      });
    }
  }

  /// Copies this rank's share of all sheets' rows, and calls `after_sweep` as they arrive.
  void copy_share(const std::function<void()>& after_sweep) {
    const auto all = static_cast<Count>(row_count(sheets_));
    Count first = all * ranks_.rank() / ranks_.count();
    Count last = all * (ranks_.rank() + 1) / ranks_.count();
    const auto report = progress_over(static_cast<double>(last - first));
    std::vector<double> incomplete;
    for (const Sheet& sheet : sheets_) {
      const auto clamped = [&](Count row) { return std::clamp<Count>(row, 0, sheet.rows()); };
      incomplete.push_back(static_cast<double>(within(sheet.file, [&] {
        return copy_rows(sheet, clamped(first), clamped(last), cloud_, files_are_runs_, [&](Count rows) {
          after_sweep();
          report(rows);
        });
      })));
      first -= sheet.rows();
      last -= sheet.rows();
    }
    incomplete = summed_over(ranks_, incomplete);
    for (std::size_t i = 0; ranks_.is_leader() && i < sheets_.size(); ++i)
      report_gaps(sheets_[i], std::llround(incomplete[i]));
  }

  void report_gaps(const Sheet& sheet, Count incomplete) const {
    if (incomplete == 0) return;
    const std::string gaps = names_with_gaps(sheet);
    if (incomplete == sheet.rows()) refuse("{}: every row has a missing value, in {}", sheet.file, gaps);
    reading_.warn(fmt::format("{}left out {} with missing values, in {}", sheets_.size() > 1 ? sheet.file + ": " : "",
                              counted(incomplete, "row"), gaps));
  }

  void take_all() {
    const double rows = std::ceil(wanted_ / ranks_.count());
    const bool is_shared = use_ == RowUse::cells || !ranks_.is_leader();
    reading_.require_memory((is_shared ? rows : wanted_) * row_size_, "the points");
    // Rows that are never written, as under --where, take no memory.
    cloud_.points.resize(static_cast<Index>(rows), Eigen::NoChange);
    copy_share([] {});
    rows_read_ = summed_over(ranks_, {static_cast<double>(cloud_.samples)}).front();
  }

  void take_sample(double most_rows) {
    RowDraw draw(cloud_, most_rows);
    copy_share([&] { draw.sift(); });
    const std::vector<double> sizes = unite_runs(ranks_, cloud_, draw.run_sizes());
    draw.finish(sizes);
    for (const double size : sizes) rows_read_ += size;
    const auto kept = std::llround(summed_over(ranks_, {static_cast<double>(cloud_.samples)}).front());
    if (static_cast<double>(kept) == rows_read_) return;
    if (use_ == RowUse::sample && most_rows == ample_sample) {
      reading_.record("rows used", std::to_string(kept));
    } else {
      reading_.warn(fmt::format("{}, so a random sample of {} stands for them", too_large(), kept));
    }
  }

  struct BlockPlan {
    Shape blocks;
    std::vector<Tile> tiles;
  };

  /// Empty where a sample serves better. Sheets of one shape get one plan, as they may be the slices of one grid.
  std::vector<BlockPlan> plan_blocks() const {
    std::vector<BlockPlan> plans;
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      const Sheet& sheet = sheets_[i];
      if (use_ == RowUse::unknown || is_random_list(sheet)) return {};
      if (i > 0 && shape_of(sheet) == shape_of(sheets_[i - 1])) {
        plans.push_back(plans.back());
        continue;
      }
      const double share = static_cast<double>(sheet.rows()) / row_count(sheets_);
      const double most = share * reading_.reduced_size / row_size_;
      const Shape blocks =
          within(sheet.file, [&] { return block_lengths(sheet, std::min(most, share * ample_sample)); });
      sheet.forget_pages();
      if (use_ == RowUse::sample && coarse_count(shape_of(sheet), blocks) > most) return {};
      plans.push_back({blocks, spread_tiles(shape_of(sheet), blocks, most)});
    }
    const auto has_tiles = [](const BlockPlan& plan) { return plan.tiles.size() > 1; };
    // Either every row has a run, or none has.
    const bool is_uniform = std::ranges::all_of(plans, has_tiles) || std::ranges::none_of(plans, has_tiles);
    return is_uniform || files_are_runs_ ? plans : std::vector<BlockPlan>();
  }

  bool take_blocks() {
    const std::vector<BlockPlan> plans = plan_blocks();
    if (plans.empty()) return false;
    const double all = row_count(sheets_);
    double covered = 0;
    double unaveraged = 0;
    double incomplete = 0;
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      const Sheet& sheet = sheets_[i];
      const auto progress = [&](double share) { reading_.progress(share * share_left_ * sheet.rows() / all); };
      const BlockAverages averages =
          within(sheet.file, [&] { return average_blocks(sheet, plans[i].tiles, plans[i].blocks, ranks_, progress); });
      incomplete += copy_rows(averages.sheet, 0, averages.sheet.rows(), cloud_, files_are_runs_, [](Count) {});
      unaveraged += static_cast<double>(averages.unaveraged);
      for (const Tile& tile : plans[i].tiles) covered += element_count(tile.lengths);
    }
    rows_read_ = covered < all ? std::min(covered, wanted_) : wanted_;
    const std::vector<double> sums = summed_over(ranks_, {unaveraged, incomplete});
    report_blocks(plans.front(), covered / all, std::llround(sums[0]), std::llround(sums[1]));
    return true;
  }

  void report_blocks(const BlockPlan& plan, double covered_share, Count unaveraged, Count incomplete) const {
    const bool has_blocks = element_count(plan.blocks) > 1;
    if (has_blocks) reading_.record("rows averaged in blocks of", shape_text(plan.blocks));
    if (covered_share < 1) {
      reading_.warn(
          fmt::format("{} and cannot be averaged enough, so {} with {:.2g}% of them stand{} for all, and the answer "
                      "says nothing of the others; choose a region with --where, or allow more with --point-memory",
                      too_large(), counted(std::ssize(plan.tiles), "tile"), 100 * covered_share,
                      plan.tiles.size() == 1 ? "s" : ""));
    }
    if (has_blocks && unaveraged > 0) {
      reading_.warn(
          fmt::format("{}, so they are averaged in blocks; for gaps, uneven steps or --where, only the middle "
                      "row counts in {}",
                      too_large(), counted(unaveraged, "block")));
    }
    if (incomplete > 0)
      reading_.warn(fmt::format("left out {} with missing values", counted(incomplete, has_blocks ? "block" : "row")));
  }

  bool hand_over() {
    sheets_.clear();
    cloud_.points.conservativeResize(cloud_.samples, Eigen::NoChange);
    cloud_.samples = std::llround(rows_read_);
    if (use_ == RowUse::cells && ranks_.count() > 1 && cloud_.samples >= smallest_cell * ranks_.count()) {
      deal_cells(ranks_, cloud_);
    } else if (ranks_.count() > 1) {
      move_rows(ranks_, cloud_, std::vector(cloud_.size(), 0));
    }
    if (cloud_.run_names.size() <= 1) {
      cloud_.runs = {};
      cloud_.run_names.clear();
    }
    return ranks_.is_leader() || ranks_.hold_cells;
  }

  std::vector<Sheet> sheets_;
  PointCloud& cloud_;
  RowUse use_;
  Ranks& ranks_;
  const Reading& reading_;
  bool files_are_runs_;
  double wanted_;  ///< The rows that meet the condition where they were counted, and otherwise all.
  double row_size_ = 0;
  double rows_read_ = 0;
  double share_left_ = 1;
};

}  // namespace

bool gather_rows(std::vector<Sheet> sheets, PointCloud& cloud, RowUse use, Ranks& ranks, const Reading& reading) {
  return Gathering(std::move(sheets), cloud, use, ranks, reading).run();
}

}  // namespace jetflow::input
