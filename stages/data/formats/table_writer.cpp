#include "data/formats/table_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <charconv>
#include <ostream>

#include "support/text.hpp"

namespace jetflow {
namespace {

/// Version 1.0 of the format: a magic word, a length, and a dictionary padded so that the data are aligned.
std::string npy_preamble(Index rows, Index columns) {
  constexpr std::size_t length = 118;
  const std::string dictionary = fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}, {}), }}",
                                             std::endian::native == std::endian::little ? '<' : '>', rows, columns);
  const std::string start{'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, length, 0};
  return start + fmt::format("{:<{}}\n", dictionary, length - 1);
}

}  // namespace

TableWriter::TableWriter(std::ostream& out, std::string_view path, const std::vector<std::string>& names, Index rows)
    : out_(&out), is_npy_(has_extension(path, ".npy")) {
  if (is_npy_) {
    out << npy_preamble(rows, std::ssize(names));
    return;
  }
  for (std::size_t j = 0; j < names.size(); ++j) out << csv_text(names[j]) << (j + 1 < names.size() ? ',' : '\n');
}

void TableWriter::append(const Eigen::Ref<const RowMatrix>& rows) {
  std::string line;
  std::array<char, 32> digits{};
  for (Index i = 0; i < rows.rows(); ++i) {
    if (is_npy_) {
      out_->write(reinterpret_cast<const char*>(rows.row(i).data()), rows.cols() * Index{sizeof(double)});
      continue;
    }
    line.clear();
    for (Index j = 0; j < rows.cols(); ++j) {
      line.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), rows(i, j)).ptr);
      line += j + 1 < rows.cols() ? ',' : '\n';
    }
    *out_ << line;
  }
}

bool has_extension(std::string_view path, std::string_view extension) {
  const auto lowered = [](unsigned char c) { return static_cast<char>(std::tolower(c)); };
  return path.size() >= extension.size() &&
         std::ranges::equal(path.substr(path.size() - extension.size()), extension, {}, lowered);
}

}  // namespace jetflow
