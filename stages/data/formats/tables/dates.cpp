#include "data/formats/tables/dates.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <chrono>
#include <string>
#include <utility>

#include "data/formats/tables/numbers.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// One of the three parts of a date.
struct DatePart {
  int value = 0;
  std::size_t digits = 0;  ///< None in the name of a month.
};

/// Each method takes what it is named for from the front of the text, if that is there.
class StampScanner {
 public:
  explicit StampScanner(std::string_view lower_case_text) : text_(lower_case_text) {}

  std::optional<Stamp> stamp(DateOrder order) {
    Stamp result;
    if (const std::optional<int> days = elapsed_days()) {
      result.instant.day = *days;
    } else if (!starts_with_clock()) {
      const std::optional<std::int64_t> day = date(order);
      if (!day) return std::nullopt;
      result.instant.day = *day;
      result.has_date = true;
      if (text_.empty()) return result;
      if (!word("t") && !word("_") && !any_of(", ") && !is_compact_) return std::nullopt;
    }
    if (!clock(result)) return std::nullopt;
    const std::optional<int> offset = zone();
    result.instant.second -= offset.value_or(0);
    result.has_clock = true;
    result.has_zone = offset.has_value();
    return text_.empty() ? std::optional(result) : std::nullopt;
  }

 private:
  std::size_t digits_ahead() const { return std::ranges::find_if_not(text_, is_digit) - text_.begin(); }

  bool starts_with_clock() const { return text_.substr(digits_ahead()).starts_with(':'); }

  /// As in "2 days 07:00:00" of pandas, and "1 day, 7:00:00" of Python.
  std::optional<int> elapsed_days() {
    if (!text_.substr(digits_ahead()).starts_with(" day")) return std::nullopt;
    const std::optional<int> days = number(digits_ahead());
    if (days && word(" day")) any_of("s, ");
    return days;
  }

  void pass_weekday_or_era() {
    for (const std::string_view name : {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}) {
      if (word(name) || word(name.substr(0, 3))) any_of(",. ");
    }
    word("a.d. ");
  }

  bool word(std::string_view expected) {
    if (!text_.starts_with(expected)) return false;
    text_.remove_prefix(expected.size());
    return true;
  }

  bool any_of(std::string_view characters) {
    const std::size_t count = std::min(text_.size(), text_.find_first_not_of(characters));
    text_.remove_prefix(count);
    return count > 0;
  }

  std::optional<int> number(std::size_t digits) {
    if (digits == 0 || digits > 4 || digits_ahead() < digits) return std::nullopt;
    int value = 0;
    for (const char digit : text_.substr(0, digits)) value = 10 * value + (digit - '0');
    text_.remove_prefix(digits);
    return value;
  }

