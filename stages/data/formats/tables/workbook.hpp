#pragma once

#include <string_view>
#include <vector>

#include "data/formats/modules/modules.hpp"

namespace jetflow::input {

/// How the `format` of a workbook's dataset begins.
inline constexpr std::string_view workbook_format = "Excel workbook";

/// The table on the sheet that the user has named, or else on the one sheet that has most of the wanted names.
Dataset read_workbook(const std::vector<Worksheet>& sheets, Reading& reading);

}  // namespace jetflow::input
