#include "manifold/patches/regions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace jetflow {
namespace {

/// With two digits of the width.
std::string range_text(const std::string& name, double low, double high) {
  const double size = std::max(std::abs(low), std::abs(high));
  const int digits = high > low ? std::clamp(static_cast<int>(std::log10(size / (high - low))) + 3, 3, 17) : 6;
  return fmt::format("{} from {:.{}g} to {:.{}g}", name, low, digits, high, digits);
}

}  // namespace

Region region_of(const ManifoldSamples& samples, std::span<const Index> rows) {
  Region region{std::ssize(rows), {}, samples.points.row(rows.front()), samples.points.row(rows.front())};
  for (const Index row : rows) {
    region.low = region.low.cwiseMin(samples.points.row(row).transpose());
    region.high = region.high.cwiseMax(samples.points.row(row).transpose());
  }
  return region;
}

Region in_atlas(Region region, const Atlas& atlas, Index patch) {
  const bool is_graph = atlas.evidence.question == Question::solution || atlas.family_rank > 0;
  const Index variables = is_graph ? atlas.base : atlas.evidence.space.with_order(0).dimension();
  region.low.conservativeResize(std::min(variables, region.low.size()));
  region.high.conservativeResize(region.low.size());
  if (!atlas.runs.empty()) region.run = atlas.runs[patch];
  return region;
}

std::string runs_text(std::vector<std::string> runs) {
  constexpr std::size_t most_named = 5;
  std::ranges::sort(runs, {}, [](const std::string& name) { return std::pair(name.size(), name); });
  runs.erase(std::ranges::unique(runs).begin(), runs.end());
  const std::string more = runs.size() > most_named ? fmt::format(" and {} more", runs.size() - most_named) : "";
  runs.resize(std::min(runs.size(), most_named));
  return fmt::format("run{} {}{}", runs.size() == 1 ? "" : "s", fmt::join(runs, ", "), more);
}

std::string regions_text(const std::vector<Region>& regions, const JetSpace& space) {
  Region all{.low = regions.front().low, .high = regions.front().high};
  std::vector<std::string> runs;
  for (const Region& region : regions) {
    all = {all.rows + region.rows, {}, all.low.cwiseMin(region.low), all.high.cwiseMax(region.high)};
    if (!region.run.empty()) runs.push_back(region.run);
  }
  std::vector<std::string> parts;
  if (!runs.empty()) parts.push_back(runs_text(std::move(runs)));
  const std::vector<std::string> names = space.names();
  for (Index v = 0; v < all.low.size(); ++v) parts.push_back(range_text(names[v], all.low[v], all.high[v]));
  return fmt::format("{} ({})", counted(all.rows, "row"), fmt::join(parts, ", "));
}

}  // namespace jetflow
