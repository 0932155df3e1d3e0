#include "data/formats/tables/signed_labels.hpp"

#include "data/formats/tables/numbers.hpp"
#include "data/formats/tables/records.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

/// The first cell of a comment, with its sign, if the line would otherwise be a row.
std::optional<std::string_view> label_of_comment(std::string_view line, const Dialect& dialect) {
  const std::size_t sign = comment_sign_length(line);
  if (sign == 0 || line.size() == sign || line[sign] == ' ' || line[sign] == '"') return std::nullopt;
  Records records(line.substr(sign), dialect.delimiter);
  if (!records.next() || !is_data_row(records.cells(), dialect, false)) return std::nullopt;
  return line.substr(0, line.find_first_of(dialect.delimiter == ' ' ? " \t" : std::string(1, dialect.delimiter)));
}

}  // namespace

std::optional<std::string> with_signed_labels_quoted(const Layout& layout, const Reading& reading) {
  if (layout.dialect.holds_values.front()) return std::nullopt;
  std::string quoted;
  std::string_view uncopied = layout.text;
  std::string_view first_left_out;
  long long left_out = 0;
  for (std::string_view rest = text_from(layout.text, layout.preamble); !rest.empty();) {
    const std::string_view line = without_blanks(take_line(rest));
    const std::optional<std::string_view> label = label_of_comment(line, layout.dialect);
    if (!label) continue;
    if (label->size() > 1 && label->starts_with('#') && is_digit((*label)[1])) {
      quoted.append(text_before(uncopied, *label)).append("\"").append(*label).append("\"");
      uncopied = text_from(uncopied, *label).substr(label->size());
    } else if (left_out++ == 0) {
      first_left_out = line;
    }
  }
  if (left_out > 0) {
    reading.warn(
        fmt::format("left out {} with the shape of a row, from line {} on: {}; a label that starts like a comment "
                    "needs quotes",
                    counted(left_out, "comment"), layout.line_of(first_left_out), excerpt(first_left_out)));
  }
  return quoted.empty() ? std::nullopt : std::optional(std::move(quoted).append(uncopied));
}

}  // namespace jetflow::input
