#include "data/ranks/sharing.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "data/ranks/parcel.hpp"

namespace jetflow {
namespace {

/// Numbers runs by their names, and adds those that are new to a list.
class RunNumbers {
 public:
  explicit RunNumbers(std::vector<std::string>& names) : names_(names) {
    for (std::size_t run = 0; run < names.size(); ++run) numbers_.emplace(names[run], run);
  }

  std::vector<std::int32_t> of(const std::vector<std::string>& names) {
    std::vector<std::int32_t> numbers;
    for (const std::string& name : names) {
      const auto [entry, is_new] = numbers_.try_emplace(name, names_.size());
      if (is_new) names_.push_back(name);
      numbers.push_back(entry->second);
    }
    return numbers;
  }

 private:
  std::vector<std::string>& names_;
  std::unordered_map<std::string, std::int32_t> numbers_;
};

void pack_rows_of(std::string& parcel, const RowMatrix& matrix, std::span<const std::int32_t> rows) {
  std::vector<double> values;
  values.reserve(rows.size() * matrix.cols());
  for (const std::int32_t row : matrix.size() > 0 ? rows : rows.first(0))
    values.insert(values.end(), matrix.row(row).data(), matrix.row(row).data() + matrix.cols());
  pack(parcel, values);
}

void append_values(RowMatrix& matrix, const std::vector<double>& values) {
  if (values.empty()) return;
  const Index size = matrix.size();
  matrix.conservativeResize(matrix.rows() + std::ssize(values) / matrix.cols(), Eigen::NoChange);
  std::ranges::copy(values, matrix.data() + size);
}

}  // namespace

std::vector<double> from_all(Ranks& ranks, const std::vector<double>& values) {
  std::string own;
  pack(own, values);
  std::vector<double> all;
  for (const std::string& parcel : ranks.exchange(std::vector(ranks.count(), own))) {
    const std::vector<double> part = Unpacker(parcel).list<double>();
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

std::vector<double> summed_over(Ranks& ranks, const std::vector<double>& values) {
  const std::vector<double> all = from_all(ranks, values);
  std::vector<double> sums(values.size());
  for (std::size_t i = 0; i < all.size(); ++i) sums[i % sums.size()] += all[i];
  return sums;
}

Ranks& cell_ranks() {
  static Ranks alone;
  return current_ranks().hold_cells ? current_ranks() : alone;
}

std::string packed_rows(const PointCloud& cloud, std::span<const std::int32_t> rows) {
  std::vector<std::int32_t> runs;
  for (const std::int32_t row : cloud.runs.empty() ? rows.first(0) : rows) runs.push_back(cloud.runs[row]);
  std::string parcel;
  pack(parcel, cloud.run_names);
  pack(parcel, runs);
  pack_rows_of(parcel, cloud.errors, rows);
  pack_rows_of(parcel, cloud.points, rows);
  return parcel;
}

void append_rows(PointCloud& cloud, std::vector<std::string> parcels) {
  RunNumbers run_numbers(cloud.run_names);
  for (std::string& parcel : parcels) {
    if (parcel.empty()) continue;
    const std::string taken = std::move(parcel);
    Unpacker lists(taken);
    const std::vector<std::int32_t> numbers = run_numbers.of(lists.texts());
    for (const std::int32_t run : lists.list<std::int32_t>()) cloud.runs.push_back(numbers[run]);
    append_values(cloud.errors, lists.list<double>());
    append_values(cloud.points, lists.list<double>());
  }
}

void move_rows(Ranks& ranks, PointCloud& cloud, const std::vector<int>& destinations) {
  std::vector<std::vector<std::int32_t>> rows(ranks.count());
  for (std::int32_t row = 0; row < cloud.size(); ++row) rows[destinations[row]].push_back(row);
  std::vector<std::string> parcels;
  parcels.reserve(rows.size());
  for (const std::vector<std::int32_t>& part : rows) parcels.push_back(packed_rows(cloud, part));
  cloud.points.resize(0, Eigen::NoChange);
  cloud.errors.resize(0, Eigen::NoChange);
  cloud.runs.clear();
  cloud.run_names.clear();
  append_rows(cloud, ranks.exchange(std::move(parcels)));
}

std::vector<double> unite_runs(Ranks& ranks, PointCloud& cloud, const std::vector<double>& sizes) {
  std::string own;
  pack(own, cloud.run_names);
  pack(own, sizes);
  std::vector<std::string> names;
  RunNumbers run_numbers(names);
  std::vector<double> sums(1);
  for (const std::string& parcel : ranks.exchange(std::vector(ranks.count(), own))) {
    Unpacker lists(parcel);
    const std::vector<std::int32_t> numbers = run_numbers.of(lists.texts());
    const std::vector<double> part = lists.list<double>();
    sums.resize(std::max(sums.size(), names.size()));
    for (std::size_t run = 0; run < part.size(); ++run) sums[numbers.empty() ? 0 : numbers[run]] += part[run];
  }
  const std::vector<std::int32_t> numbers = run_numbers.of(cloud.run_names);
  for (std::int32_t& run : cloud.runs) run = numbers[run];
  cloud.run_names = std::move(names);
  return sums;
}

}  // namespace jetflow
