#pragma once

#include <string_view>

namespace jetflow {

/// Writes to standard output. Throws when that fails, as on a full disk.
void print_result(std::string_view text);

/// Writes to standard error, with a line end. Control characters from users' text are spelled out.
void print_message(std::string_view text);

/// Makes Ctrl-C and `kill` remove unfinished files and end the process at once, wherever its stages are.
/// Call it before any other thread starts.
void stop_cleanly_on_signals();

}  // namespace jetflow
