#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "jetflow/point_cloud.hpp"
#include "support/ranks.hpp"

// Numbers and rows on their way between ranks. Every rank must make the same calls that take `ranks`.
namespace jetflow {

/// The values of all ranks, one rank's after another's.
std::vector<double> from_all(Ranks& ranks, const std::vector<double>& values);

/// Element by element.
std::vector<double> summed_over(Ranks& ranks, const std::vector<double>& values);

/// The ranks over which the clouds of this run are split: the current ones if they hold cells, or else this one alone.
Ranks& cell_ranks();

/// Some rows with their errors, and the names of all runs.
std::string packed_rows(const PointCloud& cloud, std::span<const std::int32_t> rows);

/// Appends the rows in the parcels that are not empty. Runs of the same name are one.
void append_rows(PointCloud& cloud, std::vector<std::string> parcels);

/// Sends each row to the rank that `destinations` gives for it, and leaves those that were sent to this one.
void move_rows(Ranks& ranks, PointCloud& cloud, const std::vector<int>& destinations);

/// Gives all ranks the same list of runs, and returns the sum over them of each run's size.
std::vector<double> unite_runs(Ranks& ranks, PointCloud& cloud, const std::vector<double>& sizes);

}  // namespace jetflow
