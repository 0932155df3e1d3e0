#pragma once

#include <sys/mman.h>

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "data/formats/pages.hpp"

namespace jetflow::input {

/// Read-only bytes that stay valid while any copy of this lives.
struct Bytes {
  std::string_view view;
  std::shared_ptr<const void> owner;
  std::string mapped_file;       ///< The file that `view` maps, if it does.
  std::shared_ptr<Pages> pages;  ///< Where set, these hold the bytes, and `view` at most their opening.

  std::size_t size() const { return pages ? pages->size : view.size(); }

  /// Gives a mapped file's pages back, so that reading a file costs no memory. They return when they are touched.
  void release() const {
    if (!mapped_file.empty()) madvise(const_cast<void*>(owner.get()), view.size(), MADV_DONTNEED);
  }
};

/// Takes over a string or a vector.
template <class Container>
Bytes bytes_of(Container container) {
  const auto owner = std::make_shared<const Container>(std::move(container));
  return {{reinterpret_cast<const char*>(owner->data()), owner->size() * sizeof(typename Container::value_type)},
          owner};
}

/// For libraries that only open paths: the same bytes, copied to a file in memory unless they are a mapped file.
Bytes as_file(const Bytes& bytes);

struct Reading;

/// For readers that cannot work in pages: the same file, mapped in full.
Bytes as_whole(const Bytes& file);

/// Maps a regular file, or pages it if it is large. Reads a pipe or `-`, standard input, to its end.
Bytes file_bytes(const std::string& path, const Reading& reading);

}  // namespace jetflow::input
