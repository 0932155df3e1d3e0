// jetflow._native: the library's embedding interface, in Python's types. The package around it does the rest.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <exception>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "embedded_field.hpp"
#include "embedded_run.hpp"
#include "jetflow/error.hpp"

namespace py = pybind11;

namespace jetflow::embedded {
namespace {

/// Name, NumPy's type string, elements, axes and whether it is auxiliary. Using the buffer protocol and not NumPy's C
/// interface lets one build serve every version of NumPy.
using ArrayFields = std::tuple<std::string, std::string, py::buffer, Names, bool>;

/// Name, format, whether it is a table, and the arrays.
using DataFields = std::tuple<std::string, std::string, bool, std::vector<ArrayFields>>;

/// A file's name or an excerpt of its content need not be UTF-8.
py::str decoded(const std::string& text) { return py::bytes(text).attr("decode")("utf-8", "replace"); }

py::list decoded(const Names& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(decoded(text));
  return list;
}

/// What a run or a view has made. The content is offered as a buffer, so that a large table is not copied.
struct Output {
  std::string content;
  Notes notes;
};

Output execute(Run& run, const std::vector<DataFields>& sources) {
  std::vector<py::buffer_info> loans;  // While a buffer is out, its array cannot be resized.
  std::vector<input::LentData> data;
  for (const auto& [name, format, is_table, arrays] : sources) {
    data.push_back({name, format, is_table});
    for (const auto& [array_name, type, elements, axes, is_auxiliary] : arrays) {
      const py::buffer_info& loan = loans.emplace_back(elements.request());
      data.back().arrays.push_back(
          {array_name, type, static_cast<const char*>(loan.ptr), loan.shape, loan.strides, axes, is_auxiliary});
    }
  }
  const py::gil_scoped_release released;
  auto [content, notes] = run.execute(std::move(data));
  return {std::move(content), std::move(notes)};
}

Output render(Run& run, const std::string& view) {
  const py::gil_scoped_release released;
  auto [content, notes] = run.render(view);
  return {std::move(content), std::move(notes)};
}

py::dict facts_of(const Output& output) {
  py::dict facts;
  for (const auto& [name, value] : output.notes.facts) {
    const auto* const text = std::get_if<std::string>(&value);
    facts[decoded(name)] = text ? py::object(decoded(*text)) : py::float_(std::get<double>(value));
  }
  return facts;
}

/// Lets `work` change a contiguous array of doubles, while other threads of Python run.
template <class Work>
void change_points(const py::buffer& points, const Work& work) {
  const py::buffer_info loan = points.request(/*writable=*/true);
  const py::gil_scoped_release released;
  work(std::span(static_cast<double*>(loan.ptr), loan.size));
}

void define_errors(py::module_& module) {
  static const py::handle user_error = py::exception<UserError>(module, "Fault").release();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const UserError& error) {
      PyErr_SetObject(user_error.ptr(), decoded(error.what()).ptr());
    }
  });
}

void define_pipelines(py::module_& module) {
  py::class_<Parameter>(module, "Parameter")
      .def_readonly("name", &Parameter::name)
      .def_readonly("help", &Parameter::help)
      .def_readonly("default", &Parameter::fallback)
      .def_readonly("is_switch", &Parameter::is_switch)
      .def_property_readonly("choices", [](const Parameter& parameter) { return parameter.rule.choices; });
  module.def("parameters_of", &parameters_of);

  py::class_<Output>(module, "Output", py::buffer_protocol())
      .def_buffer([](Output& output) {
        return py::buffer_info(reinterpret_cast<unsigned char*>(output.content.data()), std::ssize(output.content));
      })
      .def_property_readonly("text", [](const Output& output) { return decoded(output.content); })
      .def_property_readonly("warnings", [](const Output& output) { return decoded(output.notes.warnings); })
      .def_property_readonly("facts", &facts_of);

  py::class_<Run>(module, "Run")
      .def(py::init<const std::string&, const Settings&, const Names&, int, std::string>())
      .def_property_readonly("views", &Run::views)
      .def("execute", &execute)
      .def("render", &render)
      .def("stop", &Run::stop)
      .def("progress", &Run::progress);
}

void define_fields(py::module_& module) {
  py::class_<Field>(module, "Field")
      .def(py::init<const std::string&, Names>())
      .def_property_readonly("text", &Field::text)
      .def("evaluate",
           [](const Field& field, const py::buffer& points) {
             change_points(points, [&](std::span<double> numbers) { field.evaluate(numbers); });
           })
      .def("flow",
           [](const Field& field, const py::buffer& points, double amount) {
             change_points(points, [&](std::span<double> numbers) { field.flow(numbers, amount); });
           })
      .def("stop", &Field::stop);
}

}  // namespace
}  // namespace jetflow::embedded

// NOLINTNEXTLINE: the macro's own names and variables.
PYBIND11_MODULE(_native, module) {
  module.attr("version") = jetflow::embedded::library_version();
  jetflow::embedded::define_errors(module);
  jetflow::embedded::define_pipelines(module);
  jetflow::embedded::define_fields(module);
}
