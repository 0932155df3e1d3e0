// MATLAB files of versions 5 to 7. Version 7.3 is HDF5.
#include <matio.h>

#include <memory>
#include <mutex>

#include "data/formats/modules/matlab_check.hpp"
#include "data/formats/modules/modules.hpp"

namespace jetflow::input {
namespace {

using Matvar = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// An open file. matio reports faults through one global function, so only one is open at a time.
class MatFile {
 public:
  explicit MatFile(const Bytes& file) {
    fault.clear();
    Mat_LogInitFunc("jetflow", note_fault);
    mat_.reset(Mat_Open(file.mapped_file.c_str(), MAT_ACC_RDONLY));
    if (!mat_) refuse("the MATLAB header is damaged");
  }

  /// Null after the last.
  Matvar next_outline() { return checked(Mat_VarReadNextInfo(mat_.get())); }

  Matvar read(const std::string& name) { return checked(Mat_VarRead(mat_.get(), name.c_str())); }

 private:
  // NOLINTNEXTLINE(readability-non-const-parameter): matio sets the signature.
  static void note_fault(int level, char* message) {
    if (level <= MATIO_LOG_LEVEL_CRITICAL && fault.empty()) fault = message;
  }

  static Matvar checked(matvar_t* variable) {
    Matvar owned(variable, Mat_VarFree);
    if (!fault.empty()) refuse("the MATLAB file is damaged: {}", fault);
    return owned;
  }

  static inline std::mutex turn;
  static inline std::string fault;

  std::scoped_lock<std::mutex> lock_{turn};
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
    if (field && field->name) fields.push_back(field);
  }
  return fields;
}

/// An upper bound, as if every number were a complex double.
double bytes_in(matvar_t& variable, int depth) {
  if (depth > limits::nesting) refuse("structures are nested more than {} deep", limits::nesting);
  double bytes = element_type(variable) ? element_count(shape_of(variable)) * 16 : 0;
  for (matvar_t* const field : fields_of(variable)) bytes += bytes_in(*field, depth + 1);
  return bytes;
}

/// `path` is a variable's name, and then those of the fields within it.
Values matlab_values(const Bytes& file, const Names& path) {
  const std::shared_ptr<matvar_t> top = MatFile(file).read(path.front());
  matvar_t* variable = top.get();
  for (std::size_t i = 1; variable && i < path.size(); ++i) {
    variable = Mat_VarGetStructFieldByName(variable, path[i].c_str(), 0);
  }
  const std::optional<ElementType> type = variable && variable->data ? element_type(*variable) : std::nullopt;
  const Shape shape = type ? shape_of(*variable) : Shape();
  if (!type || element_count(shape) * type->size > static_cast<double>(variable->nbytes)) {
    refuse("the MATLAB file is damaged: the array has no data");
  }
  const auto part = [&](const void* data) {
    const Bytes bytes{{static_cast<const char*>(data), variable->nbytes}, top};
    return Array{bytes, 0, *type, shape, dense_strides(shape, type->size, true)};
  };
  if (variable->isComplex == 0) return {part(variable->data), std::nullopt, type->rounding()};
  const auto* const parts = static_cast<const mat_complex_split_t*>(variable->data);
  return {part(parts->Re), part(parts->Im), type->rounding()};
}

std::string type_of_non_number(const matvar_t& variable) {
  if (variable.class_type == MAT_C_CHAR) return "text";
  if (variable.class_type == MAT_C_CELL) return "cell array";
  if (variable.class_type == MAT_C_SPARSE) return "sparse matrix";
  return element_type(variable) ? "empty" : "MATLAB object";
}

using MatlabLoader = std::function<Values(const Names& path)>;

void list_variable(matvar_t& outline, Names path, const MatlabLoader& load, std::vector<Variable>& variables) {
  path.emplace_back(outline.name);
  const std::vector<matvar_t*> fields = fields_of(outline);
  for (matvar_t* const field : fields) list_variable(*field, path, load, variables);
  if (!fields.empty()) return;

  Variable variable{"", Variable::Kind::other, type_of_non_number(outline), shape_of(outline)};
  for (const std::string& part : path) variable.name += (variable.name.empty() ? "" : "/") + part;
  if (const std::optional<ElementType> type = element_type(outline); type && element_count(variable.shape) > 0) {
    variable.load = [load, path] { return load(path); };
    variable.type = outline.isLogical != 0 ? "bool" : (outline.isComplex != 0 ? "complex " : "") + type->name();
    if (outline.isLogical == 0) variable.kind = Variable::Kind::number;
  }
  variables.push_back(std::move(variable));
}

}  // namespace

void jetflow_list_matlab(const Bytes& file, const Reading& reading, std::vector<Variable>& variables) {
  require_consistent_matlab(file.view);
  MatFile mat(file);
  while (const Matvar outline = mat.next_outline()) {
    if (!outline->name || *outline->name == '\0') continue;
    const auto load = [file, bytes = bytes_in(*outline, 0), &reading](const Names& path) {
      require_unpacking(bytes, file.view.size(), reading);
      return matlab_values(file, path);
    };
    list_variable(*outline, {}, load, variables);
  }
}

}  // namespace jetflow::input
