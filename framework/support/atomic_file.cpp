#include "support/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <mutex>
#include <set>
#include <system_error>
#include <utility>

#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

namespace fs = std::filesystem;

struct Drafts {
  std::mutex mutex;
  std::set<std::string> paths;
  long long made = 0;
};

Drafts& drafts() {
  static Drafts all;
  return all;
}

/// A draft is named PREFIX + PID + "." + NUMBER. The host is part of it because machines may share a folder.
std::string draft_prefix() {
  std::array<char, 65> host{};
  gethostname(host.data(), host.size() - 1);
  return fmt::format(".jetflow-draft.{}.", host.data());
}

std::string cannot_write(const std::string& path, int code = errno) {
  return fmt::format("{}: cannot write: {}", path, std::generic_category().message(code != 0 ? code : EIO));
}

bool is_device_or_pipe(const std::string& path) {
  std::error_code ignored;
  return path == "/dev/stdout" || path == "/dev/stderr" || fs::is_other(path, ignored);
}

fs::path resolved(const std::string& path) {
  std::error_code problem;
  fs::path target = fs::weakly_canonical(fs::absolute(path), problem);
  if (problem) throw UserError(cannot_write(path, problem.value()));
  return target;
}

void flush_to_disk(const std::string& draft, const std::string& path) {
  const int descriptor = open(draft.c_str(), O_RDONLY | O_CLOEXEC);
  const int code = descriptor >= 0 && fsync(descriptor) == 0 ? 0 : errno;
  if (descriptor >= 0) close(descriptor);
  if (code != 0 && code != EINVAL) throw std::runtime_error(cannot_write(path, code));
}

}  // namespace

void require_writable(const std::string& path) {
  if (path.empty()) throw UserError("cannot write a file with an empty name");
  if (is_device_or_pipe(path)) return;
  const fs::path target = resolved(path);
  if (fs::is_directory(target)) throw UserError(fmt::format("{}: cannot write: it is a folder", path));
  if (!fs::is_directory(target.parent_path())) {
    throw UserError(fmt::format("{}: cannot write: there is no folder {}", path, target.parent_path().string()));
  }
  if (access(target.parent_path().c_str(), W_OK) != 0) throw UserError(cannot_write(path));
  if (fs::exists(target) && access(target.c_str(), W_OK) != 0) throw UserError(cannot_write(path));
}

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  require_writable(path_);
  if (is_device_or_pipe(path_)) {
    stream_.open(path_, std::ios::binary | std::ios::app);
    if (!stream_) throw UserError(cannot_write(path_));
    return;
  }
  target_ = resolved(path_);
  const std::scoped_lock lock(drafts().mutex);
  draft_ = fs::path(target_).replace_filename(fmt::format("{}{}.{}", draft_prefix(), getpid(), drafts().made++));
  stream_.open(draft_, std::ios::binary);
  if (!stream_) throw std::runtime_error(cannot_write(path_));
  drafts().paths.insert(draft_);
  std::error_code absent;
  if (const fs::file_status old = fs::status(target_, absent); !absent)
    fs::permissions(draft_, old.permissions(), absent);
}

AtomicFile::~AtomicFile() {
  if (draft_.empty()) return;
  const std::scoped_lock lock(drafts().mutex);
  unlink(draft_.c_str());
  drafts().paths.erase(draft_);
}

void AtomicFile::finish(Survives survives) {
  stream_.close();
  if (!stream_) throw std::runtime_error(cannot_write(path_));
  if (!draft_.empty() && survives == Survives::power_loss) flush_to_disk(draft_, path_);
}

void AtomicFile::commit() {
  if (draft_.empty()) return;
  const std::scoped_lock lock(drafts().mutex);
  if (rename(draft_.c_str(), target_.c_str()) != 0) throw std::runtime_error(cannot_write(path_));
  drafts().paths.erase(std::exchange(draft_, {}));
}

void write_atomically(const std::string& path, std::string_view contents, AtomicFile::Survives survives) {
  AtomicFile file(path);
  file.stream() << contents;
  file.finish(survives);
  file.commit();
}

void abandon_unfinished_files() {
  drafts().mutex.lock();  // Never released: no thread may start another file.
  for (const std::string& draft : drafts().paths) unlink(draft.c_str());
}

void remove_orphaned_drafts(const std::string& folder) {
  const std::string prefix = draft_prefix();
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().stem();
    if (!name.starts_with(prefix)) continue;
    const double owner = parse_number(name.substr(prefix.size())).value_or(0);
    const bool is_process = owner > 0 && owner < 1e9;
    if (is_process && kill(static_cast<pid_t>(owner), 0) != 0 && errno == ESRCH) fs::remove(entry.path(), ignored);
  }
}

}  // namespace jetflow
