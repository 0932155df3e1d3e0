#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/exact/budget.hpp"
#include "core/symbolic/normal_form.hpp"
#include "equation/typed/symbols.hpp"
#include "jetflow/matrix.hpp"

namespace jetflow::conservation {

using symbolic::Powers;
using symbolic::Terms;

/// A sum that is this much smaller than its parts is zero.
inline constexpr double cancellation = 1e-10;

class JetAlgebra;

/// The derivation that gives each jet coordinate its `rate`.
class ChainRule {
 public:
  ChainRule(JetAlgebra& algebra, std::function<Terms(int column)> rate) : algebra_(&algebra), rate_(std::move(rate)) {}

  Terms operator()(const Terms& terms);
  const Terms& of_atom(int atom);

 private:
  JetAlgebra* algebra_;
  std::function<Terms(int column)> rate_;
  std::map<int, Terms> known_;
};

/// A fitted coefficient. Its value may move away from its estimate, to where a law holds exactly.
struct Measurement {
  double estimate = 0;
  double error = 0;
  double latitude = 0;  ///< The error, widened by what is granted to the model. It limits the moves.
  double value = 0;
};

/// Functions on jet space, as polynomials in atoms: the coordinates, the constants, and functions of those. Its methods
/// throw exact::OverBudget when the work passes some seconds.
class JetAlgebra {
 public:
  struct Traits {
    int column = -1;           ///< Of a coordinate that varies.
    std::vector<int> columns;  ///< The varying coordinates that it holds. A constant has none.
    Vector values;             ///< At the points, for generic values of the symbolic constants.
    std::optional<Measurement> measurement;
  };

  /// `points` are typical of the solutions. The last `parameters` dependent variables are constants.
  JetAlgebra(const JetSpace& space, Symbols symbols, int parameters, const RowMatrix& points);
  JetAlgebra(const JetAlgebra&) = delete;
  JetAlgebra& operator=(const JetAlgebra&) = delete;

  /// Of the highest order that there is room for.
  const JetSpace& space() const { return space_; }
  const Derivative& derivative_at(int column) const { return derivatives_[column - space_.independent_count()]; }
  int order_at(int column) const;
  int column_of(Derivative derivative);

  Terms terms(const Expression& expression);
  int atom_at(int column);
  Terms coordinate(int column) { return {{Powers{{atom_at(column), 1}}, 1}}; }
  Expression written(const Terms& terms) const;

  /// A new constant.
  Terms measured(double estimate, double error, double latitude = 0);
  void move_measurement(int atom, double value);

  int atom_count() const { return static_cast<int>(form_.atoms().size()); }
  symbolic::Atom::Kind kind(int atom) const { return form_.atoms()[atom].kind; }
  const Traits& traits(int atom);

  /// The argument of a sine or a cosine.
  std::optional<Expression> angle_of(int atom) const;

  /// The factors that are not constant.
  Powers varying(Powers powers);
  std::vector<int> columns_in(const Terms& terms);

  /// The highest order of a derivative.
  int order_of(const Powers& powers);

  /// The number of coordinates that are factors, and one more for any function among the factors.
  int degree_of(const Powers& powers);

  /// total += coefficient · powers · terms
  void add_product(Terms& total, double coefficient, const Powers& powers, const Terms& terms);
  Terms product(const Terms& a, const Terms& b);

  /// A whole power of each sum in a denominator that `reduced` cannot take apart there, enough to clear it from
  /// `terms`. They join `factor`.
  void add_denominators(const Terms& terms, Powers& factor);

  /// Rewritten so that equal functions have equal terms: by the addition theorems, by cos² = 1 − sin², and by S = its
  /// sum under a root or in a denominator. With several such sums in a term a zero may be missed, but none is invented.
  Terms reduced(const Terms& terms);

  Terms partial(const Terms& terms, int column);
  ChainRule& total(int axis);

  /// At the points. What cancels to within round-off is 0, and what is undefined NaN.
  Vector values(const Terms& terms);

  /// Whether it is zero at all the points where it is defined.
  bool vanishes(const Terms& terms);

  /// The root mean square of the finite values.
  double size_of(const Terms& terms);

 private:
  std::optional<Terms> rewritten(const Powers& powers);
  std::optional<Terms> by_trigonometry(const Powers& powers, int atom);
  std::optional<Terms> without_leading_term(const Powers& powers, int sum);

  /// Empty for a sine or cosine whose angle cannot be split.
  const Terms& by_addition_theorem(int atom, const Expression& angle, bool is_cosine);

  /// The term of a sum with the highest varying factors. Empty unless that one alone can be traded for the sum.
  std::optional<Powers> leading_term(int sum);
  void add_reduced(Terms& total, const Powers& powers, double coefficient, int depth);

  JetSpace space_;
  std::vector<Derivative> derivatives_;
  std::map<std::pair<int, MultiIndex>, int> columns_;
  Symbols symbols_;
  std::vector<bool> is_parameter_;
  RowMatrix points_;
  symbolic::NormalForm form_;
  std::deque<Traits> traits_;
  std::map<int, int> atoms_;  ///< Of the columns.
  std::map<int, ChainRule> partials_;
  std::map<int, ChainRule> totals_;
  std::map<Powers, Terms> reductions_;
  std::map<int, Terms> expansions_;
  std::vector<Measurement> measurements_;
  exact::Budget budget_;
};

/// A sum of one term.
inline Terms single(Powers powers) { return {{std::move(powers), 1}}; }

}  // namespace jetflow::conservation
