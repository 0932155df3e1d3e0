#include "output/formats/result_writer.hpp"

#include <fmt/core.h>

#include <ostream>

#include "data/formats/table_writer.hpp"
#include "support/atomic_file.hpp"

namespace jetflow {

void ResultWriter::check() const {
  if (*json && (*format).value_or("json") != "json") {
    throw UserError(fmt::format("--json and --format {} contradict each other; give one", (*format).value_or("")));
  }
  if (*output != "-") require_writable(*output);
}

bool ResultWriter::is_wanted(std::string_view name, std::string_view extension) const {
  return format.given ? *format == name : has_extension(*output, extension);
}

void ResultWriter::publish(Context& context, const std::string& text) const {
  if (*output == "-") {
    context.print(text);
  } else {
    context.create_file(*output) << text;
  }
}

}  // namespace jetflow
