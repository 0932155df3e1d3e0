#include "symmetry/algebra/field_samples.hpp"

#include "core/formulas/evaluate.hpp"

namespace jetflow {

Matrix sample_fields(const std::vector<Expression>& functions, const Matrix& working, const RowMatrix& points) {
  const Matrix values = evaluate(Program(functions), points);
  const Matrix finite = values.array().isFinite().select(values, 0);
  const Index directions = working.rows() / values.cols();
  Matrix samples(directions * points.rows(), working.cols());
  for (Index i = 0; i < directions; ++i) {
    samples.middleRows(i * points.rows(), points.rows()) =
        finite * working.middleRows(i * values.cols(), values.cols());
  }
  return samples;
}

}  // namespace jetflow
