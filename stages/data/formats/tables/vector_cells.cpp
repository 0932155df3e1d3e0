#include "data/formats/tables/vector_cells.hpp"

#include <algorithm>
#include <map>

#include "data/formats/tables/numbers.hpp"
#include "data/formats/tables/records.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

struct VectorCell {
  std::string_view text;  ///< With its brackets and quotes.
  Cells components;
};

/// The vector, or vector of vectors, with which `rest` starts.
std::optional<VectorCell> leading_vector(std::string_view rest) {
  constexpr int deepest = 4;
  const std::size_t quotes = rest.starts_with('"') ? 1 : 0;
  VectorCell cell;
  std::size_t at = quotes;
  for (int depth = 0; depth > 0 || at == quotes;) {
    if (at == rest.size() || depth > deepest) return std::nullopt;
    const std::size_t length = std::min(rest.size(), rest.find_first_of("()[], \t", at)) - at;
    if (rest[at] == '(' || rest[at] == '[') ++depth;
    if (depth == 0 || (length > 0 && !plain_number(rest.substr(at, length), '.'))) return std::nullopt;
    if (rest[at] == ')' || rest[at] == ']') --depth;
    if (length > 0) cell.components.push_back(rest.substr(at, length));
    at += std::max<std::size_t>(1, length);
  }
  if (cell.components.size() < 2 || (quotes > 0 && !rest.substr(at).starts_with('"'))) return std::nullopt;
  cell.text = rest.substr(0, at + quotes);
  return cell.text.size() == rest.size() || delimiters.find(rest[at + quotes]) != std::string_view::npos
             ? std::optional(cell)
             : std::nullopt;
}

std::vector<VectorCell> vectors_in(std::string_view line) {
  std::vector<VectorCell> cells;
  if (comment_sign_length(without_blanks(line)) > 0) return cells;
  for (std::size_t at = 0; (at = line.find_first_of("([\"", at)) != std::string_view::npos; ++at) {
    if (at > 0 && delimiters.find(line[at - 1]) == std::string_view::npos) continue;
    if (std::optional<VectorCell> cell = leading_vector(line.substr(at))) {
      at += cell->text.size() - 1;
      cells.push_back(std::move(*cell));
    }
  }
  return cells;
}

/// The delimiter that stands beside a cell.
char delimiter_beside(std::string_view cell, std::string_view line) {
  const std::size_t start = text_before(line, cell).size();
  const std::size_t before = line.substr(0, start).find_last_not_of(' ');
  const std::size_t place =
      before != std::string_view::npos ? before : line.find_first_not_of(' ', start + cell.size());
  return place < line.size() && delimiters.find(line[place]) != std::string_view::npos ? line[place] : ' ';
}

void append_flat(std::string_view line, std::string& text) {
  std::string_view rest = line;
  for (const VectorCell& cell : vectors_in(line)) {
    text += text_before(rest, cell.text);
    for (const std::string_view component : cell.components)
      text.append(component) += delimiter_beside(cell.text, line);
    text.pop_back();
    rest = text_from(rest, cell.text).substr(cell.text.size());
  }
  text += rest;
}

VectorColumns vector_columns_of(std::string_view line) {
  VectorColumns columns;
  for (const VectorCell& cell : vectors_in(line)) {
    std::string start;
    append_flat(text_before(line, cell.text), start);
    start += '0';
    Records records(start, delimiter_beside(cell.text, line));
    if (records.next()) columns[records.cells().size() - 1] = cell.components.size();
  }
  return columns;
}

/// The vectors that nearly all rows of the sample have. A spreadsheet's (1,5) for −1.5 is none.
VectorColumns usual_vectors(std::string_view sample) {
  constexpr std::size_t most_vectors = 1000;
  std::map<std::vector<std::size_t>, std::pair<int, std::string_view>> lines_by_lengths;
  int rows = 0;
  bool is_proven = false;
  while (!sample.empty()) {
    const std::string_view line = take_line(sample);
    const std::vector<VectorCell> cells = vectors_in(line);
    if (std::ranges::none_of(line, is_digit) || comment_sign_length(without_blanks(line)) > 0) continue;
    ++rows;
    if (cells.empty() || cells.size() > most_vectors) continue;
    std::vector<std::size_t> lengths;
    for (const VectorCell& cell : cells) {
      lengths.push_back(cell.components.size());
      const std::size_t quotes = cell.text.starts_with('"') ? 1 : 0;
      is_proven = is_proven || !may_be_number(cell.text.substr(quotes, cell.text.size() - 2 * quotes));
    }
    auto& [count, example] = lines_by_lengths[lengths];
    ++count;
    example = line;
  }
  for (const auto& [lengths, lines] : lines_by_lengths) {
    if (is_proven && 4 * lines.first > 3 * rows) return vector_columns_of(lines.second);
  }
  return {};
}

}  // namespace

std::string flattened(std::string_view text) {
  std::string flat;
  flat.reserve(text.size());
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    append_flat(line, flat);
    flat.append(line.end(), text.begin());
  }
  return flat;
}

std::optional<FlatText> with_flat_vectors(std::string_view text) {
  VectorColumns vectors = usual_vectors(middle_sample(text));
  if (vectors.empty()) return std::nullopt;
  return FlatText{.text = flattened(text), .vectors = std::move(vectors)};
}

}  // namespace jetflow::input
