#include "data/formats/tables/body.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>
#include <utility>

#include "core/numerics/parallel.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

constexpr std::size_t chunk_size = 1 << 18;
constexpr std::size_t others_kept = 5;

/// Tells the lines of the preamble where they come again, as in files that were joined.
class RepeatedLines {
 public:
  explicit RepeatedLines(const Layout& layout) {
    for (Records records(layout.preamble, layout.dialect.delimiter); records.next();) {
      if (!std::ranges::all_of(records.cells(), may_be_number)) lines_.insert(without_blanks(records.line()));
    }
  }

  bool contains(std::string_view line) const {
    return !is_digit(line.front()) && lines_.contains(without_blanks(line));
  }

 private:
  std::set<std::string_view> lines_;
};

/// Whole records that one task reads, and what it finds.
struct Chunk {
  std::string_view text;
  Count first_row = 0;  ///< As if every line before were a row.
  Count rows = 0;
  std::vector<Tally> tallies;
  std::string_view shortest_row;
  std::size_t fewest_cells = limits::columns + 2;
  std::string_view long_row;
  std::string_view repeated_line;
};

/// The length of the first chunk. Only where there are quotes can a line end lie within a cell.
std::size_t chunk_length(std::string_view text, std::size_t least, char delimiter) {
  const std::size_t line_end = std::min(text.size(), text.find_first_of("\r\n", least));
  if (text.substr(0, line_end).find('"') == std::string_view::npos) return line_end;
  for (Records records(text, delimiter); records.next();) {
    const std::size_t end = text_before(text, records.line()).size() + records.line().size();
    if (end >= least) return end;
  }
  return text.size();
}

std::vector<Chunk> chunks_of(const Layout& layout) {
  // Each chunk has its own tallies, which must stay small beside its text.
  const std::size_t least = std::max(chunk_size, 1024 * layout.names.size());
  std::vector<Chunk> chunks;
  for (std::string_view rest = layout.body; !rest.empty(); rest.remove_prefix(chunks.back().text.size())) {
    chunks.push_back({rest.substr(0, chunk_length(rest, least, layout.dialect.delimiter))});
  }
  return chunks;
}

bool is_too_long(const Cells& cells, std::size_t width) {
  return cells.size() > width && filled_width(cells) > width && comment_sign_length(cells[width]) == 0;
}

double tallied(std::string_view cell, char decimal, bool counts_digits, Tally& tally) {
  if (const std::optional<double> number = plain_number(cell, decimal)) {
    if (!std::isfinite(*number)) return missing_value;
    ++tally.numbers;
    if (counts_digits) tally.digits.add(cell);
    return *number;
  }
  if (is_missing(cell)) return missing_value;
  ++tally.others;
  if (tally.first_others.size() < others_kept) tally.first_others.push_back(cell);
  return missing_value;
}

/// Reads a row of any kind, cell by cell.
void parse_row(const Records& records, Chunk& chunk, char decimal, bool counts_digits, std::span<double> row) {
  const Cells& cells = records.cells();
  if (cells.size() < chunk.fewest_cells) {
    chunk.fewest_cells = cells.size();
    chunk.shortest_row = records.line();
  }
  for (std::size_t column = 0; column < row.size(); ++column) {
    row[column] =
        column < cells.size() ? tallied(cells[column], decimal, counts_digits, chunk.tallies[column]) : missing_value;
  }
}

void parse_chunk(Chunk& chunk, const Layout& layout, const RepeatedLines& repeated, double* out) {
  const std::size_t width = layout.names.size();
  chunk.tallies.resize(width);
  Records records(chunk.text, layout.dialect.delimiter);
  Count plain_rows = 0;
  bool follows_plain_row = false;
  while (true) {
    const std::span<double> row(out + chunk.rows * width, width);
    // A sample tells the digits. Its step is a prime, so as not to fall in step with a grid.
    const bool counts_digits = chunk.rows < 64 || chunk.rows % 97 == 0;
    if (follows_plain_row && !counts_digits && records.take_numbers(row, layout.dialect.decimal)) {
      ++plain_rows;
      ++chunk.rows;
    } else if (!records.next()) {
      break;
    } else if (repeated.contains(records.line())) {
      if (chunk.repeated_line.empty()) chunk.repeated_line = records.line();
    } else if (is_too_long(records.cells(), width)) {
      chunk.long_row = records.line();
      break;
    } else {
      parse_row(records, chunk, layout.dialect.decimal, counts_digits, row);
      follows_plain_row = std::ranges::all_of(row, [](double number) { return std::isfinite(number); });
      ++chunk.rows;
    }
  }
  for (Tally& tally : chunk.tallies) tally.numbers += plain_rows;
}

