#include "data/formats/dataset.hpp"

#include <algorithm>
#include <stdexcept>

#include "data/formats/arrays/cells.hpp"
#include "data/formats/arrays/conventions.hpp"
#include "data/formats/arrays/matrix_columns.hpp"
#include "data/formats/arrays/netcdf.hpp"
#include "data/formats/arrays/npy.hpp"
#include "data/formats/foreign_formats.hpp"
#include "data/formats/large_table.hpp"
#include "data/formats/modules/modules.hpp"
#include "data/formats/open_file.hpp"
#include "data/formats/tables/table.hpp"
#include "data/formats/tables/workbook.hpp"
#include "support/installation.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

using namespace std::string_view_literals;

template <class Result, class Source>
Result from_module(const std::string& module, const char* symbol, const Source& source, const Reading& reading) {
  Result result;
  reinterpret_cast<void (*)(const Source&, const Reading&, Result&)>(module_symbol(module, symbol))(source, reading,
                                                                                                    result);
  return result;
}

/// The signature may follow a block of 512, 1024, … bytes, as it does in MATLAB 7.3.
bool is_hdf5(std::string_view content) {
  for (std::size_t at = 0; at < content.size(); at = std::max<std::size_t>(512, 2 * at)) {
    if (content.substr(at).starts_with("\x89HDF\r\n\x1A\n")) return true;
  }
  return false;
}

bool is_matlab_5(std::string_view content) {
  constexpr std::size_t version_start = 124;
  const std::string_view version = content.substr(std::min(version_start, content.size()), 4);
  return version == "\0\1IM"sv || version == "\1\0MI"sv;
}

bool is_zip(std::string_view content) { return content.starts_with("PK\3\4") || content.starts_with("PK\5\6"); }

bool is_gzip(std::string_view content) { return content.starts_with("\x1F\x8B"); }

bool is_npy(std::string_view content) { return content.starts_with(npy_magic); }

Dataset open_npy(const Bytes& bytes, Reading& reading) {
  return {"npy array", npy_variables(
                           "", bytes.view, bytes.size(), [bytes] { return bytes; }, reading)};
}

Dataset open_netcdf(const Bytes& bytes, Reading& reading) {
  Dataset dataset{"classic NetCDF file", netcdf_variables(bytes)};
  apply_conventions(dataset.variables, reading);
  return dataset;
}

Dataset open_matlab(const Bytes& bytes, Reading& reading) {
  Dataset dataset{"MATLAB file",
                  from_module<std::vector<Variable>>("matlab", "jetflow_list_matlab", as_file(bytes), reading)};
  unpack_cells(dataset.variables, reading);
  return dataset;
}

Dataset open_hdf5(const Bytes& bytes, Reading& reading) {
  Dataset dataset{bytes.view.starts_with("MATLAB") ? "MATLAB 7.3 file" : "HDF5 or NetCDF-4 file",
                  from_module<std::vector<Variable>>("hdf5", "jetflow_list_hdf5", bytes, reading)};
  apply_conventions(dataset.variables, reading);
  unpack_cells(dataset.variables, reading);
  return dataset;
}

/// HDF5's signature may stand far into a file, so by chance also among the numbers of another format.
bool is_only_hdf5(std::string_view content) {
  return is_hdf5(content) && !is_npy(content) && !is_classic_netcdf(content) && !is_matlab_5(content);
}

using NpyReader = BuiltInReader<is_npy, open_npy>;
using NetcdfReader = BuiltInReader<is_classic_netcdf, open_netcdf>;
using MatlabReader = BuiltInReader<is_matlab_5, open_matlab>;
using Hdf5Reader = BuiltInReader<is_only_hdf5, open_hdf5>;

JETFLOW_READER(NpyReader, "npy", "NumPy arrays, also in an npz archive.");
JETFLOW_READER(NetcdfReader, "netcdf", "Classic NetCDF files.");
JETFLOW_READER(MatlabReader, "matlab", "MATLAB files up to version 7.");
JETFLOW_READER(Hdf5Reader, "hdf5", "HDF5, NetCDF-4 and MATLAB 7.3 files.");

Dataset npz_dataset(const std::vector<ZipEntry>& entries, Reading& reading) {
  Dataset dataset{"npz archive"};
  for (const ZipEntry& entry : entries) {
    if (!entry.name.ends_with(".npy")) continue;
    const std::string name = entry.name.substr(0, entry.name.size() - 4);
    const std::vector<Variable> variables = within(excerpt(name), [&] {
      constexpr std::size_t opening_size = 1 << 16;
      const Bytes opening = entry.unpack(opening_size);
      return npy_variables(
          name, opening.view, entry.size, [entry] { return entry.paged ? entry.paged() : entry.unpack(entry.size); },
          reading);
    });
    dataset.variables.insert(dataset.variables.end(), variables.begin(), variables.end());
  }
  return dataset;
}

