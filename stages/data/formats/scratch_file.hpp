#pragma once

#include <cstddef>
#include <span>
#include <string>

namespace jetflow::input {

/// A file without a name, in TMPDIR or else /var/tmp, which unlike /tmp is never held in memory.
class ScratchFile {
 public:
  ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  void append(std::span<const std::byte> bytes) const;

  /// May be called from many threads at once.
  void read(std::size_t offset, std::size_t count, char* out) const;

 private:
  [[noreturn]] void fail() const;

  std::string folder_;
  int descriptor_ = -1;
};

}  // namespace jetflow::input
