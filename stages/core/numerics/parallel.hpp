#pragma once

#include <cstddef>
#include <functional>

namespace jetflow {

/// The number of blocks that `for_each_block` makes.
constexpr std::ptrdiff_t block_count(std::ptrdiff_t size, std::ptrdiff_t block_size) {
  return (size + block_size - 1) / block_size;
}

/// Calls `body(first, last)` in parallel for consecutive blocks of [0, size). The blocks do not depend on the number
/// of threads, so neither does a reduction that combines them in order. Keep scratch memory local to `body`.
void for_each_block(std::ptrdiff_t size, std::ptrdiff_t block_size,
                    const std::function<void(std::ptrdiff_t first, std::ptrdiff_t last)>& body);

/// Calls `body(i)` in parallel for each i in [0, size), for work that is heavy in each item.
void for_each_index(std::ptrdiff_t size, const std::function<void(std::ptrdiff_t index)>& body);

}  // namespace jetflow
