#include "symmetry/algebra/brackets.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/formulas/derivative.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/tidy_number.hpp"
#include "core/formulas/typeset.hpp"
#include "core/numerics/dense.hpp"
#include "symmetry/algebra/field_samples.hpp"

namespace jetflow {
namespace {

constexpr double bracket_round_off = 1e-12;

/// Differentiation and the sum of three fields' errors can make a residual this many times one field's error.
constexpr double error_growth = 20;
constexpr double largest_closing_residual = 0.3;

/// Fields and their slopes at points of a basis's box, each scaled to a mean square of 1.
class SampledAlgebra {
 public:
  /// A bracket of the scaled fields, as a combination of them.
  struct Expansion {
    Vector coefficients;
    double residual;
  };

  SampledAlgebra(const WorkingBasis& basis, const Matrix& working) {
    const RowMatrix points = basis.box_points(4 * basis.function_count() + 40);
    points_ = std::max<Index>(points.rows(), 1);
    sizes = sample_fields(basis.functions(), working, points).colwise().stableNorm() / std::sqrt(points_);
    const Matrix scaled = working * sizes.cwiseInverse().asDiagonal();
    values_ = sample_fields(basis.functions(), scaled, points);
    for (int v = 0; v < basis.direction_count(); ++v) {
      std::vector<Expression> slopes = basis.functions();
      for (Expression& slope : slopes) slope = basis.scale(v) * derivative(slope, v);
      slopes_.push_back(sample_fields(slopes, scaled, points));
    }
    if (values_.rows() < values_.cols()) return;
    span_ = orthogonal_factor(values_, values_.cols());
    inverse_ = solve_upper(triangular_factor(values_), Matrix::Identity(values_.cols(), values_.cols()));
  }

  bool is_usable() const { return inverse_.size() > 0 && inverse_.allFinite(); }

  /// [X, Y] = X·∇Y − Y·∇X
  Expansion bracket(Index a, Index b) const {
    const Index directions = std::ssize(slopes_);
    Vector field = Vector::Zero(values_.rows());
    for (Index v = 0; v < directions; ++v) {
      for (Index i = 0; i < directions; ++i) {
        field.segment(i * points_, points_) += component(values_, v, a).cwiseProduct(component(slopes_[v], i, b)) -
                                               component(values_, v, b).cwiseProduct(component(slopes_[v], i, a));
      }
    }
    const Vector projection = span_.transpose() * field;
    return {inverse_ * projection, (field - span_ * projection).norm() / std::sqrt(points_)};
  }

  /// How far an error of size 1 in a bracket can move its coefficient of field k.
  double sensitivity(Index k) const { return inverse_.row(k).norm() * std::sqrt(points_); }

  Vector sizes;  ///< What each field was divided by.

 private:
  Eigen::Ref<const Vector> component(const Matrix& samples, Index direction, Index field) const {
    return samples.col(field).segment(direction * points_, points_);
  }

  Index points_ = 0;
  Matrix values_;
  std::vector<Matrix> slopes_;
  Matrix span_;
  Matrix inverse_;
};

/// Sparse polynomial fields are nearly parallel over a box far from the origin, so widen it to reach the origin.
WorkingBasis basis_for_tidy_fields(Ansatz ansatz, const WorkingBasis& basis) {
  const auto is_monomial = [](const Expression& function) { return as_monomial(function).has_value(); };
  if (!std::ranges::all_of(basis.sources(), is_monomial)) return basis;
  for (std::size_t v = 0; v < ansatz.centre.size(); ++v)
    ansatz.scale[v] += std::abs(std::exchange(ansatz.centre[v], 0));
  return WorkingBasis(ansatz);
}

/// The relative doubt left in each field as shown: none in one whose coefficients are all fractions.
Vector remaining_doubts(const ReadableBasis& readable, const WorkingBasis& basis) {
  Matrix tolerances = Matrix::Zero(basis.size(), readable.tidy.cols());
  for (Index k = 0; k < tolerances.cols(); ++k) {
    for (const TidyField::Part& part : readable.fields[k].parts) tolerances(user_row(part, basis), k) = part.tolerance;
  }
  return basis.to_working(tolerances)
      .colwise()
      .stableNorm()
      .cwiseQuotient(basis.to_working(readable.tidy).colwise().stableNorm());
}

void spell_out(Bracket& bracket, const Vector& coefficients, const SampledAlgebra& algebra, const Vector& doubts) {
  const double doubt = bracket_round_off + doubts[bracket.left] + doubts[bracket.right];
  std::vector<Multiple> multiples;
  for (Index k = 0; k < coefficients.size(); ++k) {
    const double tolerance = doubt * algebra.sensitivity(k) + doubts[k] * std::abs(coefficients[k]);
    const double unit = algebra.sizes[bracket.left] / algebra.sizes[k] * algebra.sizes[bracket.right];
    const bool is_zero = std::abs(coefficients[k]) <= tolerance;
    bracket.coefficients.push_back(is_zero ? "0" : tidy_number(coefficients[k] * unit, tolerance * unit));
    if (!is_zero) multiples.push_back({bracket.coefficients.back(), generator_name(k)});
  }
  bracket.text = bracket.closes ? typeset_sum(multiples, Notation::display) : "outside the span";
}

}  // namespace

std::vector<Bracket> lie_brackets(const ReadableBasis& readable, const Ansatz& ansatz, const WorkingBasis& basis,
                                  int count) {
  const WorkingBasis wide = basis_for_tidy_fields(ansatz, basis);
  const SampledAlgebra tidy(wide, wide.to_working(readable.tidy));
  const SampledAlgebra measured(basis, readable.working);
  if (!tidy.is_usable() || !measured.is_usable()) return {};
  const Vector doubts = remaining_doubts(readable, wide);
  const double error = std::max({readable.working_errors.maxCoeff(), doubts.maxCoeff(), bracket_round_off});

  std::vector<Bracket> brackets;
  for (int a = 0; a < count; ++a) {
    for (int b = a + 1; b < count; ++b) {
      const auto [coefficients, residual] = tidy.bracket(a, b);
      Bracket bracket{.left = a, .right = b, .residual = measured.bracket(a, b).residual};
      bracket.closes = residual <= std::min(error_growth * error, largest_closing_residual);
      spell_out(bracket, coefficients, tidy, doubts);
      brackets.push_back(std::move(bracket));
    }
  }
  return brackets;
}

}  // namespace jetflow
