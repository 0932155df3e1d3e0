#include "data/formats/large_table.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <unordered_map>
#include <utility>

#include "data/formats/scratch_file.hpp"
#include "data/formats/tables/table.hpp"
#include "support/encoding.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// The first piece must hold all above the data, and the last all below.
constexpr double smallest_piece = 1 << 16;
constexpr double largest_piece = 1 << 23;

void append_bytes(Pages& pages, std::size_t offset, std::size_t count, std::string& text) {
  for (const std::size_t end = offset + count; offset < end;) {
    const std::size_t part = std::min(end - offset, pages.page_size - offset % pages.page_size);
    text.append(*pages.page(offset / pages.page_size), offset % pages.page_size, part);
    offset += part;
  }
}

/// Up to the last line end that no quotes enclose. A stray quote leaves none, and then it is the last of all.
std::size_t whole_records_length(std::string_view text) {
  // Without the last byte, a line end of two is never cut.
  const auto end_before = [&](std::size_t place) {
    const std::size_t end = text.substr(0, place).find_last_of("\r\n");
    return end == std::string_view::npos ? 0 : end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
  };
  const std::size_t last = end_before(text.size() - 1);
  if (text.find('"') == std::string_view::npos) return last;
  auto quotes = std::ranges::count(text.substr(0, last), '"');
  for (std::size_t end = last; end > last / 2 + 2;) {
    if (quotes % 2 == 0) return end;
    const std::size_t earlier = end_before(end - 2);
    quotes -= std::ranges::count(text.substr(earlier, end - earlier), '"');
    end = earlier;
  }
  return last;
}

/// What the pieces of one column add up to.
class JoinedColumn {
 public:
  JoinedColumn(const Variable& first, bool is_named, Count place)
      : variable_{first.name, first.kind, first.type}, is_named_(is_named), place_(place) {
    has_parts_ = first.type == "complex number";
    is_text_ = first.type == "text";
    // Dates set the zero of time and text needs a list of its labels, so these are read only on request.
    if (!is_named && (is_text_ || first.kind == Variable::Kind::date))
      fault_ = fmt::format("{} holds no plain numbers, and in a table this large must be named to be used",
                           excerpt(first.name));
  }

  Count width() const { return has_parts_ ? 2 : 1; }

  /// Writes the piece's values to their place in `rows`, which are `step` apart and start as missing.
  void add(const Variable& piece, double* rows, Count step) {
    if (variable_.doubt.empty()) variable_.doubt = piece.doubt;
    if (variable_.type == "empty" && piece.kind == Variable::Kind::number) {
      variable_.kind = piece.kind;
      variable_.type = piece.type;
    }
    if (!fault_.empty()) return;
    try {
      if (is_text_) {
        add_labels(piece.load_labels(), rows + place_, step);
      } else {
        add_numbers(piece.load(), rows + place_, step);
      }
    } catch (const UserError& error) {
      if (is_named_) throw;
      fault_ = error.what();
    }
  }

  /// `table` has a row for each of the table's.
  Variable finished(const Array& table) && {
    values_.real = table.slice(1, place_);
    if (has_parts_) values_.imaginary = table.slice(1, place_ + 1);
    variable_.shape = values_.real.shape;
    if (variable_.kind != Variable::Kind::other) variable_.doubt.clear();
    variable_.load_labels = [values = std::move(values_), fault = fault_] {
      if (!fault.empty()) throw UserError(fault);
      return values;
    };
    if (!is_text_) variable_.load = variable_.load_labels;
    return std::move(variable_);
  }

 private:
  void add_numbers(const Values& values, double* out, Count step) {
    if (values.imaginary && !has_parts_) refuse("{} turns complex far down the table", excerpt(variable_.name));
    values.real.read(0, values.real.size(), out, step);
    for (Count row = 0; has_parts_ && row < values.real.size(); ++row) out[row * step + 1] = 0;
    if (values.imaginary) values.imaginary->read(0, values.real.size(), out + 1, step);
    values_.rounding = values.rounding;
  }

