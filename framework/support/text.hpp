#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace jetflow {

std::string_view trimmed(std::string_view text);

/// Splits at commas outside brackets and trims the parts: "1, atan2(y,x)" has two. Blank text has none.
std::vector<std::string> split_list(std::string_view text);

/// The finite number that the whole of `text` spells.
std::optional<double> parse_number(std::string_view text);

/// `; did you mean "count"?` when a candidate is a near spelling of `word`, and otherwise nothing.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

/// "1 row", "3 rows".
std::string counted(long long count, std::string_view noun);

/// One word of a POSIX shell command.
std::string shell_word(std::string_view text);

/// Text for an HTML or SVG element or attribute.
std::string markup_text(std::string_view text);

/// A CSV cell that holds `text` and that no spreadsheet takes for a formula.
std::string csv_text(std::string_view text);

/// `text` with control characters spelled out, so that it cannot steer a terminal. Line ends and tabs stay.
std::string terminal_text(std::string_view text);

}  // namespace jetflow
