#include "manifold/patches/fit_notes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/numerics/quantile.hpp"
#include "manifold/patches/patch.hpp"
#include "manifold/patches/pooling.hpp"
#include "manifold/patches/regions.hpp"

namespace jetflow {

void note_data_quality(const std::vector<std::vector<LocalFit>>& fits, Notes& notes, Evidence& evidence) {
  constexpr double hopeless_noise = 0.5;
  std::vector<double> noises;
  double rows = 0;
  double outliers = 0;
  for (const std::vector<LocalFit>& sheet : fits) {
    for (const LocalFit& fit : sheet) {
      const Patch& patch = fit.patch();
      noises.push_back(patch.noise);
      rows += static_cast<double>(std::max(patch.points, patch.region.rows));
      outliers += static_cast<double>(std::max(patch.outliers, std::ssize(patch.departing)));
    }
  }
  if (noises.empty()) return;
  const double noise = median(Eigen::Map<Vector>(noises.data(), std::ssize(noises)));
  notes.facts.push_back({"noise", noise});
  if (outliers > 0) notes.facts.push_back({"outlier share", outliers / rows});
  if (noise > hopeless_noise) {
    evidence.doubts.emplace_back(
        "the points scatter almost as widely as the data; if they are several solutions, name their label with --by, "
        "and otherwise sample more finely");
  }
}

void note_untested_regions(const Atlas& atlas, Notes& notes) {
  std::vector<Region> regions;
  for (Index i = 0; i < std::ssize(atlas.patches); ++i) {
    for (const Region& region : atlas.patches[i].patch().untested) regions.push_back(in_atlas(region, atlas, i));
  }
  if (regions.empty()) return;
  notes.warnings.push_back(
      fmt::format("a symmetry may fail unseen in {}, where the data change too abruptly to fit; more points there "
                  "would tell",
                  regions_text(regions, atlas.evidence.space)));
}

void note_unfitted_runs(const Atlas& atlas, const ManifoldSamples& jets, const Sheets& sheets, Notes& notes) {
  const Index runs = std::ssize(sheets.sheets);
  if (const Index pooled = most_pooled_runs(atlas.evidence.space); runs > pooled) {
    notes.warnings.push_back(fmt::format("the family was fitted to {} of the {} runs", pooled, runs));
  }
  if (jets.runs.empty() || std::ranges::min(jets.runs) < 0 || std::ranges::max(jets.runs) >= runs) return;
  std::vector<Index> balance(runs);  // Of the jets that depart over those that do not.
  for (const std::int32_t run : jets.runs) --balance[run];
  for (const LocalFit& fit : atlas.patches) {
    for (const Index row : fit.patch().departing) balance[jets.runs[row]] += 2;
  }
  std::vector<std::string> names;
  for (Index run = 0; run < runs; ++run) {
    if (balance[run] > 0) names.push_back(sheets.sheets[run].run);
  }
  if (names.empty()) return;
  notes.warnings.push_back(fmt::format("the result does not hold for {}, off the family that the other runs fill",
                                       runs_text(std::move(names))));
}

std::vector<Fact> facts_of(const Atlas& atlas) {
  Vector degrees(atlas.patches.size());
  Vector sizes(atlas.patches.size());
  for (Index i = 0; i < degrees.size(); ++i) {
    degrees[i] = atlas.patches[i].degree();
    sizes[i] = static_cast<double>(atlas.patches[i].patch().points);
  }
  return {{"dimension", static_cast<double>(atlas.base + atlas.family_rank)},
          {"patches", static_cast<double>(degrees.size())},
          {"neighbors", median(sizes)},
          {"degree", median(degrees)}};
}

}  // namespace jetflow
