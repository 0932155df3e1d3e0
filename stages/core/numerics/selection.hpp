#pragma once

#include <algorithm>
#include <random>
#include <vector>

#include "jetflow/matrix.hpp"

namespace jetflow {

/// At most `count` of the numbers 0 … size − 1, evenly spaced.
inline std::vector<Index> evenly_spaced(Index size, Index count) {
  std::vector<Index> chosen(std::min(size, count));
  for (Index i = 0; i < std::ssize(chosen); ++i) chosen[i] = (2 * i + 1) * size / (2 * std::ssize(chosen));
  return chosen;
}

/// Independent ±1: they have the covariance of standard normal numbers, and are the same on every platform.
inline Matrix random_signs(Index rows, Index columns, std::mt19937_64& random) {
  Matrix signs(rows, columns);
  for (double& sign : signs.reshaped()) sign = (random() & 1U) == 0 ? 1 : -1;
  return signs;
}

}  // namespace jetflow
