#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/export.hpp"

namespace jetflow {

/// A data file as a reader sees it, and the place for what the reader finds in it. A missing value is NaN.
class JETFLOW_API DataFile {
 public:
  DataFile(const DataFile&) = delete;
  DataFile& operator=(const DataFile&) = delete;

  /// Without the ending of a packing that has been undone, such as `.gz`. Empty for a pipe.
  virtual std::string_view name() const = 0;

  virtual std::string_view content() const = 0;

  /// A column of a table. All columns are equally long.
  virtual void add_column(std::string column_name, std::vector<double> values) = 0;

  /// A column of text, by which `--by` can tell solutions apart.
  virtual void add_labels(std::string column_name, const std::vector<std::string>& labels) = 0;

  /// A field or a coordinate of a grid, with its last axis running fastest. `axes` is empty, or names each axis.
  virtual void add_array(std::string array_name, std::vector<double> values, std::vector<std::ptrdiff_t> shape,
                         std::vector<std::string> axes) = 0;

  /// Adds to the result's warnings.
  virtual void warn(const std::string& text) = 0;

 protected:
  DataFile() = default;
  ~DataFile() = default;
};

/// Reads one file format, for every command that opens data. One object serves all files, from many threads at once.
class JETFLOW_API Reader {
 public:
  Reader() = default;
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  virtual ~Reader();

  /// Whether the file is of this format, by its name or its first bytes. Plugins are asked before built-in readers.
  virtual bool recognizes(const DataFile& file) const = 0;

  /// Adds the file's columns or arrays. Throws UserError with the place and cause of a fault; the caller names the
  /// file.
  virtual void read(DataFile& file) const = 0;
};

namespace detail {

/// One link in the list of the readers that a shared library defines.
struct ReaderEntry {
  const char* format;
  const char* purpose;
  const Reader* reader;
  const ReaderEntry* next;
};

/// Hidden, so that each shared library has a list of its own.
__attribute__((visibility("hidden"))) inline const ReaderEntry* first_reader = nullptr;

template <class T>
class ReaderRegistration {
 public:
  ReaderRegistration(const char* format, const char* purpose) : entry_{format, purpose, &reader_, first_reader} {
    first_reader = &entry_;
  }

 private:
  T reader_;
  ReaderEntry entry_;
};

/// A reader that is loaded.
struct FileFormat {
  std::string name;
  std::string purpose;
  std::string library;  ///< The plugin's file. Empty for a built-in reader.
  const Reader* reader = nullptr;
};

}  // namespace detail
}  // namespace jetflow

/// Offers `Class` as the reader of `format`. `purpose` is a sentence for `jetflow stages`.
#define JETFLOW_READER(Class, format, purpose) \
  const ::jetflow::detail::ReaderRegistration<Class> registration_of_##Class { format, purpose }
