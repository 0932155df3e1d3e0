#include "equation/fitted/law_manifold.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/formulas/parse.hpp"
#include "core/jets/consequences.hpp"
#include "core/numerics/quantile.hpp"

namespace jetflow {
namespace {

struct SolvedEquation {
  Derivative leading;
  Expression value;
};

/// The law's right side, with its constants as the variables from `first_constant` on.
Expression right_side(const Law& law, const JetSpace& space, Index first_constant) {
  std::vector<std::string> names = space.names();
  std::vector<Expression> places;
  places.reserve(names.size() + law.constants.size());
  for (int column = 0; column < space.dimension(); ++column) places.push_back(Expression::variable(column));
  for (Index k = 0; k < law.constants.size(); ++k) {
    names.push_back(fmt::format("#{}", k));
    places.push_back(Expression::variable(static_cast<int>(first_constant + k)));
  }
  return substitute(parse_expression(law.formula, names), places);
}

/// The value of each column that the equations and their derivatives determine.
std::map<Index, Expression> determined_columns(const std::vector<SolvedEquation>& equations, const JetSpace& space) {
  std::vector<Derivation> total = total_derivatives(space);
  std::map<Index, Expression> values;
  for (const auto& [leading, value] : equations) values.try_emplace(space.column(leading), value);
  for (const auto& [leading, value] : equations) {
    int order = static_cast<int>(leading.by.size());
    for (const int column : variables_in(value)) {
      if (column < space.dimension()) order = std::max(order, order_of(Expression::variable(column), space));
    }
    for (const MultiIndex& by : multi_indices(space.independent_count(), 1, space.order - order)) {
      SolvedEquation derived{leading, value};
      for (const int axis : by) {
        derived.leading.by.push_back(axis);
        derived.value = total[axis](derived.value);
      }
      values.try_emplace(space.column(derived.leading), derived.value);
    }
  }
  return values;
}

double spread_of_rivals(const std::vector<Law>& rivals, const JetSpace& space, const RowMatrix& points) {
  const auto values_of = [&](const Law& law) -> Vector {
    RowMatrix arguments(points.rows(), points.cols() + law.constants.size());
    arguments.leftCols(points.cols()) = points;
    arguments.rightCols(law.constants.size()).rowwise() = law.constants.transpose();
    return evaluate(Program(std::vector{right_side(law, space, points.cols())}), arguments).col(0);
  };
  const auto median_size = [](const Vector& values) {
    return median(values.array().isFinite().select(values.cwiseAbs(), 0));
  };
  const Vector best = values_of(rivals.front());
  const double size = median_size(best);
  double spread = 0;
  for (std::size_t k = 1; k < rivals.size() && size > 0; ++k) {
    spread = std::max(spread, median_size(values_of(rivals[k]) - best) / size);
  }
  return spread;
}

}  // namespace

void allow_for_rivals(FittedEquation& laws) {
  if (std::ranges::all_of(laws.equations, [](const std::vector<Law>& rivals) { return rivals.size() == 1; })) return;
  const LawManifold best(laws, std::vector<std::size_t>(laws.equations.size()));
  if (best.size() == 0) return;
  const RowMatrix points = best.normals(Vector::Zero(best.constants()), 0, best.size()).points;
  for (std::size_t k = 0; k < laws.equations.size(); ++k) {
    laws.errors_nearby[k] =
        std::max(laws.errors_nearby[k], spread_of_rivals(laws.equations[k], laws.evidence.space, points));
  }
}

LawManifold::LawManifold(const FittedEquation& laws, const std::vector<std::size_t>& choice)
    : dimension_(laws.evidence.space.dimension()), points_(laws.points) {
  const JetSpace& space = laws.evidence.space;
  std::vector<SolvedEquation> equations;
  for (std::size_t k = 0; k < choice.size(); ++k) {
    const Law& law = laws.equations[k][choice[k]];
    equations.push_back({law.leading, right_side(law, space, dimension_ + constants_.size())});
    constants_ = (Vector(constants_.size() + law.constants.size()) << constants_, law.constants).finished();
    deviations_.conservativeResizeLike(Matrix::Zero(constants_.size(), constants() + law.deviations.cols()));
    deviations_.bottomRightCorner(law.deviations.rows(), law.deviations.cols()) = law.deviations;
  }
  std::vector<Expression> values;
  for (const auto& [column, value] : determined_columns(equations, space)) {
    solved_.push_back(column);
    values.push_back(value);
  }
  values_ = Program(values);

  // A parameter is a variable whose derivatives vanish. Every other point lets them vary instead, and has no normals
  // for them: that rules out fields such as a parameter times a symmetry.
  weights_.setOnes(size(), std::ssize(equations) + static_cast<Index>(laws.parameters) * space.independent_count());
  for (const Derivative& derivative : space.derivatives()) {
    if (derivative.by.empty() || derivative.dependent < space.dependent_count() - laws.parameters) continue;
    points_(Eigen::seq(0, Eigen::last, 2), space.column(derivative)).setZero();
    if (derivative.by.size() > 1) continue;
    weights_(Eigen::seq(1, Eigen::last, 2), std::ssize(equations)).setZero();
    equations.push_back({derivative, 0});
  }
  std::vector<Expression> gradients;
  for (const auto& [leading, value] : equations) {
    const Expression equation = Expression::variable(space.column(leading)) - value;
    for (int column = 0; column < dimension_; ++column) gradients.push_back(derivative(equation, column));
  }
  gradients_ = Program(gradients);
  keep_regular_points(laws);
}

void LawManifold::keep_regular_points(const FittedEquation& laws) {
  const NormalBlock block = normals(Vector::Zero(constants()), 0, size());
  const Vector spreads = (laws.points.rowwise() - laws.points.colwise().mean()).colwise().norm();
  std::vector<Index> kept;
  for (Index row = 0; row < size(); ++row) {
    for (Index k = 0; k < weights_.cols(); ++k) {
      const double length =
          block.vectors.row(row).segment(k * dimension_, dimension_).cwiseProduct(spreads.transpose()).norm();
      if (weights_(row, k) > 0) weights_(row, k) = 1 / length;
    }
    if (block.points.row(row).allFinite() && block.vectors.row(row).allFinite()) kept.push_back(row);
  }
  points_ = points_(kept, Eigen::all).eval();
  weights_ = weights_(kept, Eigen::all).eval();
}

NormalBlock LawManifold::normals(const Vector& error, Index first, Index count) const {
  RowMatrix points(count, dimension_ + constants_.size());
  points.leftCols(dimension_) = points_.middleRows(first, count);
  points.rightCols(constants_.size()).rowwise() = (constants_ + deviations_ * error).transpose();
  // One determined column may hold another, so each pass settles at least one more.
  for (std::size_t pass = 0; pass < solved_.size(); ++pass) {
    const Matrix values = evaluate(values_, points);
    if (values == points(Eigen::all, solved_)) break;
    points(Eigen::all, solved_) = values;
  }
  NormalBlock block{points.leftCols(dimension_), evaluate(gradients_, points)};
  for (Index k = 0; k < weights_.cols(); ++k) {
    block.vectors.middleCols(k * dimension_, dimension_).array().colwise() *=
        weights_.col(k).segment(first, count).array();
  }
  return block;
}

}  // namespace jetflow
