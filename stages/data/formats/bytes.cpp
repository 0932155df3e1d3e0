#include "data/formats/bytes.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "data/formats/lent/lent_data.hpp"
#include "data/formats/reading.hpp"

namespace jetflow::input {
namespace {

[[noreturn]] void fail_with_system_error() { throw UserError(std::generic_category().message(errno)); }

class Descriptor {
 public:
  explicit Descriptor(int opened) : number(opened) {
    if (opened < 0) fail_with_system_error();
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number); }

  const int number;
};

Bytes mapped(int descriptor, std::size_t size, std::string path, std::shared_ptr<Descriptor> kept_open = {}) {
  void* const start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  if (start == MAP_FAILED && errno == ENOMEM) {
    refuse(
        "its {:.0f} MB do not fit in the address space; only unpacked tables and npy, npz, HDF5 and NetCDF files are "
        "read in blocks",
        static_cast<double>(size) / 1e6);
  }
  if (start == MAP_FAILED) fail_with_system_error();
  const auto unmap = [size, file = std::move(kept_open)](void* address) { munmap(address, size); };
  return {{static_cast<const char*>(start), size}, std::shared_ptr<void>(start, unmap), std::move(path)};
}

Bytes paged(int descriptor, std::size_t size, const std::string& path, const Reading& reading) {
  constexpr std::size_t longest_header = 1 << 22;
  // There may be more files than descriptors, so none stays open.
  const auto fetch = [path](std::size_t offset, std::size_t count, char* out) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    for (std::size_t done = 0; done < count;) {
      const ssize_t part = pread(file.number, out + done, count - done, static_cast<off_t>(offset + done));
      if (part < 0 && errno != EINTR) fail_with_system_error();
      if (part == 0) refuse("the file has become shorter while it was read");
      done += std::max<ssize_t>(part, 0);
    }
  };
  Bytes bytes = mapped(descriptor, std::min(size, longest_header), path);
  bytes.pages = std::make_shared<Pages>(size, Pages::page_size_for(reading.resident_limit), Pages::usual_count, fetch);
  return bytes;
}

Bytes read_to_end(int descriptor, const Reading& reading) {
  std::string content(std::size_t{1} << 16, '\0');
  std::size_t size = 0;
  while (true) {
    if (size == content.size()) {
      reading.require_memory(2.0 * static_cast<double>(size), "the input stream");
      content.resize(2 * size);
    }
    const ssize_t count = read(descriptor, &content[size], content.size() - size);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail_with_system_error();
    if (count > 0) size += count;
  }
  content.resize(size);
  return bytes_of(std::move(content));
}

}  // namespace

Bytes as_file(const Bytes& bytes) {
  if (!bytes.mapped_file.empty()) return bytes;
  const auto file = std::make_shared<Descriptor>(memfd_create("jetflow", MFD_CLOEXEC));
  for (std::string_view rest = bytes.view; !rest.empty();) {
    const ssize_t count = write(file->number, rest.data(), rest.size());
    if (count < 0) fail_with_system_error();
    rest.remove_prefix(count);
  }
  return mapped(file->number, bytes.view.size(), fmt::format("/proc/self/fd/{}", file->number), file);
}

Bytes as_whole(const Bytes& file) {
  if (!file.pages) return file;
  const Descriptor opened(open(file.mapped_file.c_str(), O_RDONLY | O_CLOEXEC));
  return mapped(opened.number, file.size(), file.mapped_file);
}

Bytes file_bytes(const std::string& path, const Reading& reading) {
  if (const std::string_view ticket = LentReader::ticket(path, reading.formats); !ticket.empty()) return {ticket};
  if (path == "-") return read_to_end(STDIN_FILENO, reading);
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (fstat(file.number, &status) != 0) fail_with_system_error();
  if (S_ISDIR(status.st_mode)) refuse("this is a folder; name the files in it");
  if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) refuse("this is a device, not a data file");
  if (S_ISREG(status.st_mode) && static_cast<double>(status.st_size) > reading.resident_limit) {
    return paged(file.number, status.st_size, path, reading);
  }
  if (S_ISREG(status.st_mode) && status.st_size > 0) return mapped(file.number, status.st_size, path);
  return read_to_end(file.number, reading);
}

}  // namespace jetflow::input
