#include "support/digest.hpp"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>

#include <filesystem>
#include <fstream>
#include <vector>

namespace jetflow {
namespace {

std::string hexadecimal(XXH128_hash_t hash) { return fmt::format("{:016x}{:016x}", hash.high64, hash.low64); }

}  // namespace

std::string digest(std::string_view bytes) { return hexadecimal(XXH3_128bits(bytes.data(), bytes.size())); }

std::optional<std::string> file_digest(const std::string& path) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
  std::ifstream in(path, std::ios::binary);
  XXH3_state_t state{};
  XXH3_128bits_reset(&state);
  std::vector<char> buffer(std::size_t{1} << 16U);
  while (in) {
    in.read(buffer.data(), std::ssize(buffer));
    XXH3_128bits_update(&state, buffer.data(), in.gcount());
  }
  return in.eof() ? std::optional(hexadecimal(XXH3_128bits_digest(&state))) : std::nullopt;
}

}  // namespace jetflow
