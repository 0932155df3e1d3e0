#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "jetflow/reader.hpp"

// Arrays that stay in the memory of the program that embeds jetflow, and are read in place as if they were a file.
namespace jetflow::input {

struct LentArray {
  std::string name;
  std::string type;             ///< As NumPy writes it: "<f8".
  const char* first = nullptr;  ///< The element whose indices are all zero.
  std::vector<std::ptrdiff_t> shape;
  std::vector<std::ptrdiff_t> strides;  ///< In bytes, of either sign.
  std::vector<std::string> axes;        ///< Empty, or the name of each axis.
  bool is_auxiliary = false;            ///< Not dependent unless the user says so.
};

struct LentData {
  std::string name;    ///< Stands for it wherever a file's name is expected.
  std::string format;  ///< For people: "DataFrame".
  bool is_table = false;
  std::vector<LentArray> arrays;
};

/// Listed among a run's file formats, it takes the place of the file that has the data's name.
class LentReader final : public Reader {
 public:
  explicit LentReader(LentData data) : data_(std::move(data)) {}

  /// The "content" of the file at `path`, by which its reader knows it. Empty when none of `formats` lends it.
  static std::string_view ticket(const std::string& path, const std::vector<detail::FileFormat>& formats);

  bool recognizes(const DataFile& file) const override { return file.content().data() == data_.name.data(); }
  void read(DataFile& file) const override;

 private:
  LentData data_;
};

}  // namespace jetflow::input
