#include "data/formats/foreign_formats.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <string>
#include <utility>

namespace jetflow::input {
namespace {

[[noreturn]] void refuse_format(std::string_view name, std::string_view python_reader) {
  refuse(
      "this is {}, which is not read directly; load it in Python with {} and save its columns with numpy.savez, or "
      "add the format with a reader plugin (docs/plugins.md)",
      name, python_reader);
}

bool has_line_starting(std::string_view text, const std::string& word) {
  for (std::size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1)) {
    const std::size_t before = text.substr(0, at).find_last_not_of(" \t");
    if (before == std::string_view::npos || text[before] == '\n') return true;
  }
  return false;
}

bool is_tecplot_text(std::string opening) {
  std::ranges::transform(opening, opening.begin(), [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
  return (has_line_starting(opening, "VARIABLES=") || has_line_starting(opening, "VARIABLES =")) &&
         has_line_starting(opening, "ZONE");
}

}  // namespace

void refuse_foreign_formats(std::string_view content, const Reading& reading) {
  const std::string opening(content.substr(0, 4096));
  if (opening.starts_with("# vtk DataFile") || has_line_starting(opening, "<VTKFile")) {
    refuse_format("a VTK file", "pyvista.read");
  }
  // With names for its columns, a Tecplot file of one zone of points is a table.
  if (opening.starts_with("#!TDV") || opening.starts_with("#!SZPLT") ||
      (reading.columns.empty() && is_tecplot_text(opening))) {
    refuse_format("a Tecplot file", "pyvista.read or PyTecplot");
  }
  if (has_line_starting(opening, "FoamFile")) refuse_format("an OpenFOAM field", "pyvista.OpenFOAMReader");
  if (opening.starts_with("PAR1")) refuse_format("a Parquet file", "pandas.read_parquet");
  if (opening.starts_with("ARROW1")) refuse_format("a Feather file", "pandas.read_feather");

  static constexpr std::array<std::pair<std::string_view, std::string_view>, 8> known{{
      {"\xD0\xCF\x11\xE0",
       "this is an old .xls workbook, or one with a password; save it as .xlsx without one, or save the sheet as CSV, "
       "as Python does with pandas.read_excel(FILE).to_csv(NAME)"},
      {"\x80\x04\x95", "this is a Python pickle; save the arrays with numpy.savez"},
      {"\x80\x05\x95", "this is a Python pickle; save the arrays with numpy.savez"},
      {"\xFD\x37zXZ", "this is packed with xz; pipe it in, as in `xzcat FILE | jetflow discover -`"},
      {"\x28\xB5\x2F\xFD", "this is packed with zstd; pipe it in, as in `zstdcat FILE | jetflow discover -`"},
      {"BZh91AY", "this is packed with bzip2; pipe it in, as in `bzcat FILE | jetflow discover -`"},
      {"# Created by Octave", "this is Octave's text format; save it with `save -v7`"},
      {"version https://git-lfs", "this is only a Git LFS pointer; fetch the file with `git lfs pull`"},
  }};
  for (const auto& [signature, advice] : known) {
    if (content.starts_with(signature)) refuse("{}", advice);
  }
  if (content.starts_with("MATLAB 5.0 MAT-file") || content.starts_with("MATLAB 7.3 MAT-file") ||
      (content.starts_with("\x89HDF") && content.size() < 8)) {
    refuse("the file is cut short or damaged within its header");
  }
}

}  // namespace jetflow::input
