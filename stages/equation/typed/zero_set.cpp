#include "equation/typed/zero_set.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/formulas/derivative.hpp"
#include "core/numerics/dense.hpp"
#include "core/numerics/parallel.hpp"

namespace jetflow {
namespace {

constexpr int most_newton_steps = 80;
constexpr int most_halvings = 12;

/// The step after one this short, relative to the size of the point, is lost in round-off.
constexpr double last_step = 1e-11;

/// At a simple root each step doubles the digits. More than a few steps this near to the set mean a multiple one.
constexpr double near_distance = 1e-4;
constexpr int most_near_steps = 8;

/// Over this distance, which is longer than the last step, a smooth set's normal turns by far less than that angle.
constexpr double probe_distance = 1e-9;
constexpr double kink_angle = 1e-3;

}  // namespace

/// Newton's method with steps of least length, for one point at a time.
class ZeroSet::Newton {
 public:
  explicit Newton(const ZeroSet& set) : set_(&set), rows_(set.equation_count_, set.scale_.size() + 1) {}

  /// Linearises the equations at `point`, each divided by the length of its gradient. False outside their domain.
  bool linearize(const Eigen::RowVectorXd& point) {
    set_->program_.evaluate({point.data(), 0, 1}, 1, {rows_.data(), 0, 1}, scratch_);
    for (auto row : rows_.rowwise()) row /= row.head(point.size()).stableNorm();
    return rows_.allFinite();
  }

  auto gradients() const { return rows_.leftCols(rows_.cols() - 1); }

  Landing project(Eigen::RowVectorXd& point) {
    if (!linearize(point)) return Landing::missed;
    int near_steps = 0;
    for (int step = 0; step < most_newton_steps; ++step) {
      const double distance = rows_.rightCols(1).norm();
      const double size = std::max(1.0, point.cwiseQuotient(set_->scale_.transpose()).norm());
      if (distance < near_distance && ++near_steps > most_near_steps) return Landing::singular;
      if (!advance(point, distance)) break;
      if (distance <= last_step * size) return is_smooth_at(point) ? Landing::regular : Landing::missed;
    }
    return Landing::missed;
  }

  bool line_meets_multiple_root(Eigen::RowVectorXd point) {
    if (!linearize(point)) return false;
    const Eigen::RowVectorXd direction = gradients().row(0);
    for (int step = 0, near_steps = 0; step < most_newton_steps && linearize(point); ++step) {
      const double distance = rows_(0, point.size()) / gradients().row(0).dot(direction);
      if (std::abs(distance) <= last_step) return false;
      if (std::abs(distance) < near_distance && ++near_steps > most_near_steps) return true;
      point -= distance * direction.cwiseProduct(set_->scale_.transpose());
    }
    return false;
  }

 private:
  /// Newton's method can zigzag into a kink, as of abs(u), where there is no normal. `point` is linearised already.
  bool is_smooth_at(const Eigen::RowVectorXd& point) {
    const Matrix here = gradients();
    const Vector oblique = Vector::LinSpaced(point.size(), 1, 2).cwiseSqrt();
    const Eigen::RowVectorXd probe = probe_distance * oblique.cwiseProduct(set_->scale_);
    const auto agrees = [&](double side) {
      return linearize(point + side * probe) && (gradients() - here).norm() < kink_angle;
    };
    return agrees(1) && agrees(-1);
  }

  /// Steps by −Jᵀ(J·Jᵀ + μ)⁻¹·Δ, and back off while that leaves the domain. As μ falls with Δ², convergence stays
  /// quadratic, even when some equations follow from the others.
  bool advance(Eigen::RowVectorXd& point, double distance) {
    Matrix gram = gradients() * gradients().transpose();
    gram.diagonal().array() += std::min(distance * distance, 1.0) / 100 + 1e-13;
    const Matrix factor = cholesky_factor(gram);
    if (factor.size() == 0) return false;
    const Vector weights = solve_upper(factor, solve_upper_transposed(factor, rows_.rightCols(1)));
    Eigen::RowVectorXd step = (weights.transpose() * gradients()).cwiseProduct(set_->scale_.transpose());
    for (int halving = 0; halving < most_halvings; ++halving, step /= 2) {
      if (!linearize(point - step)) continue;
      point -= step;
      return true;
    }
    return false;
  }

  const ZeroSet* set_;
  RowMatrix rows_;
  std::vector<double> scratch_;
};

ZeroSet::ZeroSet(const std::vector<Expression>& equations, Vector scale)
    : equation_count_(static_cast<int>(equations.size())), scale_(std::move(scale)) {
  std::vector<Expression> entries;
  for (const Expression& equation : equations) {
    const std::size_t first = entries.size();
    entries.resize(first + scale_.size(), Expression(0));
    for (const int v : variables_in(equation)) entries[first + v] = scale_[v] * derivative(equation, v);
    entries.push_back(equation);
  }
  program_ = Program(entries);
}

std::vector<ZeroSet::Landing> ZeroSet::project(RowMatrix& points) const {
  std::vector<Landing> landings(points.rows());
  for_each_block(points.rows(), 64, [&](Index first, Index last) {
    Newton newton(*this);
    for (Index i = first; i < last; ++i) {
      Eigen::RowVectorXd point = points.row(i);
      landings[i] = newton.project(point);
      points.row(i) = point;
    }
  });
  return landings;
}

Index ZeroSet::multiple_roots(const RowMatrix& starts) const {
  Newton newton(*this);
  Index count = 0;
  for (Index i = 0; i < starts.rows(); ++i) count += static_cast<Index>(newton.line_meets_multiple_root(starts.row(i)));
  return count;
}

NormalBlock ZeroSet::normals(RowMatrix points) const {
  const Index dimension = scale_.size();
  RowMatrix vectors = RowMatrix::Zero(points.rows(), equation_count_ * dimension);
  Newton newton(*this);
  for (Index i = 0; i < points.rows(); ++i) {
    if (!newton.linearize(points.row(i))) continue;
    for (Index k = 0; k < equation_count_; ++k) {
      vectors.row(i).segment(k * dimension, dimension) = newton.gradients().row(k).cwiseQuotient(scale_.transpose());
    }
  }
  return {std::move(points), std::move(vectors)};
}

}  // namespace jetflow
