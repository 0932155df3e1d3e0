#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

namespace jetflow::input {

using Cells = std::vector<std::string_view>;

/// Splits text into records and cells as RFC 4180 does, with any line ends, and skips comments and empty records.
/// The delimiter ' ' stands for any run of blanks. Cells lose their blanks and their enclosing quotes.
class Records {
 public:
  Records(std::string_view text, char delimiter);

  /// Moves to the next record, if there is one.
  bool next();

  /// The fast path: if the next line holds just these many finite, plain numbers, reads them and passes it.
  bool take_numbers(std::span<double> numbers, char decimal);

  const Cells& cells() const { return cells_; }

  /// The present record as it is written.
  std::string_view line() const { return {start_, position_}; }

 private:
  bool at_line_end() const { return position_ == end_ || *position_ == '\n' || *position_ == '\r'; }
  bool is_blank(char c) const { return c == ' ' || (c == '\t' && delimiter_ != '\t'); }
  void skip_blanks();
  void skip_line();
  void split_record();
  bool take_quoted_cell();
  void take_plain_cell();

  const char* start_;
  const char* position_;
  const char* end_;
  char delimiter_;
  std::array<bool, 256> ends_cell_{};
  Cells cells_;
};

/// The length of the sign that opens a comment at the start of `text`, or zero.
std::size_t comment_sign_length(std::string_view text);

/// The number of cells up to the last that is not empty.
std::size_t filled_width(const Cells& cells);

/// Removes the first line and its end from `text`, and returns the line.
std::string_view take_line(std::string_view& text);

std::size_t count_line_ends(std::string_view text);

/// What comes before, and what comes from, the start of `part`, which is a view into `text`.
std::string_view text_before(std::string_view text, std::string_view part);
std::string_view text_from(std::string_view text, std::string_view part);

/// The line, from 1, on which `part` begins.
inline std::size_t line_number(std::string_view text, std::string_view part) {
  return count_line_ends(text_before(text, part)) + 1;
}

}  // namespace jetflow::input
