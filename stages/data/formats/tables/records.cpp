#include "data/formats/tables/records.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "data/formats/reading.hpp"
#include "data/formats/tables/numbers.hpp"

namespace jetflow::input {
namespace {

/// Fortran leaves no blank before a minus that fills its field: 1.050-2.000. But 1.5-2.5 is a range.
std::string_view first_touching_number(std::string_view cell) {
  constexpr std::size_t least_decimals = 3;
  const std::size_t point = cell.find('.');
  const std::size_t next_point = point == std::string_view::npos ? point : cell.find('.', point + 1);
  if (next_point == std::string_view::npos || cell.find_first_not_of("0123456789+-.eEdD") != std::string_view::npos)
    return cell;
  const std::size_t sign = cell.find_last_not_of("0123456789", next_point - 1);
  return cell[sign] == '-' && sign > point + least_decimals && is_digit(cell[sign - 1]) ? cell.substr(0, sign) : cell;
}

}  // namespace

Records::Records(std::string_view text, char delimiter)
    : start_(std::to_address(text.begin())), position_(start_), end_(start_ + text.size()), delimiter_(delimiter) {
  ends_cell_['\n'] = ends_cell_['\r'] = ends_cell_[static_cast<unsigned char>(delimiter)] = true;
  if (delimiter == ' ') ends_cell_['\t'] = true;
}

bool Records::next() {
  while (position_ != end_) {
    if (at_line_end()) {
      ++position_;
      continue;
    }
    start_ = position_;
    skip_blanks();
    if (comment_sign_length({position_, end_}) > 0) {
      skip_line();
      continue;
    }
    split_record();
    if (filled_width(cells_) > 0) return true;
  }
  return false;
}

[[gnu::flatten]] bool Records::take_numbers(std::span<double> numbers, char decimal) {
  if (decimal == delimiter_) return false;
  const fast_float::parse_options format(fast_float::chars_format::general, decimal);
  const char* at = position_;
  while (at != end_ && (*at == '\n' || *at == '\r')) ++at;
  for (double& number : numbers) {
    if (&number != numbers.data()) {
      if (at == end_ || *at != delimiter_) return false;
      ++at;
    }
    while (at != end_ && *at == ' ') ++at;
    const auto [after, problem] = fast_float::from_chars_advanced(at, end_, number, format);
    if (problem != std::errc() || !std::isfinite(number)) return false;
    at = after;
  }
  if (at != end_ && *at != '\n' && *at != '\r') return false;
  position_ = at;
  return true;
}

void Records::skip_blanks() {
  while (position_ != end_ && is_blank(*position_)) ++position_;
}

void Records::skip_line() {
  while (!at_line_end()) ++position_;
}

void Records::split_record() {
  cells_.clear();
  while (true) {
    if (!take_quoted_cell()) take_plain_cell();
    // One cell past the limit is enough to have the record refused, and keeps the memory bounded.
    if (cells_.size() > limits::columns + 1) cells_.pop_back();
    skip_blanks();
    if (at_line_end()) return;
    if (delimiter_ == ' ' && std::string_view(position_, end_).starts_with("# ")) {
      skip_line();
      return;
    }
    if (delimiter_ != ' ') ++position_;
    skip_blanks();
  }
}

/// A quote that does not enclose the whole cell is an ordinary character, as in `5" pipe`.
bool Records::take_quoted_cell() {
  if (position_ == end_ || *position_ != '"') return false;
  const char* closing = std::find(position_ + 1, end_, '"');
  while (end_ - closing > 1 && closing[1] == '"') closing = std::find(closing + 2, end_, '"');
  if (closing == end_) return false;
  const char* after = closing + 1;
  while (delimiter_ != ' ' && after != end_ && is_blank(*after)) ++after;
  if (after != end_ && !ends_cell_[static_cast<unsigned char>(*after)]) return false;
  cells_.emplace_back(position_ + 1, closing);
  position_ = after;
  return true;
}

void Records::take_plain_cell() {
  const char* const first = position_;
  const char* last = first;
  while (last != end_ && !ends_cell_[static_cast<unsigned char>(*last)]) ++last;
  if (delimiter_ == ' ') {
    last = first + first_touching_number({first, last}).size();
  }
  position_ = last;
  while (last != first && is_blank(last[-1])) --last;
  cells_.emplace_back(first, last);
}

std::size_t comment_sign_length(std::string_view text) {
  if (text.starts_with('#')) {
    // A spreadsheet's #N/A is a missing value.
    constexpr std::size_t longest_error = 8;
    const std::string_view opening = text.substr(0, longest_error);
    const std::string_view word = opening.substr(0, opening.find_first_of(",;| \t\r\n"));
    return word.size() > 1 && word[1] != '#' && is_missing(word) ? 0 : 1;
  }
  if (text.starts_with('%') || text.starts_with('!')) return 1;
  return text.starts_with("//") ? 2 : 0;
}

std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  return line;
}

std::size_t count_line_ends(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) ++count;
  for (std::size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1)) {
    if (!text.substr(at).starts_with("\r\n")) ++count;
  }
  return count;
}

std::string_view text_before(std::string_view text, std::string_view part) {
  return text.substr(0, part.data() - text.data());
}

std::string_view text_from(std::string_view text, std::string_view part) {
  return text.substr(text_before(text, part).size());
}

}  // namespace jetflow::input
