#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "jetflow/error.hpp"

namespace jetflow::fuzz {

/// Each target defines this. It may refuse its input with a UserError; anything else that goes wrong is a finding.
void try_input(std::string_view input);

inline void require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace jetflow::fuzz

// NOLINTNEXTLINE(readability-identifier-naming,misc-definitions-in-headers): libFuzzer's entry, once in each program.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    jetflow::fuzz::try_input({reinterpret_cast<const char*>(data), size});
  } catch (const jetflow::UserError& error) {
    jetflow::fuzz::require(*error.what() != '\0');
  }
  return 0;
}
