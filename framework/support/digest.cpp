#include "support/digest.hpp"

#include <fmt/format.h>
#include <nettle/sha2.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <vector>

namespace jetflow {
namespace {

class Sha256 {
 public:
  Sha256() { sha256_init(&state_); }

  void add(const char* bytes, std::size_t size) {
    sha256_update(&state_, size, reinterpret_cast<const std::uint8_t*>(bytes));
  }

  std::string finish() {
    std::array<std::uint8_t, SHA256_DIGEST_SIZE> hash{};
    sha256_digest(&state_, hash.size(), hash.data());
    return fmt::format("{:02x}", fmt::join(hash, ""));
  }

 private:
  sha256_ctx state_{};
};

}  // namespace

std::string digest(std::string_view bytes) {
  Sha256 hash;
  hash.add(bytes.data(), bytes.size());
  return hash.finish();
}

std::optional<std::string> file_digest(const std::string& path) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
  std::ifstream in(path, std::ios::binary);
  Sha256 hash;
  std::vector<char> buffer(std::size_t{1} << 16U);
  while (in) {
    in.read(buffer.data(), std::ssize(buffer));
    hash.add(buffer.data(), in.gcount());
  }
  return in.eof() ? std::optional(hash.finish()) : std::nullopt;
}

}  // namespace jetflow
