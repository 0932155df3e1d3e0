#include "data/rows/shuffle.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>

#include "core/numerics/parallel.hpp"

namespace jetflow {
namespace {

/// The SplitMix64 finaliser.
std::uint64_t mixed(std::uint64_t state, std::uint64_t word) {
  std::uint64_t x = (state ^ word) + 0x9e3779b97f4a7c15U;
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

std::uint64_t key_of_name(const std::string& name) {
  std::uint64_t key = 0;
  for (const char letter : name) key = mixed(key, static_cast<unsigned char>(letter));
  return key;
}

std::uint64_t key_of_row(std::uint64_t key, const double* values, Index count) {
  for (Index i = 0; i < count; ++i) key = mixed(key, std::bit_cast<std::uint64_t>(values[i]));
  return key;
}

bool falls_in(std::uint64_t key, double share) { return static_cast<double>(key >> 11U) * 0x1p-53 < share; }

struct RunShare {
  std::uint64_t key = 0;  ///< From its name, as its number depends on the order of the rows.
  double rows = 0;
  double share = 0;  ///< Of its rows, to keep.
};

/// Shares out the budget: short runs stay whole and long ones are thinned alike. Where that would leave them too
/// short to differentiate, some runs are left out instead.
std::vector<RunShare> run_shares(const PointCloud& cloud, const std::vector<double>& sizes, double budget) {
  constexpr double ample_run = 128;
  if (cloud.runs.empty()) return {{0, sizes.front(), budget / sizes.front()}};
  std::vector<RunShare> runs(sizes.size());
  std::vector<RunShare*> kept;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    runs[run] = {key_of_name(cloud.run_names[run]), sizes[run]};
    kept.push_back(&runs[run]);
  }
  std::ranges::sort(kept, {}, &RunShare::key);
  const double ample = std::pow(ample_run, std::min(1.6, static_cast<double>(cloud.space.independent.size())));
  double room = budget;
  kept.erase(
      std::ranges::find_if(kept, [&](const RunShare* run) { return (room -= std::min(run->rows, ample)) < -ample; }),
      kept.end());
  std::ranges::stable_sort(kept, {}, &RunShare::rows);
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const double quota = std::min(kept[i]->rows, budget / static_cast<double>(kept.size() - i));
    kept[i]->share = quota / kept[i]->rows;
    budget -= quota;
  }
  return runs;
}

struct KeyedRow {
  std::uint64_t key;
  Index row;
};

/// The distinct rows whose key falls in `factor` times their run's share, by key, and how many they were with repeats.
std::pair<std::vector<KeyedRow>, std::size_t> drawn_rows(const PointCloud& cloud, const std::vector<RunShare>& runs,
                                                         double factor) {
  constexpr Index block = 1 << 16;
  std::vector<std::vector<KeyedRow>> blocks(block_count(cloud.size(), block));
  for_each_block(cloud.size(), block, [&](Index first, Index last) {
    for (Index row = first; row < last; ++row) {
      const RunShare& run = runs[cloud.runs.empty() ? 0 : cloud.runs[row]];
      const std::uint64_t key = key_of_row(run.key, cloud.points.row(row).data(), cloud.points.cols());
      if (falls_in(key, factor * run.share)) blocks[first / block].push_back({key, row});
    }
  });
  std::vector<KeyedRow> rows;
  for (const std::vector<KeyedRow>& part : blocks) rows.insert(rows.end(), part.begin(), part.end());
  const std::size_t with_repeats = rows.size();
  std::ranges::sort(rows, {}, &KeyedRow::key);
  rows.erase(std::ranges::unique(rows, {}, &KeyedRow::key).begin(), rows.end());
  return {std::move(rows), with_repeats};
}

/// Gives `sample` the runs of its rows, numbered as they first appear.
void copy_runs(const PointCloud& cloud, const std::vector<KeyedRow>& rows, PointCloud& sample) {
  std::vector<std::int32_t> numbers(cloud.run_names.size(), -1);
  for (const KeyedRow& keyed : rows) {
    const std::int32_t run = cloud.runs[keyed.row];
    if (numbers[run] < 0) {
      numbers[run] = static_cast<std::int32_t>(sample.run_names.size());
      sample.run_names.push_back(cloud.run_names[run]);
    }
    sample.runs.push_back(numbers[run]);
  }
}

}  // namespace

