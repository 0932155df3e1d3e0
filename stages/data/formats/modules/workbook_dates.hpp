#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// A workbook holds dates and times as numbers of days. Only a cell's format tells them from other numbers.
namespace jetflow::input {

enum class CellStyle : std::uint8_t { number, date, clock };

/// Of a format that is built in, by its number.
CellStyle style_of_format(int number);

/// Of a format such as "dd/mm/yyyy hh:mm".
CellStyle style_of_format(std::string_view code);

/// "2024-03-01 14:00:00.000", "2024-03-01" at midnight, or for a clock "38:00:00.000". Empty if out of range.
std::string time_text(double days, CellStyle style, bool counts_from_1904);

}  // namespace jetflow::input
