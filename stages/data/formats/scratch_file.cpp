#include "data/formats/scratch_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "data/formats/reading.hpp"

namespace jetflow::input {

ScratchFile::ScratchFile() {
  const char* const chosen = std::getenv("TMPDIR");
  folder_ = chosen && *chosen != '\0' ? chosen : "/var/tmp";
  std::string path = folder_ + "/jetflow-XXXXXX";
  descriptor_ = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail();
  unlink(path.c_str());
}

ScratchFile::~ScratchFile() { close(descriptor_); }

void ScratchFile::append(std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    bytes = bytes.subspan(std::max<ssize_t>(count, 0));
  }
}

void ScratchFile::read(std::size_t offset, std::size_t count, char* out) const {
  for (std::size_t done = 0; done < count;) {
    const ssize_t part = pread(descriptor_, out + done, count - done, static_cast<off_t>(offset + done));
    if (part == 0 || (part < 0 && errno != EINTR)) fail();
    done += std::max<ssize_t>(part, 0);
  }
}

void ScratchFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  refuse("a table of this size needs a scratch file in {}: {}; name another folder in TMPDIR", folder_, cause);
}

}  // namespace jetflow::input