  std::optional<DatePart> date_part(std::size_t digits) {
    static constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                             "may",       "june",     "july",     "august",
                                                             "september", "october",  "november", "december"};
    if (const std::optional<int> value = number(digits)) return DatePart{*value, digits};
    for (int month = 0; month < std::ssize(months); ++month) {
      if (word(months[month]) || word(months[month].substr(0, 3))) return DatePart{month + 1, 0};
    }
    return std::nullopt;
  }

  std::optional<std::int64_t> date(DateOrder order) {
    pass_weekday_or_era();
    is_compact_ = digits_ahead() == 8 || digits_ahead() == 12 || digits_ahead() == 14;
    const bool is_month = text_.size() == 7 && digits_ahead() == 4 && text_[4] == '-';  // 2024-02.
    std::array<DatePart, 3> parts{{{}, {}, {1, 2}}};
    for (std::size_t i = 0; i < (is_month ? 2U : 3U); ++i) {
      if (i > 0 && !is_compact_ && !any_of("-/., ")) return std::nullopt;
      const std::size_t compact_digits = i == 0 ? 4 : 2;
      const std::optional<DatePart> part =
          i == 2 && starts_with_clock() ? year_after_clock() : date_part(is_compact_ ? compact_digits : digits_ahead());
      if (!part) return std::nullopt;
      parts[i] = *part;
    }
    // Few numbers pass for compact dates in these years.
    if (is_compact_ && (parts[0].value < 1800 || parts[0].value > 2200)) return std::nullopt;
    return day_of(parts, order);
  }

  /// C's "Feb 20 09:00:00 2024". Leaves the blank before the clock.
  std::optional<DatePart> year_after_clock() {
    const std::size_t blank = text_.rfind(' ');
    if (blank == std::string_view::npos || text_.size() != blank + 5) return std::nullopt;
    const std::string_view time(text_.begin() - 1, text_.begin() + blank);
    text_.remove_prefix(blank + 1);
    const std::optional<DatePart> year = date_part(4);
    text_ = time;
    return year;
  }

  static std::optional<std::int64_t> day_of(std::array<DatePart, 3> parts, DateOrder order) {
    if (parts[1].digits == 0 || (parts[2].digits == 4 && order == DateOrder::ymd)) order = DateOrder::dmy;
    if (parts[0].digits == 0) order = DateOrder::mdy;
    if (parts[0].digits == 4) order = DateOrder::ymd;
    if (order == DateOrder::dmy) std::ranges::reverse(parts);
    if (order == DateOrder::mdy) parts = {parts[2], parts[0], parts[1]};
    const auto [year, month, day] = parts;
    if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits == 0 || day.digits > 2) {
      return std::nullopt;
    }
    const int century = year.value < 69 ? 2000 : 1900;  // As POSIX has it.
    const auto date = std::chrono::year(year.value + (year.digits == 2 ? century : 0)) / month.value / day.value;
    if (!date.ok()) return std::nullopt;
    return std::chrono::sys_days(date).time_since_epoch().count();
  }

  double fraction() {
    if (!text_.starts_with('.') && !text_.starts_with(',')) return 0;
    const char mark = text_.front();
    const std::string_view from_mark = text_;
    text_.remove_prefix(1);
    any_of("0123456789");
    return plain_number(from_mark.substr(0, from_mark.size() - text_.size()), mark).value_or(0);
  }

  /// Sets the seconds since midnight. Without a date it may be a duration, of any number of hours.
  bool clock(Stamp& stamp) {
    const bool has_date = stamp.has_date;
    const bool is_compact = !starts_with_clock();
    const auto two_digits = [&] { return number(has_date && !is_compact && digits_ahead() == 1 ? 1 : 2); };
    std::optional<int> hour = number(is_compact ? 2 : digits_ahead());
    word(":");
    const std::optional<int> minute = has_date && is_compact && digits_ahead() == 0 ? 0 : two_digits();
    if (!hour || !minute || *minute > 59) return false;
    stamp.is_short = !has_date && text_.empty();
    stamp.is_stopwatch = !has_date && (text_.starts_with('.') || text_.starts_with(','));
    if (stamp.is_stopwatch) {
      stamp.instant.second = *hour * 60 + *minute + fraction();
      return true;
    }
    const std::optional<int> second = word(":") || (is_compact && digits_ahead() > 0) ? two_digits() : 0;
    if (!second || *second > 60 || (has_date && *hour > 24)) return false;
    const double rest = *minute * 60 + *second + fraction();
    any_of(" \u00A0\u202F");
    const bool is_afternoon = word("pm");
    if (is_afternoon || word("am")) {
      if (*hour > 12) return false;
      hour = *hour % 12 + (is_afternoon ? 12 : 0);
    }
    stamp.instant.second = *hour * 3600 + rest;
    return true;
  }

  /// Seconds ahead of UTC.
  std::optional<int> zone() {
    // Only differences of times are used, so a name with two meanings, such as CST, does no harm beside its own.
    static constexpr std::array<std::pair<std::string_view, int>, 23> hours_of{
        {{"wet", 0},  {"west", 1}, {"bst", 1},  {"cet", 1},   {"cest", 2},  {"mez", 1},   {"mesz", 2},  {"eet", 2},
         {"eest", 3}, {"msk", 3},  {"jst", 9},  {"aest", 10}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13}, {"est", -5},
         {"edt", -4}, {"cst", -6}, {"cdt", -5}, {"mst", -7},  {"mdt", -6},  {"pst", -8},  {"pdt", -7}}};
    any_of(" ");
    for (const auto& [name, hours] : hours_of) {
      if (word(name)) return 3600 * hours;
    }
    const bool is_named = word("z") || word("utc") || word("gmt");
    const bool is_behind = word("-");
    if (!is_behind && !word("+")) return is_named ? std::optional(0) : std::nullopt;
    const int hours = number(std::min<std::size_t>(2, digits_ahead())).value_or(0);
    word(":");
    return (is_behind ? -60 : 60) * (60 * hours + number(2).value_or(0));
  }

  std::string_view text_;
  bool is_compact_ = false;  ///< As in 20240220.
};

}  // namespace

std::optional<Stamp> parse_stamp(std::string_view cell, DateOrder order) {
  constexpr std::size_t longest = 64;
  if (cell.size() > longest) return std::nullopt;
  std::string text(without_blanks(cell));
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return StampScanner(text).stamp(order);
}

std::optional<Stamp> any_stamp(std::string_view cell) {
  for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
    if (std::optional<Stamp> stamp = parse_stamp(cell, order)) return stamp;
  }
  return std::nullopt;
}

}  // namespace jetflow::input
