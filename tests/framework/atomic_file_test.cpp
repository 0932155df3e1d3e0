#include "support/atomic_file.hpp"

#include <catch2/catch.hpp>

#include "support/scratch_folder.hpp"

namespace jetflow {

TEST_CASE("a file is replaced through its link and keeps its permissions", "[files]") {
  namespace fs = std::filesystem;
  const ScratchFolder folder;
  const fs::perms private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder.write("real", "old"), private_file);
  fs::create_symlink("real", folder.file("link"));
  write_atomically(folder.file("link"), "new");
  CHECK(folder.read("real") == "new");
  CHECK(fs::is_symlink(folder.file("link")));
  CHECK(fs::status(folder.file("real")).permissions() == private_file);
}

TEST_CASE("a failed write is reported with its cause", "[files]") {
  const ScratchFolder folder;
  CHECK_THROWS_WITH(write_atomically("/dev/full", "text"), "/dev/full: cannot write: No space left on device");
  CHECK_THROWS_WITH(write_atomically(folder.file("no/file"), "text"), Catch::Contains("there is no folder"));
  CHECK_THROWS_WITH(write_atomically(folder.file("."), "text"), Catch::Contains("it is a folder"));
}

TEST_CASE("the draft of a living process is no orphan", "[files]") {
  const ScratchFolder folder;
  const AtomicFile file(folder.file("result"));
  remove_orphaned_drafts(folder.file(""));
  CHECK(folder.file_count() == 1);
}

}  // namespace jetflow