void add_chunk(Body& body, const Chunk& chunk) {
  for (std::size_t column = 0; column < body.tallies.size(); ++column) {
    Tally& total = body.tallies[column];
    const Tally& part = chunk.tallies[column];
    total.numbers += part.numbers;
    total.others += part.others;
    total.digits.add(part.digits);
    for (const std::string_view cell : part.first_others) {
      if (total.first_others.size() < others_kept) total.first_others.push_back(cell);
    }
  }
  if (body.repeated_line.empty()) body.repeated_line = chunk.repeated_line;
  if (body.shortest_row.empty() || chunk.fewest_cells < body.fewest_cells) {
    body.fewest_cells = chunk.fewest_cells;
    body.shortest_row = chunk.shortest_row;
  }
}

void refuse_long_rows(const std::vector<Chunk>& chunks, const Layout& layout) {
  for (const Chunk& chunk : chunks) {
    if (chunk.long_row.empty()) continue;
    refuse("line {} has more than the table's {}: {}; {}", layout.line_of(chunk.long_row),
           counted(std::ssize(layout.names), "cell"), excerpt(chunk.long_row), advice_on_long_rows(layout.dialect));
  }
}

/// The columns from `first`, up to `count` of them.
std::vector<Cells> split_columns(const Layout& layout, std::size_t first, std::size_t count) {
  const RepeatedLines repeated(layout);
  std::vector<Cells> columns(count);
  for (Records records(layout.body, layout.dialect.delimiter); records.next();) {
    if (repeated.contains(records.line())) continue;
    for (std::size_t i = 0; i < count; ++i) {
      columns[i].push_back(first + i < records.cells().size() ? records.cells()[first + i]
                                                              : records.line().substr(0, 0));
    }
  }
  return columns;
}

bool has_two_empty_lines(std::string_view text) {
  const auto has = [&](std::string_view part) {
    return memmem(text.data(), text.size(), part.data(), part.size()) != nullptr;
  };
  return !text.empty() && (has("\n\n\n") || has("\n\r\n\r\n"));
}

}  // namespace

Body parse_body(const Layout& layout, const Reading& reading) {
  const Count width = std::ssize(layout.names);
  std::vector<Chunk> chunks = chunks_of(layout);
  Count lines = 0;
  for (Chunk& chunk : chunks) {
    chunk.first_row = lines;
    lines += static_cast<Count>(count_line_ends(chunk.text)) + 1;
  }
  // Short or empty lines below a wide header could ask for far more memory than the file's size suggests.
  require_unpacking(element_count({lines, width, sizeof(double)}), layout.text.size(), reading);
  std::vector<double> numbers(lines * width);
  const RepeatedLines repeated(layout);
  for_each_index(std::ssize(chunks),
                 [&](Count i) { parse_chunk(chunks[i], layout, repeated, &numbers[chunks[i].first_row * width]); });
  refuse_long_rows(chunks, layout);

  Body body{.tallies = std::vector<Tally>(width)};
  Count rows = 0;
  for (const Chunk& chunk : chunks) {
    const auto first = numbers.begin() + chunk.first_row * width;
    if (chunk.first_row > rows) std::copy(first, first + chunk.rows * width, numbers.begin() + rows * width);
    rows += chunk.rows;
    add_chunk(body, chunk);
  }
  body.numbers = {bytes_of(std::move(numbers)), 0, {}, {rows, width}, dense_strides({rows, width}, sizeof(double))};
  return body;
}

Cells ColumnCells::of(std::size_t column) {
  // A pass for each column saves memory, but would take quadratic time on a wide table.
  constexpr int most_passes = 8;
  if (++passes_ <= most_passes) return std::move(split_columns(layout, column, 1).front());
  if (all_.empty()) all_ = split_columns(layout, 0, layout.names.size());
  return all_[column];
}

Blocks find_blocks(const Layout& layout, const Body& body) {
  const std::string_view rows = layout.body.substr(0, layout.body.find_last_not_of("\r\n") + 1);
  if (body.repeated_line.empty() && !has_two_empty_lines(rows)) return {};
  const RepeatedLines repeated(layout);
  Blocks blocks;
  double number = 0;
  bool is_parted = true;
  std::string_view rest = rows;
  for (Records records(rows, layout.dialect.delimiter); records.next();) {
    const bool is_header = repeated.contains(records.line());
    is_parted = is_parted || is_header || has_two_empty_lines(text_before(rest, records.line()));
    rest = text_from(rest, records.line()).substr(records.line().size());
    if (is_header) continue;
    if (std::exchange(is_parted, false) && ++number == 2) blocks.second = records.line();
    blocks.numbers.push_back(number);
  }
  const bool fits = std::ssize(blocks.numbers) == body.numbers.shape.front();
  return fits && number > 1 && 2 * number < static_cast<double>(blocks.numbers.size()) ? blocks : Blocks{};
}

}  // namespace jetflow::input
