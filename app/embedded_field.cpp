#include "embedded_field.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/formulas/flow.hpp"
#include "core/formulas/program.hpp"
#include "core/formulas/typeset.hpp"
#include "uses/transform/saved_result.hpp"

namespace jetflow::embedded {
namespace {

Eigen::Map<RowMatrix> as_rows(std::span<double> numbers, Index width) {
  return {numbers.data(), std::ssize(numbers) / width, width};
}

}  // namespace

Field::Field(const std::string& generator_json, std::vector<std::string> variables)
    : variables_(std::move(variables)), components_(parse_saved_generator(generator_json, variables_)) {}

std::string Field::text() const {
  std::vector<std::string> quoted;
  quoted.reserve(variables_.size());
  for (const std::string& name : variables_) quoted.push_back('`' + name + '`');
  std::vector<std::string> terms;
  for (std::size_t v = 0; v < variables_.size(); ++v) {
    if (components_[v].constant() == 0.0) continue;
    terms.push_back(fmt::format("({})*`d_{}`", typeset(components_[v], quoted, Notation::source), variables_[v]));
  }
  return fmt::to_string(fmt::join(terms, " + "));
}

void Field::evaluate(std::span<double> points) const {
  Eigen::Map<RowMatrix> values = as_rows(points, std::ssize(variables_));
  const RowMatrix places = values;
  std::vector<double> scratch;
  Program(components_).evaluate({places.data(), places.cols()}, places.rows(), {values.data(), values.cols()}, scratch);
}

void Field::flow(std::span<double> points, double amount) const {
  const StopScope scope(&is_stopped_);
  Eigen::Map<RowMatrix> rows = as_rows(points, std::ssize(variables_));
  rows = jetflow::flow(components_, rows, amount);
}

}  // namespace jetflow::embedded
