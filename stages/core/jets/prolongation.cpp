#include "core/jets/prolongation.hpp"

#include <algorithm>
#include <iterator>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/numerics/counting.hpp"

namespace jetflow {
namespace {

/// C(J, K) = Π_i C(J_i, K_i) for J = K + rest.
double leibniz_factor(const MultiIndex& part, const MultiIndex& rest, int variables) {
  double factor = 1;
  for (int i = 0; i < variables; ++i) {
    factor *=
        monomial_count(static_cast<int>(std::ranges::count(rest, i)), static_cast<int>(std::ranges::count(part, i)));
  }
  return factor;
}

}  // namespace

ProlongedAnsatz::ProlongedAnsatz(const WorkingBasis& basis, const JetSpace& space)
    : dimension_(space.dimension()), function_count_(basis.function_count()), summands_(basis.direction_count()) {
  const int n = space.independent_count();
  const std::vector<MultiIndex> indices = multi_indices(n, 0, space.order);
  index_count_ = std::ssize(indices);
  derive_functions(basis, space, indices);

  for (int i = 0; i < n; ++i) summands_[i].push_back({0, basis.scale(i), i, -1});
  int component = n;
  for (const auto& [u, by] : space.derivatives()) {
    for (Index k = 0; k < index_count_; ++k) {
      if (!std::ranges::includes(by, indices[k])) continue;
      MultiIndex rest;
      std::ranges::set_difference(by, indices[k], std::back_inserter(rest));
      if (rest.empty()) summands_[n + u].push_back({k, basis.scale(n + u), component, -1});
      for (int i = 0; i < n && k > 0; ++i) {
        Derivative raised{u, rest};
        raised.by.push_back(i);
        const double factor = -leibniz_factor(indices[k], rest, n) * basis.scale(i);
        summands_[i].push_back({k, factor, component, space.column(raised)});
      }
    }
    ++component;
  }
}

void ProlongedAnsatz::derive_functions(const WorkingBasis& basis, const JetSpace& space,
                                       const std::vector<MultiIndex>& indices) {
  std::vector<Derivation> total = total_derivatives(space);

  std::vector<std::vector<Expression>> table{basis.functions()};
  for (Index k = 1; k < index_count_; ++k) {
    const MultiIndex lower(indices[k].begin(), indices[k].end() - 1);
    std::vector<Expression> row = table[std::ranges::find(indices, lower) - indices.begin()];
    for (Expression& entry : row) entry = total[indices[k].back()](entry);
    table.push_back(std::move(row));
  }
  std::vector<Expression> nonzero;
  for (Index j = 0; j < function_count_; ++j) {
    for (Index k = 0; k < index_count_; ++k) {
      if (table[k][j].constant() == 0.0) continue;
      derivatives_.push_back({j, k});
      nonzero.push_back(table[k][j]);
    }
  }
  program_ = Program(nonzero);
}

Matrix ProlongedAnsatz::conditions(const NormalBlock& block) const {
  // Column-major copies let every operation below run across the points.
  const Matrix points = block.points;
  const Matrix normals = block.vectors;
  const Matrix values = evaluate(program_, block.points);
  const Index count = points.rows();
  const Index codimension = normals.cols() / dimension_;

  Matrix rows = Matrix::Zero(count * codimension, std::ssize(summands_) * function_count_);
  Matrix weights(count, index_count_);
  for (Index k = 0; k < codimension; ++k) {
    for (Index direction = 0; direction < std::ssize(summands_); ++direction) {
      weights.setZero();
      for (const Summand& summand : summands_[direction]) {
        const auto component = summand.factor * normals.col(k * dimension_ + summand.component);
        if (summand.coordinate < 0) {
          weights.col(summand.by) += component;
        } else {
          weights.col(summand.by) += component.cwiseProduct(points.col(summand.coordinate));
        }
      }
      for (Index d = 0; d < std::ssize(derivatives_); ++d) {
        const auto [function, by] = derivatives_[d];
        rows.col(direction * function_count_ + function).segment(k * count, count) +=
            weights.col(by).cwiseProduct(values.col(d));
      }
    }
  }
  return rows;
}

}  // namespace jetflow
