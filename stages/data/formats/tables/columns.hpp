#pragma once

#include "data/formats/dataset.hpp"
#include "data/formats/tables/layout.hpp"

// The columns that hold more than plain numbers. Each cell is read right, or refused with its line.
namespace jetflow::input {

Values number_column(const Layout& layout, std::size_t column);

/// Seconds since `reading.epoch`, which the earliest stamp sets if it is unset. Times of day take their dates from
/// `day_column`.
Values date_column(const Layout& layout, std::size_t column, std::optional<std::size_t> day_column, Reading& reading);

Values label_column(const Layout& layout, std::size_t column, bool is_numeric);

}  // namespace jetflow::input
