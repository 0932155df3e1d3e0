#pragma once

#include <cstdint>
#include <fstream>
#include <string>
#include <string_view>

namespace jetflow {

/// A file that takes its name only when it is whole. Until then, whatever has that name stays as it is.
class AtomicFile {
 public:
  /// `power_loss` waits for the disk. `crash` does not, and suits files that are checked when they are read back.
  enum class Survives : std::uint8_t { crash, power_loss };

  explicit AtomicFile(std::string path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  const std::string& path() const { return path_; }
  std::ostream& stream() { return stream_; }

  /// Ends the writing. Throws if any of it failed, as on a full disk.
  void finish(Survives survives);

  /// Gives a finished file its name.
  void commit();

 private:
  std::string path_;
  std::string target_;  ///< `path_` with links followed.
  std::string draft_;   ///< Empty for a device or pipe, which is written directly, and after `commit`.
  std::ofstream stream_;
};

void write_atomically(const std::string& path, std::string_view contents,
                      AtomicFile::Survives survives = AtomicFile::Survives::power_loss);

/// Throws UserError when no file could be made at `path`. Lets a run fail before its work instead of after it.
void require_writable(const std::string& path);

/// Removes this process's unfinished files and blocks all further ones. For the last moment before it is killed.
void abandon_unfinished_files();

/// Removes the unfinished files that killed processes of this machine have left in `folder`.
void remove_orphaned_drafts(const std::string& folder);

}  // namespace jetflow
