#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/evidence.hpp"

// The lines of a result for a terminal: a column of labels, and the text beside it.
namespace jetflow {

inline constexpr std::size_t label_width = 12;
inline constexpr std::size_t text_width = 88;

std::size_t characters_in(std::string_view text);

/// A label, and beside it `items` with `separator` between them, in as many lines as they need.
std::string labelled_items(std::string_view label, const std::vector<std::string>& items, std::string_view separator);

std::string labelled_prose(std::string_view label, std::string_view prose);
std::string relation_lines(const std::vector<Relation>& relations, bool is_fitted);

}  // namespace jetflow
