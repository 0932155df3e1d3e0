#pragma once

#include <cstdint>
#include <string>

#include "jetflow/context.hpp"

namespace jetflow::input {

/// What a pipeline does with the rows that are read. That decides what stands for them when they pass the limit on
/// memory, and how ranks share them.
enum class RowUse : std::uint8_t {
  every_row,  ///< Nothing may stand for them.
  unknown,    ///< A sample may, with a warning.
  sample,     ///< The method would draw a sample anyway.
  grids,      ///< The method needs neighbouring rows.
  cells,      ///< Every row, in steps that are local until their results are merged.
};

struct RowPlan {
  RowUse use = RowUse::unknown;
  std::string obstacle;  ///< A stage that needs all rows on one rank, in a pipeline that could otherwise use cells.
};

/// Tells the use from the types of the stages behind the pipeline's `read`, of which there must be just one.
RowPlan plan_rows(const Provenance& pipeline);

}  // namespace jetflow::input