PointCloud shuffled_sample(const PointCloud& cloud, int most_rows) {
  std::vector<double> sizes(cloud.run_names.size());
  for (const std::int32_t run : cloud.runs) ++sizes[run];
  if (cloud.runs.empty()) sizes = {static_cast<double>(cloud.size())};
  const std::vector<RunShare> runs = run_shares(cloud, sizes, most_rows);
  auto [kept, with_repeats] = drawn_rows(cloud, runs, 1);
  if (cloud.size() > most_rows && 2 * kept.size() <= with_repeats) {
    kept = drawn_rows(cloud, runs, static_cast<double>(with_repeats + 1) / static_cast<double>(kept.size())).first;
  }
  PointCloud sample{.space = cloud.space,
                    .parameters = cloud.parameters,
                    .points = RowMatrix(kept.size(), cloud.points.cols()),
                    .dimension = cloud.dimension,
                    .rounding = cloud.rounding,
                    .samples = cloud.samples,
                    .time = cloud.time,
                    .inputs = cloud.inputs,
                    .errors = RowMatrix(cloud.errors.size() > 0 ? kept.size() : 0, cloud.errors.cols())};
  for (Index i = 0; i < sample.size(); ++i) sample.points.row(i) = cloud.points.row(kept[i].row);
  for (Index i = 0; i < sample.errors.rows(); ++i) sample.errors.row(i) = cloud.errors.row(kept[i].row);
  if (!cloud.runs.empty()) copy_runs(cloud, kept, sample);
  return sample;
}

void RowDraw::sift() {
  const std::size_t runs = std::max<std::size_t>(1, cloud_.run_names.size());
  sizes_.resize(runs);
  if (cloud_.runs.empty()) sizes_.front() += static_cast<double>(cloud_.samples - sifted_);
  for (Index row = sifted_; row < std::ssize(cloud_.runs); ++row) ++sizes_[cloud_.runs[row]];
  sift_from(sifted_);
  if (static_cast<double>(sifted_) > 2 * most_rows_) settle(sizes_);
}

void RowDraw::finish(const std::vector<double>& run_sizes) {
  keys_.clear();
  shares_.clear();
  settle(run_sizes);
}

void RowDraw::settle(const std::vector<double>& run_sizes) {
  if (cloud_.samples == 0) return;
  const std::vector<RunShare> runs = run_shares(cloud_, run_sizes, most_rows_);
  shares_.resize(runs.size(), 1);
  for (std::size_t run = 0; run < runs.size(); ++run) shares_[run] = std::min(shares_[run], runs[run].share);
  sift_from(0);
}

void RowDraw::sift_from(Index first) {
  const std::vector<std::string>& names = cloud_.run_names;
  while (keys_.size() < names.size()) keys_.push_back(key_of_name(names[keys_.size()]));
  shares_.resize(std::max<std::size_t>(1, names.size()), 1);
  const bool has_runs = !cloud_.runs.empty();
  const Index variables = cloud_.space.dimension() + std::ssize(cloud_.parameters);
  constexpr Index block = 1 << 14;
  std::vector<std::vector<Index>> drawn(block_count(cloud_.samples - first, block));
  for_each_block(cloud_.samples - first, block, [&](Index begin, Index end) {
    for (Index row = first + begin; row < first + end; ++row) {
      const std::int32_t run = has_runs ? cloud_.runs[row] : 0;
      if (falls_in(key_of_row(has_runs ? keys_[run] : 0, &cloud_.points(row, 0), variables), shares_[run]))
        drawn[begin / block].push_back(row);
    }
  });
  sifted_ = first;
  for (const std::vector<Index>& rows : drawn) {
    for (const Index row : rows) {
      if (has_runs) cloud_.runs[sifted_] = cloud_.runs[row];
      cloud_.points.row(sifted_++) = cloud_.points.row(row);
    }
  }
  cloud_.samples = sifted_;
  if (has_runs) cloud_.runs.resize(sifted_);
}

}  // namespace jetflow
