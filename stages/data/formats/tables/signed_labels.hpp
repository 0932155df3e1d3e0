#pragma once

#include <optional>
#include <string>

#include "data/formats/tables/layout.hpp"

namespace jetflow::input {

/// Where the first column is text, a comment with the shape of a row may be a row. One that starts like `#1` is: if
/// there are any, this gives the text with those labels in quotes. It warns of the others, which stay comments.
std::optional<std::string> with_signed_labels_quoted(const Layout& layout, const Reading& reading);

}  // namespace jetflow::input
