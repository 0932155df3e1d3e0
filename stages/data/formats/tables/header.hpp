#pragma once

#include <optional>
#include <string_view>

#include "data/formats/tables/dialect.hpp"

namespace jetflow::input {

struct Header {
  std::string_view line;
  Names names;
};

/// Whether the line has a name for each column.
bool could_be_header(std::string_view line, const Dialect& dialect);

/// The cells of a line such as `x,0,0.1,0.2`: names, and then numbers that rise or fall steadily.
std::optional<Names> numeric_headings(std::string_view line, const Dialect& dialect);

/// The line of the preamble that names the columns: the one with most of the `wanted` names, and otherwise the last
/// that has a name for each column and is no row of units. It may be a comment.
std::optional<Header> choose_header(std::string_view preamble, std::string_view data, const Dialect& dialect,
                                    const Names& wanted);

}  // namespace jetflow::input
