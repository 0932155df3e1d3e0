#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "data/formats/dataset.hpp"
#include "jetflow/reader.hpp"

namespace jetflow::input {

/// A file on its way through a reader. A plugin's reader adds to `dataset`; a built-in one sets it whole.
class OpenFile final : public DataFile {
 public:
  OpenFile(std::string file_name, Bytes file_content, Reading& file_reading)
      : bytes(std::move(file_content)), reading(file_reading), name_(std::move(file_name)) {}
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() = default;

  std::string_view name() const override { return name_; }
  std::string_view content() const override { return bytes.view; }
  void add_column(std::string column_name, std::vector<double> values) override;
  void add_labels(std::string column_name, const std::vector<std::string>& labels) override;
  void add_array(std::string array_name, std::vector<double> values, Shape shape, Names axes) override;
  void warn(const std::string& text) override { reading.warn(text); }

  const Bytes bytes;
  Reading& reading;
  Dataset dataset;

 private:
  void add(Variable variable, bool is_column);

  std::string name_;
};

/// The reader of a built-in format, which is told by its content, and whose variables load only when they are used.
template <bool (*Recognizes)(std::string_view), Dataset (*Open)(const Bytes&, Reading&)>
class BuiltInReader final : public Reader {
  bool recognizes(const DataFile& file) const override { return Recognizes(file.content()); }

  void read(DataFile& file) const override {
    auto& opened = static_cast<OpenFile&>(file);
    opened.dataset = Open(opened.bytes, opened.reading);
  }
};

}  // namespace jetflow::input
