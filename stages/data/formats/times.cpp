#include "data/formats/times.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "data/formats/names.hpp"
#include "data/formats/tables/dates.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

constexpr std::string_view since = " since ";

/// Months and years have no fixed length.
std::optional<double> seconds_in_unit(std::string_view word) {
  static constexpr std::array<std::pair<std::string_view, double>, 17> units{{{"nanosecond", 1e-9},
                                                                              {"ns", 1e-9},
                                                                              {"microsecond", 1e-6},
                                                                              {"us", 1e-6},
                                                                              {"millisecond", 1e-3},
                                                                              {"ms", 1e-3},
                                                                              {"second", 1},
                                                                              {"sec", 1},
                                                                              {"s", 1},
                                                                              {"minute", 60},
                                                                              {"min", 60},
                                                                              {"hour", 3600},
                                                                              {"hr", 3600},
                                                                              {"h", 3600},
                                                                              {"day", 86'400},
                                                                              {"d", 86'400},
                                                                              {"week", 604'800}}};
  const std::string name = folded(word);
  for (const auto& [unit, seconds] : units) {
    if (name == unit || name == std::string(unit) + 's') return seconds;
  }
  return std::nullopt;
}

TimeScale scale_of(const std::string& units, const std::string& calendar) {
  constexpr std::int64_t first_gregorian_day = -141'427;  // 1582-10-15. The standard calendar is Julian before it.
  const std::string kind = folded(calendar);
  const bool is_proleptic = kind == "prolepticgregorian";
  const bool is_standard = kind.empty() || kind == "standard" || kind == "gregorian";
  const std::size_t middle = units.find(since);
  TimeScale scale{.unit = seconds_in_unit(units.substr(0, middle)).value_or(0),
                  .start = units.substr(middle + since.size()) + (is_standard || is_proleptic ? "" : ", " + calendar),
                  .units = units};
  const std::optional<Stamp> stamp = parse_stamp(scale.start, DateOrder::ymd);
  if (stamp && stamp->has_date && (is_proleptic || stamp->instant.day >= first_gregorian_day)) {
    scale.zero = stamp->instant;
  }
  return scale;
}

[[noreturn]] void refuse_time_scale(std::string_view own, const TimeScale& first) {
  refuse("{} cannot be converted to {}, the scale of the times read before; save all times in one unit and calendar",
         own, excerpt(first.units));
}

}  // namespace

std::vector<double> scaled_times(const Instants& instants, Reading& reading) {
  std::vector<double> times(instants.size(), missing_value);
  std::optional<Instant> earliest;
  for (const std::optional<Instant>& instant : instants) {
    if (instant && (!earliest || instant->seconds_since(*earliest) < 0)) earliest = instant;
  }
  if (!earliest) return times;
  if (!reading.time_scale) reading.time_scale = {.zero = earliest, .units = "seconds since the earliest date"};
  const TimeScale& scale = *reading.time_scale;
  if (!scale.zero || scale.unit == 0) refuse_time_scale("dates", scale);
  for (std::size_t i = 0; i < instants.size(); ++i) {
    if (const std::optional<Instant>& instant = instants[i])
      times[i] = instant->seconds_since(*scale.zero) / scale.unit;
  }
  return times;
}

bool is_time_since(std::string_view units) { return units.find(since) != std::string_view::npos; }

void rescale_times(Values& values, const std::string& units, const std::string& calendar, Reading& reading) {
  const TimeScale own = scale_of(units, calendar);
  if (!reading.time_scale) reading.time_scale = own;
  const TimeScale& common = *reading.time_scale;
  values.units = common.units;
  if (own.units == common.units && own.start == common.start) return;
  if (own.unit == 0 || common.unit == 0 || (own.start != common.start && !(own.zero && common.zero))) {
    refuse_time_scale(excerpt(units), common);
  }
  const double factor = own.unit / common.unit;
  const double shift = own.zero && common.zero ? own.zero->seconds_since(*common.zero) / common.unit : 0;
  Packing& packing = values.real.packing;
  packing.scale *= factor;
  packing.offset = packing.offset * factor + shift;
  values.rounding.absolute *= factor;
}

}  // namespace jetflow::input
