// MATLAB files of versions 5 to 7. Version 7.3 is HDF5.
#include <matio.h>

#include <memory>
#include <mutex>
#include <span>

#include "data/formats/labels.hpp"
#include "data/formats/modules/matlab_check.hpp"
#include "data/formats/modules/modules.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

using Matvar = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// An open file. matio reports faults through one global function, so only one is read at a time.
class MatFile {
 public:
  explicit MatFile(Bytes file) : bytes(std::move(file)) {
    const std::scoped_lock lock(turn);
    Mat_LogInitFunc("jetflow", note_fault);
    mat_.reset(Mat_Open(bytes.mapped_file.c_str(), MAT_ACC_RDONLY));
    if (!mat_) refuse("the MATLAB header is damaged");
  }

  /// Null after the last.
  Matvar next_outline() { return next(Mat_VarReadNextInfo); }

  /// A search by name would start from the top each time, and so take quadratic time over all variables.
  Matvar read(std::size_t position) {
    if (position < position_) {
      Mat_Rewind(mat_.get());
      position_ = 0;
    }
    while (position_ < position) next_outline();
    return next(Mat_VarReadNext);
  }

  const Bytes bytes;

 private:
  // NOLINTNEXTLINE(readability-non-const-parameter): matio sets the signature.
  static void note_fault(int level, char* message) {
    if (level <= MATIO_LOG_LEVEL_CRITICAL && fault.empty()) fault = message;
  }

  Matvar next(matvar_t* (*reader)(mat_t*)) {
    const std::scoped_lock lock(turn);
    fault.clear();
    ++position_;
    Matvar owned(reader(mat_.get()), Mat_VarFree);
    if (!fault.empty()) refuse("the MATLAB file is damaged: {}", fault);
    return owned;
  }

  static inline std::mutex turn;
  static inline std::string fault;

  std::size_t position_ = 0;  ///< Of the next variable.
  std::unique_ptr<mat_t, int (*)(mat_t*)> mat_{nullptr, Mat_Close};
};

std::optional<ElementType> element_type(const matvar_t& variable) {
  const matio_classes type = variable.class_type;
  if (type < MAT_C_DOUBLE || type > MAT_C_UINT64) return std::nullopt;
  // After the two real classes, signed and unsigned ones alternate.
  const ElementType::Kind whole =
      (type - MAT_C_INT8) % 2 == 0 ? ElementType::Kind::integer : ElementType::Kind::natural;
  return ElementType{type <= MAT_C_SINGLE ? ElementType::Kind::real : whole, static_cast<int>(Mat_SizeOfClass(type))};
}

Shape shape_of(const matvar_t& variable) {
  return variable.dims ? Shape(variable.dims, variable.dims + variable.rank) : Shape();
}

/// The fields of a single structure.
std::vector<matvar_t*> fields_of(matvar_t& variable) {
  std::vector<matvar_t*> fields;
  if (variable.class_type != MAT_C_STRUCT || !variable.data || element_count(shape_of(variable)) != 1) return fields;
  for (unsigned i = 0; i < Mat_VarGetNumberOfFields(&variable); ++i) {
    matvar_t* const field = Mat_VarGetStructFieldByIndex(&variable, i, 0);
    if (!field || !field->name) break;
    fields.push_back(field);
  }
  return fields;
}

std::vector<matvar_t*> cells_of(matvar_t& variable) {
  const double count = variable.class_type == MAT_C_CELL && variable.data ? element_count(shape_of(variable)) : 0;
  std::vector<matvar_t*> cells;
  for (int i = 0; i < count && count <= limits::columns; ++i) {
    matvar_t* const cell = Mat_VarGetCell(&variable, i);
    if (!cell) break;
    cells.push_back(cell);
  }
  return cells;
}

std::vector<matvar_t*> parts_of(matvar_t& variable) {
  return variable.class_type == MAT_C_CELL ? cells_of(variable) : fields_of(variable);
}

/// An upper bound, as if every number were a complex double.
double bytes_in(matvar_t& variable, int depth) {
  if (depth > limits::nesting) refuse("structures are nested more than {} deep", limits::nesting);
  double bytes =
      element_type(variable) || variable.class_type == MAT_C_CHAR ? element_count(shape_of(variable)) * 16 : 0;
  for (matvar_t* const part : parts_of(variable)) bytes += bytes_in(*part, depth + 1);
  return bytes;
}

/// One variable of the file, which matio reads whole, with all its fields and cells.
class TopVariable {
 public:
  /// The position of a field or cell at each depth.
  using Path = std::vector<std::size_t>;

  TopVariable(std::shared_ptr<MatFile> file, std::size_t position, matvar_t& outline, const Reading& reading)
      : file_(std::move(file)), position_(position), bytes_(bytes_in(outline, 0)), reading_(reading) {}

