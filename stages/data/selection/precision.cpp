#include "data/selection/precision.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>

namespace jetflow::input {
namespace {

constexpr double single_precision = 0x1p-24;

/// Up to about a thousand values from all over the column.
std::vector<double> sample_of(const RowMatrix& points, Index column) {
  constexpr Index wanted = 1009;
  std::vector<double> sample;
  for (Index i = 0; i < std::min(wanted, points.rows()); ++i) {
    sample.push_back(points(points.rows() <= wanted ? i : i * (points.rows() - 1) / wanted, column));
  }
  return sample;
}

/// The least power of ten that makes all the values whole.
std::optional<double> decimal_scale(const std::vector<double>& sample) {
  constexpr int most_decimals = 12;
  constexpr double largest_whole = 1e14;
  double scale = 1;
  for (int decimals = 0; decimals <= most_decimals; ++decimals, scale *= 10) {
    const auto is_whole = [&](double value) {
      return std::abs(value * scale) < largest_whole && std::nearbyint(value * scale) / scale == value;
    };
    if (std::ranges::all_of(sample, is_whole)) return scale;
  }
  return std::nullopt;
}

/// Whether the values are ones that somebody chose, such as 0.1, 0.2, …, and not finer ones that were rounded.
bool are_round_coordinates(const RowMatrix& points, Index column, const std::vector<double>& sample) {
  const std::optional<double> scale = decimal_scale(sample);
  if (!scale) return false;
  const auto [lowest, highest] = std::ranges::minmax(sample);
  constexpr double three_digits = 1000;
  if (*scale == 1 || std::max(-lowest, highest) * *scale < three_digits) return true;

  // Rounding leaves every last digit. A step of two units or more, as in 0.002, 0.004, was meant.
  const auto units = [&](double value) { return std::llround((value - lowest) * *scale); };
  long long step = 0;
  for (const double value : sample) step = std::gcd(step, units(value));
  if (step != 1) return true;

  // With a step of one unit, a grid takes most of the places between its ends.
  const long long places = units(highest) + 1;
  if (places > 2 * points.rows()) return false;
  std::vector<bool> taken(places);
  for (const double value : points.col(column)) {
    if (value >= lowest && value <= highest) taken[units(value)] = true;
  }
  return 10 * std::count(taken.begin(), taken.end(), true) > 9 * places;
}

enum class Single : std::uint8_t { no, perhaps, likely };

/// Whether the value is a float, or the shortest decimal that stands for one. Numbers with few bits or few digits are
/// so by chance.
Single single_in(double value) {
  const double size = std::abs(value);
  if (size > std::numeric_limits<float>::max()) return Single::no;
  const auto single = static_cast<float>(size);
  if (size == single) return (std::bit_cast<std::uint32_t>(single) & 1) != 0 ? Single::likely : Single::perhaps;
  std::array<char, 32> text{};
  const char* const end = std::to_chars(text.begin(), text.end(), single, std::chars_format::scientific).ptr;
  double shortest = 0;
  std::from_chars(text.data(), end, shortest);
  if (size != shortest) return Single::no;
  return end - text.data() >= std::ssize(std::string_view("1.2345678e+00")) ? Single::likely : Single::perhaps;
}

bool were_single(const std::vector<double>& sample) {
  constexpr int enough = 4;
  int likely = 0;
  for (const double value : sample) {
    const Single single = single_in(value);
    if (single == Single::no) return false;
    if (single == Single::likely) ++likely;
  }
  return likely >= enough;
}

}  // namespace

Rounding refined_rounding(const RowMatrix& points, Index column, bool is_coordinate, Rounding stored) {
  const std::vector<double> sample = sample_of(points, column);
  if (is_coordinate && are_round_coordinates(points, column, sample)) return {};
  if (stored.relative < single_precision && were_single(sample)) stored.relative = single_precision;
  return stored;
}

}  // namespace jetflow::input
