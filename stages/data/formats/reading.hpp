#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "jetflow/error.hpp"
#include "jetflow/reader.hpp"

namespace jetflow::input {

using Names = std::vector<std::string>;

/// The sizes past which a file is refused. docs/limits.md lists them for users.
namespace limits {

inline constexpr std::size_t columns = 10'000;  ///< Also the arrays in one file.
inline constexpr std::size_t lines_above_data = 10'000;
inline constexpr std::size_t axes = 8;
inline constexpr int nesting = 32;  ///< Of MATLAB structures.

/// Measured data pack by a factor of ten at best. Only an array of one value, or a bomb, comes near these.
inline constexpr double unpacked_allowance = 256 << 20;
inline constexpr double unpacked_ratio = 200;

}  // namespace limits

enum class DateOrder : std::uint8_t { dmy, mdy, ymd };

/// A moment in two parts, because one double would lose the microseconds.
struct Instant {
  std::int64_t day = 0;  ///< Since 1970-01-01.
  double second = 0;

  double seconds_since(const Instant& start) const {
    return static_cast<double>(day - start.day) * 86'400 + (second - start.second);
  }
};

/// What the number of a time means.
struct TimeScale {
  std::optional<Instant> zero;  ///< Absent outside the Gregorian calendar.
  double unit = 1;              ///< In seconds, or 0 for a unit of no fixed length.
  std::string start;            ///< The zero as a file spells it, with its calendar.
  std::string units;            ///< For people: "hours since 2024-01-01".
};

/// What the user has said about the files, and the readers' way back to the user. It outlives every Dataset.
struct Reading {
  Names columns;
  Names wanted;         ///< The names that will be asked for: they tell a header from a title.
  Names wanted_fields;  ///< Those of them that will be dependent.
  std::optional<std::string> sheet;
  std::optional<char> delimiter;
  std::optional<char> decimal;
  std::optional<std::string> encoding;
  std::optional<DateOrder> date_order;
  int skipped_lines = 0;

  double resident_limit = std::numeric_limits<double>::infinity();  ///< In bytes. A larger file or array is paged.
  double points_limit = std::numeric_limits<double>::infinity();    ///< In bytes. More points are reduced.
  double reduced_size = 0;  ///< The most bytes of points that then stand for them.

  std::vector<detail::FileFormat> formats;  ///< A file that none of these recognises is read as a table of text.

  std::optional<TimeScale> time_scale;       ///< The first file sets it for all.
  std::map<std::string, std::string> units;  ///< Of each variable, in the first file that gives them.

  std::function<void(double bytes, std::string_view what)> require_memory = [](double, std::string_view) {};
  std::function<void(double share)> progress = [](double) {};
  std::function<void(const std::string& text)> warn = [](const std::string&) {};
  std::function<void(const std::string& name, const std::string& value)> record = [](auto&, auto&) {};
};

template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw UserError(fmt::format(message, std::forward<Arguments>(arguments)...));
}

/// Does `work`, and puts `place` before the message of a UserError.
template <class Work>
auto within(std::string_view place, const Work& work) {
  try {
    return work();
  } catch (const UserError& error) {
    refuse("{}: {}", place, error.what());
  }
}

/// Refuses to unpack `bytes` from a file of `file_size` when that is past the limit.
inline void require_unpacked_size(double bytes, std::size_t file_size) {
  const double limit = limits::unpacked_allowance + limits::unpacked_ratio * static_cast<double>(file_size);
  if (bytes > limit) {
    refuse("it unpacks to {:.0f} MB or more, past the limit of {:.0f} MB for a file of its size", bytes / 1e6,
           limit / 1e6);
  }
}

/// The same, and also when they do not fit in memory.
inline void require_unpacking(double bytes, std::size_t file_size, const Reading& reading) {
  require_unpacked_size(bytes, file_size);
  reading.require_memory(bytes, "the unpacked data");
}

}  // namespace jetflow::input