  Values numbers(const Path& path) {
    const matvar_t& variable = find(path);
    const std::optional<ElementType> type = element_type(variable);
    const Shape shape = shape_of(variable);
    if (!type || element_count(shape) * type->size > static_cast<double>(variable.nbytes)) refuse_without_data();
    const auto part = [&](const void* data) {
      const Bytes bytes{{static_cast<const char*>(data), variable.nbytes}, whole_};
      return Array{bytes, 0, *type, shape, dense_strides(shape, type->size, true)};
    };
    if (variable.isComplex == 0) return {part(variable.data), std::nullopt, type->rounding()};
    const auto* const parts = static_cast<const mat_complex_split_t*>(variable.data);
    return {part(parts->Re), part(parts->Im), type->rounding()};
  }

  /// A row of characters, in UTF-8 or UTF-16.
  Values label(const Path& path) {
    const matvar_t& variable = find(path);
    std::string text;
    if (variable.data_size == 2) {
      const std::span codes(static_cast<const std::uint16_t*>(variable.data), variable.nbytes / 2);
      for (const std::uint16_t code : codes) append_character(text, code);
    } else {
      text.assign(static_cast<const char*>(variable.data), variable.nbytes);
    }
    return numbered_labels({1}, [&](Count) { return valid_utf8(text); });
  }

 private:
  [[noreturn]] static void refuse_without_data() { refuse("the MATLAB file is damaged: the array has no data"); }

  const matvar_t& find(const Path& path) {
    if (!whole_) {
      require_unpacking(bytes_, file_->bytes.view.size(), reading_);
      whole_ = file_->read(position_);
    }
    matvar_t* variable = whole_.get();
    for (const std::size_t position : path) {
      if (!variable || !variable->data) refuse_without_data();
      variable = variable->class_type == MAT_C_CELL ? Mat_VarGetCell(variable, static_cast<int>(position))
                                                    : Mat_VarGetStructFieldByIndex(variable, position, 0);
    }
    if (!variable || !variable->data) refuse_without_data();
    return *variable;
  }

  std::shared_ptr<MatFile> file_;
  std::size_t position_;
  double bytes_;
  const Reading& reading_;
  std::shared_ptr<matvar_t> whole_;
};

std::string type_of_non_number(const matvar_t& variable) {
  if (variable.class_type == MAT_C_CHAR) return "text";
  if (variable.class_type == MAT_C_CELL) return "cell array";
  if (variable.class_type == MAT_C_SPARSE) return "sparse matrix";
  return element_type(variable) ? "empty" : "MATLAB object";
}

TopVariable::Path deeper(TopVariable::Path path, std::size_t position) {
  path.push_back(position);
  return path;
}

Variable matlab_variable(matvar_t& outline, const std::shared_ptr<TopVariable>& top, const TopVariable::Path& path) {
  Variable variable{"", Variable::Kind::other, type_of_non_number(outline), shape_of(outline)};
  if (element_count(variable.shape) == 0) return variable;
  if (const std::optional<ElementType> type = element_type(outline)) {
    variable.load = [top, path] { return top->numbers(path); };
    variable.type = outline.isLogical != 0 ? "bool" : (outline.isComplex != 0 ? "complex " : "") + type->name();
    if (outline.isLogical == 0) variable.kind = Variable::Kind::number;
  } else if (outline.class_type == MAT_C_CHAR && outline.rank == 2 && variable.shape.front() == 1) {
    variable.shape = {1};
    variable.load_labels = [top, path] { return top->label(path); };
  }
  const std::vector<matvar_t*> cells = cells_of(outline);
  for (std::size_t i = 0; i < cells.size(); ++i)
    variable.cells.push_back(matlab_variable(*cells[i], top, deeper(path, i)));
  return variable;
}

void list_variable(matvar_t& outline, const std::string& name, const std::shared_ptr<TopVariable>& top,
                   const TopVariable::Path& path, std::vector<Variable>& variables) {
  const std::vector<matvar_t*> fields = fields_of(outline);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    list_variable(*fields[i], name + '/' + fields[i]->name, top, deeper(path, i), variables);
  }
  if (fields.empty()) variables.emplace_back(matlab_variable(outline, top, path)).name = name;
}

}  // namespace

void jetflow_list_matlab(const Bytes& file, const Reading& reading, std::vector<Variable>& variables) {
  require_consistent_matlab(file.view);
  const auto mat = std::make_shared<MatFile>(file);
  for (std::size_t position = 0; const Matvar outline = mat->next_outline(); ++position) {
    if (!outline->name || *outline->name == '\0') continue;
    list_variable(*outline, outline->name, std::make_shared<TopVariable>(mat, position, *outline, reading), {},
                  variables);
  }
}

}  // namespace jetflow::input
