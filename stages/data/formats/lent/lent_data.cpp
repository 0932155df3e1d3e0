#include "data/formats/lent/lent_data.hpp"

#include "data/formats/arrays/npy.hpp"
#include "data/formats/open_file.hpp"

namespace jetflow::input {
namespace {

Variable lent_variable(const LentArray& array, Reading& reading) {
  if (array.type.starts_with("|O")) return {array.name, Variable::Kind::other, "Python objects", array.shape};
  if (element_count(array.shape) == 0) return {array.name, Variable::Kind::other, "empty", array.shape};
  Variable variable = strided_variable(array.name, array.type, array.first, array.shape, array.strides, reading);
  variable.axes = array.axes;
  variable.is_auxiliary = array.is_auxiliary;
  return variable;
}

}  // namespace

std::string_view LentReader::ticket(const std::string& path, const std::vector<detail::FileFormat>& formats) {
  for (const detail::FileFormat& format : formats) {
    // A plugin may have been built without type information.
    const auto* const lender = format.library.empty() ? dynamic_cast<const LentReader*>(format.reader) : nullptr;
    if (lender && lender->data_.name == path) return lender->data_.name;
  }
  return {};
}

void LentReader::read(DataFile& file) const {
  auto& opened = static_cast<OpenFile&>(file);
  if (data_.is_table && !opened.reading.columns.empty()) {
    refuse("--columns is for data without names; to rename a column, write t=time in --independent or --dependent");
  }
  if (data_.arrays.empty()) refuse("this {} is empty", data_.format);
  opened.dataset = {.format = data_.format, .is_table = data_.is_table};
  for (const LentArray& array : data_.arrays) opened.dataset.variables.push_back(lent_variable(array, opened.reading));
}

}  // namespace jetflow::input
