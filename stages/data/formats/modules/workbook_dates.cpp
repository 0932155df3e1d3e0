#include "data/formats/modules/workbook_dates.hpp"

#include <fmt/core.h>

#include <cctype>
#include <chrono>
#include <cmath>

namespace jetflow::input {

CellStyle style_of_format(int number) {
  // ECMA-376, part 1, 18.8.30. Those from 27 to 36 and from 50 to 58 are East Asian.
  const auto is_in = [&](int first, int last) { return number >= first && number <= last; };
  if (is_in(18, 21) || is_in(32, 33) || is_in(45, 47)) return CellStyle::clock;
  return is_in(14, 22) || is_in(27, 36) || is_in(50, 58) ? CellStyle::date : CellStyle::number;
}

CellStyle style_of_format(std::string_view code) {
  std::string letters;
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    const auto letter = static_cast<char>(std::tolower(static_cast<unsigned char>(code[i])));
    if (letter == '\\' || letter == '_' || letter == '*') {
      ++i;
    } else if (letter == '"' || letter == '[') {
      // Brackets hold a colour, a locale or a condition, or else elapsed time, as in [h]:mm.
      const std::size_t end = std::min(code.size(), code.find(letter == '"' ? '"' : ']', i + 1));
      if (letter == '[' && code.find_first_not_of("hmsHMS", i + 1) == end) letters += 'h';
      i = end;
    } else {
      letters += letter;
    }
  }
  const auto has_any = [&](const char* wanted) { return letters.find_first_of(wanted) != std::string::npos; };
  if (has_any("#?") || letters.starts_with('0')) return CellStyle::number;
  if (has_any("hs") && !has_any("yd")) return CellStyle::clock;
  return has_any("ymd") ? CellStyle::date : CellStyle::number;
}

std::string time_text(double days, CellStyle style, bool counts_from_1904) {
  namespace chrono = std::chrono;
  constexpr double last_day = 2'950'000;    // In the year 9976.
  constexpr double longest_duration = 400;  // Beyond it, a clock's format hides a date.
  constexpr std::int64_t day = 86'400'000;  // Spreadsheets keep times to the millisecond.
  if (std::isnan(days) || days < 0 || days > last_day) return {};
  const auto clock = [](std::int64_t time) {
    return fmt::format("{:02}:{:02}:{:02}.{:03}", time / 3'600'000, time / 60'000 % 60, time / 1000 % 60, time % 1000);
  };
  const std::int64_t time = std::llround(days * day);
  if (style == CellStyle::clock && days < longest_duration) return clock(time);
  // The usual system counts a 29 February 1900, as day 60.
  const chrono::sys_days zero =
      counts_from_1904 ? chrono::year(1904) / 1 / 1 : chrono::year(1899) / 12 / (days < 60 ? 31 : 30);
  const chrono::year_month_day date = zero + chrono::days(time / day);
  return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day())) +
         (time % day == 0 ? "" : ' ' + clock(time % day));
}

}  // namespace jetflow::input
