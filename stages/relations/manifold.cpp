#include "relations/manifold.hpp"

#include "expression/derivative.hpp"
#include "expression/evaluate.hpp"
#include "numerics/dense.hpp"

namespace jetflow {

std::vector<Expression> prolong_system(const std::vector<Expression>& equations, const JetSpace& space) {
  std::vector<Expression> all;
  std::vector<Derivation> totals;
  for (int i = 0; i < space.independent_count(); ++i) totals.push_back(total_derivative(space, i));
  for (const Expression& equation : equations) {
    int order = 0;
    while (variables_in(equation).back() >= space.with_order(order).dimension()) ++order;
    for (const MultiIndex& by : multi_indices(space.independent_count(), 0, space.order - order)) {
      all.push_back(equation);
      for (const int i : by) all.back() = totals[i](all.back());
    }
  }
  return all;
}

NormalBlock onto_manifold(const std::vector<Expression>& equations, RowMatrix starts, const Vector& scale) {
  const Index count = std::ssize(equations);
  const Index dimension = starts.cols();
  std::vector<Expression> all = equations;
  for (const Expression& equation : equations) {
    for (int j = 0; j < dimension; ++j) all.push_back(derivative(equation, j));
  }
  const Program program(all);
  NormalBlock block{std::move(starts), RowMatrix(0, count * dimension)};
  block.vectors.resize(block.points.rows(), count * dimension);
  for (int sweep = 0; sweep < 12; ++sweep) {
    const RowMatrix values = evaluate(program, block.points);
    for (Index i = 0; i < values.rows(); ++i) {
      const Eigen::Map<const RowMatrix> gradients(&values(i, count), count, dimension);
      Matrix jacobian = gradients * scale.asDiagonal();
      const Vector inverse = jacobian.rowwise().norm().cwiseInverse();
      jacobian = inverse.asDiagonal() * jacobian;
      Eigen::Map<RowMatrix>(&block.vectors(i, 0), count, dimension) = inverse.asDiagonal() * gradients;
      const Vector residual = inverse.cwiseProduct(values.row(i).head(count).transpose());
      if (residual.norm() < 1e-14) continue;
      block.points.row(i) -=
          scale.cwiseProduct(jacobian.transpose() * least_squares(jacobian * jacobian.transpose(), residual))
              .transpose();
    }
  }
  return block;
}

}  // namespace jetflow