  void add_labels(const Values& piece, double* out, Count step) {
    std::vector<double> numbers;
    for (const std::string& label : piece.labels) {
      const auto [entry, is_new] = label_numbers_.try_emplace(label, static_cast<double>(label_numbers_.size()));
      if (is_new) values_.labels.push_back(label);
      numbers.push_back(entry->second);
    }
    const std::vector<double> own = piece.real.values();
    for (Count row = 0; row < std::ssize(own); ++row) {
      if (!std::isnan(own[row])) out[row * step] = numbers[static_cast<std::size_t>(own[row])];
    }
  }

  Variable variable_;
  bool is_named_;
  Count place_;
  bool has_parts_ = false;
  bool is_text_ = false;
  std::string fault_;  ///< It is reported only if the column is used.
  Values values_;
  std::unordered_map<std::string, double> label_numbers_;
};

class JoinedTable {
 public:
  void add(const Dataset& piece, const Reading& reading) {
    if (columns_.empty()) {
      dataset_ = {piece.format, {}, true, piece.has_names, piece.guessed_encoding};
      for (const Variable& column : piece.variables) {
        const bool is_named = is_wanted(column.name, columns_.size(), reading);
        width_ += columns_.emplace_back(column, is_named, width_).width();
      }
    }
    const Count rows = piece.variables.front().shape.front();
    if (rows == 0) return;
    std::vector<double> numbers(rows * width_, missing_value);
    for (std::size_t i = 0; i < columns_.size(); ++i) columns_[i].add(piece.variables[i], numbers.data(), width_);
    file_->append(std::as_bytes(std::span(numbers)));
    rows_ += rows;
  }

  Dataset finished(const Reading& reading) && {
    Array table{.shape = {rows_, width_}, .strides = dense_strides({rows_, width_}, sizeof(double))};
    table.bytes.pages = std::make_shared<Pages>(
        rows_ * width_ * sizeof(double), Pages::page_size_for(reading.resident_limit), Pages::usual_count,
        [file = file_](std::size_t offset, std::size_t count, char* out) { file->read(offset, count, out); });
    for (JoinedColumn& column : columns_) dataset_.variables.push_back(std::move(column).finished(table));
    return std::move(dataset_);
  }

 private:
  Dataset dataset_;
  std::vector<JoinedColumn> columns_;
  std::shared_ptr<const ScratchFile> file_ = std::make_shared<const ScratchFile>();
  Count width_ = 0;
  Count rows_ = 0;
};

}  // namespace

bool can_be_read_in_pieces(std::string_view opening, const Reading& reading) {
  return !marked_encoding(opening) && !is_wanted("block", limits::columns, reading);
}

Dataset read_large_table(const Bytes& file, Reading& reading) {
  // Parsing takes most of the time of reading.
  constexpr double share_of_reading = 0.9;
  const auto size = static_cast<std::size_t>(std::clamp(reading.resident_limit / 4, smallest_piece, largest_piece));
  TablePieces pieces;
  JoinedTable table;
  for (std::size_t offset = 0; offset < file.size();) {
    const bool is_last = file.size() - offset < 2 * size;
    std::string text;
    text.reserve(is_last ? file.size() - offset : size);
    append_bytes(*file.pages, offset, is_last ? file.size() - offset : size, text);
    if (!is_last) text.resize(whole_records_length(text));
    if (text.empty()) refuse("a line is longer than {} kB; allow more memory with --point-memory", size / 1000);
    offset += text.size();
    reading.progress(share_of_reading * static_cast<double>(text.size()) / static_cast<double>(file.size()));
    table.add(pieces.read(bytes_of(std::move(text)), is_last, reading), reading);
  }
  file.pages->forget();
  Dataset dataset = std::move(table).finished(reading);
  pieces.unfold(dataset, reading);
  return dataset;
}

}  // namespace jetflow::input
