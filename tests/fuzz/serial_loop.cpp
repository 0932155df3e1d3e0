#include "core/numerics/parallel.hpp"

// A fuzzer needs the same path for the same input, so it gets no threads.
void jetflow::for_each_index(std::ptrdiff_t size, const std::function<void(std::ptrdiff_t)>& body) {
  for (std::ptrdiff_t index = 0; index < size; ++index) body(index);
}
