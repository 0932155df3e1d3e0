#include "data/gathering/row_use.hpp"

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

namespace jetflow::input {
namespace {

/// The stages that need nothing of other cells, or ask for it themselves.
constexpr std::array<std::string_view, 14> cell_stages{
    "distinct_points", "spatial_order", "split_family", "add_halo", "neighbors",         "drop_halo", "svd_frame",
    "gmls_refine",     "prolongate",    "pool_family",  "normals",  "polynomial_ansatz", "assemble",  "merge_cells"};

RowPlan plan_cells(const std::vector<Provenance::Node>& stages, std::size_t read) {
  std::vector<bool> gives_cell(stages.size());
  gives_cell[read] = true;
  for (std::size_t i = read + 1; i < stages.size(); ++i) {
    if (std::ranges::none_of(stages[i].producers, [&](std::size_t producer) -> bool { return gives_cell[producer]; }))
      continue;
    if (std::ranges::count(cell_stages, stages[i].type) == 0) return {RowUse::unknown, stages[i].name};
    gives_cell[i] = stages[i].type != "merge_cells";
  }
  return {RowUse::cells};
}

}  // namespace

RowPlan plan_rows(const Provenance& pipeline) {
  const std::vector<Provenance::Node>& stages = pipeline.stages;
  const auto count = [&](std::string_view type) { return std::ranges::count(stages, type, &Provenance::Node::type); };
  if (count("read") != 1) return {};
  const std::size_t read = std::ranges::find(stages, "read", &Provenance::Node::type) - stages.begin();
  if (count("merge_cells") == 1) return plan_cells(stages, read);
  const auto is_read_only_by = [&](std::string_view type) {
    return count(type) > 0 && std::ranges::all_of(stages, [&](const Provenance::Node& stage) {
             return stage.type == type || stage.type == "report" || std::ranges::count(stage.producers, read) == 0;
           });
  };
  if (is_read_only_by("sample_rows")) return {RowUse::sample};
  return {is_read_only_by("sample_jets") ? RowUse::grids : RowUse::unknown};
}

}  // namespace jetflow::input
