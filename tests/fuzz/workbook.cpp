#include "data/formats/tables/workbook.hpp"

#include <algorithm>
#include <string>

#include "variables.hpp"

/// The input is the rows of a sheet, its styles and its shared texts, with zero bytes between them.
void jetflow::fuzz::try_input(std::string_view input) {
  std::vector<input::ZipEntry> parts;
  const auto add = [&](const char* name, std::string_view elements) {
    const input::Bytes bytes = input::bytes_of(fmt::format("<root>{}</root>", elements));
    parts.push_back({name, bytes.view.size(), [bytes](std::size_t) { return input::Bytes(bytes); }});
  };
  add("_rels/.rels", R"(<Relationship Id="1" Type="officeDocument" Target="book"/>)");
  add("_rels/book.rels", R"(<Relationship Id="1" Type="worksheet" Target="sheet"/>
                            <Relationship Id="2" Type="styles" Target="styles"/>
                            <Relationship Id="3" Type="sharedStrings" Target="texts"/>)");
  add("book", R"(<sheet name="data" id="1"/>)");
  for (const char* const name : {"sheet", "styles", "texts"}) {
    const std::string_view piece = input.substr(0, input.find('\0'));
    add(name, piece);
    input.remove_prefix(std::min(input.size(), piece.size() + 1));
  }
  input::Reading reading{.wanted = {"t", "θ"}};
  std::vector<input::Worksheet> sheets;
  input::jetflow_list_sheets(parts, reading, sheets);
  read_all(input::read_workbook(sheets, reading).variables);
}
