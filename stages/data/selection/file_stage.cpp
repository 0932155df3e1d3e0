#include "data/selection/file_stage.hpp"

#include <algorithm>
#include <cctype>

#include "data/formats/names.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

char delimiter_called(const std::string& word) {
  if (word == "tab" || word == "\\t") return '\t';
  if (word == "space") return ' ';
  if (word == "comma") return ',';
  if (word == "semicolon") return ';';
  const auto sign = static_cast<unsigned char>(word.size() == 1 ? word.front() : 0);
  if ((std::ispunct(sign) == 0 && std::isblank(sign) == 0) || word.find_first_of("\"+-.") == 0) {
    refuse("the delimiter {} is not tab, space or one sign such as ;", excerpt(word));
  }
  return word.front();
}

}  // namespace

void FileStage::check() const {
  if (const std::optional<std::string> word = *delimiter) delimiter_called(*word);
  if (std::ranges::count(data->paths, "-") > 1) refuse("standard input can be read only once");
}

Reading FileStage::reading_for(Context& context) const {
  Reading reading{.sheet = *sheet, .encoding = *encoding, .skipped_lines = *skip, .formats = context.file_formats()};
  for (const std::string& name : *columns) reading.columns.push_back(valid_utf8(name));
  if (const std::optional<std::string> word = *delimiter) reading.delimiter = delimiter_called(*word);
  if (const std::optional<std::string> word = *decimal) reading.decimal = *word == "comma" || *word == "," ? ',' : '.';
  if (*date_order == "dmy") reading.date_order = DateOrder::dmy;
  if (*date_order == "mdy") reading.date_order = DateOrder::mdy;
  if (*date_order == "ymd") reading.date_order = DateOrder::ymd;
  // By default what stands for the rows of a file that is too large does not depend on what happens to be free.
  constexpr double usual_reduced_size = 100e6;
  const std::optional<double> megabytes = *point_memory;
  reading.points_limit = megabytes ? *megabytes * 1e6 : available_memory() / 2;
  reading.reduced_size = megabytes ? reading.points_limit : std::min(usual_reduced_size, reading.points_limit / 2);
  reading.resident_limit = reading.points_limit / 4;
  reading.progress = [&context](double share) { context.progress(share); };
  reading.require_memory = [&context](double bytes, std::string_view what) { context.require_memory(bytes, what); };
  reading.warn = [&context](const std::string& text) { context.warn(text); };
  reading.record = [&context](const std::string& name, const std::string& value) {
    const std::optional<double> number = parse_number(value);
    context.record(number ? Fact{name, *number} : Fact{name, value});
  };
  return reading;
}

std::string FileStage::given_flags() const {
  std::string flags = columns->empty() ? "" : " --columns " + shell_word(joined(*columns, ","));
  for (const auto* const option : {&delimiter, &decimal, &encoding, &date_order, &sheet}) {
    if (const std::optional<std::string> word = **option)
      flags += fmt::format(" --{} {}", option->name, shell_word(*word));
  }
  return flags + (*skip > 0 ? fmt::format(" --skip {}", *skip) : "");
}

}  // namespace jetflow::input
