#pragma once

#include "data/formats/dataset.hpp"
#include "data/formats/tables/body.hpp"

// The columns that hold more than plain numbers. Each cell is read right, or refused with its line.
namespace jetflow::input {

Values number_column(ColumnCells& source, std::size_t column);

Values complex_column(ColumnCells& source, std::size_t column);

/// On the run's time scale. Times of day take their dates from `day_column`.
Values date_column(ColumnCells& source, std::size_t column, std::optional<std::size_t> day_column, Reading& reading);

Values label_column(ColumnCells& source, std::size_t column, bool is_numeric);

}  // namespace jetflow::input
