#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/formats/dataset.hpp"
#include "jetflow/export.hpp"

// The readers whose libraries would slow every start. Each is found with `module_symbol`, and may use only what is
// inline in the headers, and support/unicode.hpp. The bytes given for MATLAB are a mapped file.
namespace jetflow::input {

struct ZipEntry {
  std::string name;
  std::size_t size = 0;
  std::function<Bytes(std::size_t most)> unpack;  ///< Up to `most` bytes from its start.
  std::size_t archive_size = 0;
  std::function<Bytes()> paged;  ///< Only for a large entry that is not packed.
};

/// A sheet of a workbook.
struct Worksheet {
  std::string name;
  bool is_hidden = false;
  std::function<std::string()> text;  ///< As a table with tabs, a line for each row, and dates as in ISO 8601.
};

extern "C" {
JETFLOW_API void jetflow_list_sheets(const std::vector<ZipEntry>& parts, const Reading& reading,
                                     std::vector<Worksheet>& sheets);
JETFLOW_API void jetflow_list_matlab(const Bytes& file, const Reading& reading, std::vector<Variable>& variables);
JETFLOW_API void jetflow_list_hdf5(const Bytes& file, const Reading& reading, std::vector<Variable>& variables);
JETFLOW_API void jetflow_list_zip(const Bytes& bytes, const Reading& reading, std::vector<ZipEntry>& entries);
JETFLOW_API void jetflow_unpack_gzip(const Bytes& bytes, const Reading& reading, Bytes& unpacked);
}

}  // namespace jetflow::input
