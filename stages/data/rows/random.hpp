#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

namespace jetflow {

/// Random numbers that are the same with every standard library, whose distributions are not.
class StudyRandom {
 public:
  /// Stages that share a seed must not share their numbers, or the noise would follow the sample positions.
  enum class Use : std::uint8_t { positions, noise, selection };

  StudyRandom(int seed, Use use)
      : engine_((static_cast<std::uint64_t>(seed) << 8U) + static_cast<std::uint64_t>(use)) {}

  /// In [0, 1).
  double uniform() { return std::ldexp(static_cast<double>(engine_() >> 11U), -53); }

  /// Standard normal, by Box and Muller.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace jetflow