std::optional<Dataset> plugin_dataset(OpenFile& file) {
  const detail::FileFormat* chosen = nullptr;
  for (const detail::FileFormat& format : file.reading.formats) {
    if (format.library.empty() || !format.reader->recognizes(file)) continue;
    if (chosen) refuse("both {} and {} would read this file; load only one of them", chosen->library, format.library);
    chosen = &format;
  }
  if (!chosen) return std::nullopt;
  file.dataset.format = chosen->name + " file";
  try {
    chosen->reader->read(file);
    if (file.dataset.variables.empty()) refuse("this {} holds no columns or arrays", file.dataset.format);
  } catch (const UserError& error) {
    refuse("{} (as read by the plugin {})", error.what(), chosen->library);
  } catch (const std::exception& error) {
    throw std::runtime_error(
        fmt::format("the plugin {} failed on {}: {}", chosen->library, excerpt(file.name()), error.what()));
  }
  if (!file.reading.columns.empty() && file.dataset.is_table) {
    refuse("--columns is for files without names; to rename a column, write t=time in --independent or --dependent");
  }
  return std::move(file.dataset);
}

Dataset built_in_dataset(OpenFile& file) {
  for (const detail::FileFormat& format : file.reading.formats) {
    if (!format.library.empty() || !format.reader->recognizes(file)) continue;
    format.reader->read(file);
    return std::move(file.dataset);
  }
  refuse_foreign_formats(file.content(), file.reading);
  return file.bytes.pages ? read_large_table(file.bytes, file.reading) : read_table(file.bytes, file.reading);
}

Dataset workbook_dataset(const std::vector<ZipEntry>& entries, Reading& reading) {
  return read_workbook(from_module<std::vector<Worksheet>>("workbook", "jetflow_list_sheets", entries, reading),
                       reading);
}

Dataset zip_dataset(const Bytes& bytes, Reading& reading) {
  auto entries = from_module<std::vector<ZipEntry>>("archives", "jetflow_list_zip", bytes, reading);
  std::erase_if(entries, [](const ZipEntry& entry) { return entry.size == 0 || entry.name.starts_with("__MACOSX"); });
  for (const ZipEntry& entry : entries) {
    if (entry.name == "[Content_Types].xml") return workbook_dataset(entries, reading);
    if (entry.name == "mimetype") refuse("this is an OpenDocument file; save it as .xlsx, or save the sheet as CSV");
    if (entry.name.ends_with(".npy")) return npz_dataset(entries, reading);
  }
  if (entries.size() != 1) refuse("this zip archive holds {} files; unpack it and name those to read", entries.size());
  OpenFile only(entries.front().name, entries.front().unpack(entries.front().size), reading);
  std::optional<Dataset> dataset = plugin_dataset(only);
  return dataset ? std::move(*dataset) : built_in_dataset(only);
}

/// Plugins are asked before a zip archive is opened, as many formats are such archives.
Dataset any_dataset(OpenFile& file) {
  if (std::optional<Dataset> dataset = plugin_dataset(file)) return std::move(*dataset);
  return is_zip(file.content()) ? zip_dataset(file.bytes, file.reading) : built_in_dataset(file);
}

void check_arrays(Dataset& dataset) {
  if (dataset.variables.empty()) refuse("this {} holds no arrays", dataset.format);
  if (dataset.variables.size() > limits::columns) refuse("the file has more than {} arrays", limits::columns);
  for (Variable& variable : dataset.variables) {
    variable.name = variable.name.empty() ? "array" : valid_utf8(variable.name);
    if (squeezed(variable.shape).size() <= limits::axes) continue;
    variable = {variable.name, Variable::Kind::other, fmt::format("more than {} axes", limits::axes), variable.shape};
  }
}

/// A plugin's reader is promised all of a file's content.
bool can_be_paged(std::string_view opening, const Reading& reading) {
  const bool has_plugins =
      std::ranges::any_of(reading.formats, [](const auto& format) { return !format.library.empty(); });
  if (has_plugins || is_gzip(opening) || is_matlab_5(opening)) return false;
  return is_npy(opening) || is_classic_netcdf(opening) || is_only_hdf5(opening) || is_zip(opening) ||
         can_be_read_in_pieces(opening, reading);
}

}  // namespace

Dataset open_dataset(const Bytes& stored, Reading& reading) {
  const Bytes bytes = stored.pages && !can_be_paged(stored.view, reading) ? as_whole(stored) : stored;
  const bool is_packed = is_gzip(bytes.view);
  std::string name = bytes.mapped_file;
  if (is_packed && name.ends_with(".gz")) name.resize(name.size() - 3);
  OpenFile file(name, is_packed ? from_module<Bytes>("archives", "jetflow_unpack_gzip", bytes, reading) : bytes,
                reading);
  Dataset dataset = any_dataset(file);
  if (reading.sheet && !dataset.format.starts_with(workbook_format))
    refuse("--sheet is for Excel workbooks, and this is none");
  if (dataset.is_table) return dataset;
  check_arrays(dataset);
  split_matrix(dataset, reading.columns);
  return dataset;
}

}  // namespace jetflow::input
