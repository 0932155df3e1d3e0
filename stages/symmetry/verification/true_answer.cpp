#include "symmetry/verification/true_answer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/generator_text.hpp"
#include "core/formulas/parse.hpp"
#include "core/jets/coefficients.hpp"
#include "core/jets/working_basis.hpp"
#include "core/numerics/dense.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

/// The coefficients of fields that are written in any way, such as `(1 + t)*d_x`, found by matching their values.
Matrix coefficients_of_texts(const std::vector<std::string>& texts, const Ansatz& ansatz) {
  // Around the origin the functions are well apart, wherever the data lie, so the match is good to round-off.
  const Index count = std::ssize(ansatz.functions);
  const RowMatrix points = WorkingBasis({ansatz.variables, ansatz.functions}).box_points(4 * count + 16);
  std::vector<Expression> functions;
  functions.reserve(count);
  for (const std::string& function : ansatz.functions)
    functions.push_back(parse_expression(function, ansatz.variables));
  const Matrix values = evaluate(Program(functions), points);

  Matrix all(count * std::ssize(ansatz.variables), std::ssize(texts));
  for (Index k = 0; k < all.cols(); ++k) {
    const Matrix components = evaluate(Program(parse_generator(texts[k], ansatz.variables)), points);
    const Matrix coefficients = least_squares(values, components);
    if (!((values * coefficients - components).norm() <= 1e-9 * components.norm())) {
      throw UserError(fmt::format("the true generator \"{}\" is not in the ansatz", texts[k]));
    }
    all.col(k) = coefficients.reshaped();
  }
  return all;
}

}  // namespace

double largest_sine(const Matrix& a, const Matrix& b) {
  if (a.cols() != b.cols()) return 1;
  if (a.cols() == 0) return 0;
  const Matrix first = orthogonal_factor(a, a.cols());
  const Matrix second = orthogonal_factor(b, b.cols());
  return std::min(1.0, svd(second - first * (first.transpose() * second)).values[0]);
}

double sine_to_truth(const Symmetries& found, const std::vector<std::string>& truth) {
  const Matrix expected = coefficients_of_texts(truth, found.ansatz);
  const Vector sizes = svd(expected).values;
  if (sizes.size() < expected.cols() || (sizes.size() > 0 && sizes.minCoeff() <= 1e-12 * sizes[0])) {
    throw UserError("the true generators are not linearly independent");
  }
  Matrix measured(expected.rows(), std::ssize(found.generators));
  for (Index k = 0; k < measured.cols(); ++k) measured.col(k) = coefficients_of(found.generators[k], found.ansatz);
  return largest_sine(expected, measured);
}

}  // namespace jetflow
