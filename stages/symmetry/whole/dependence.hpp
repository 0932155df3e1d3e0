#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "symmetry/whole/recognition.hpp"
#include "symmetry/whole/taylor_solutions.hpp"

namespace jetflow::exact {

/// How the components of all symmetries depend on each variable z. Where one linear equation with constant coefficients
/// in ∂z holds for a component, it is made of powers, exponentials and sines of z, with the roots as rates; where one
/// in (z − a)∂z holds, of the same functions of log(z − a). Such equations are read off the Taylor solutions at a few
/// points.
class Dependence {
 public:
  Dependence(const DeterminingEquations& equations, const TaylorSolutions& settled, Budget& budget);

  /// The degree, if the component is a polynomial in the variable.
  std::optional<int> degree(int component, int variable);

  /// Functions of the variable that span the derivative `by` of the component, if there are finitely many.
  std::optional<std::vector<Expression>> functions(int component, const MultiIndex& by, int variable);

  /// Each s = b + μ·a for which the component may hold an arbitrary function of s.
  std::vector<Expression> characteristics(int component, int a, int b);

  /// Solutions to as high an order as is affordable.
  const TaylorSolutions& deep(std::size_t index = 0);

  /// Raises that order, to find longer equations. False if there is no room.
  bool deepen();

 private:
  using Weight = std::function<Residue(const ExactPoint&, int)>;

  /// The shortest list of constants c with Σ c_j·weight(j)·unknowns[j] = 0 at all points.
  std::optional<Univariate> constant_relation(const std::vector<int>& unknowns, const Weight& weight);

  /// 0, and each a for which the equation holds a multiple of z − a.
  std::vector<Expression> centres(int variable) const;

  const DeterminingEquations* equations_;
  const TaylorSolutions* settled_;
  Budget* budget_;
  Recognizer recognizer_;
  int order_;
  std::deque<TaylorSolutions> deep_;
  Random random_{2};
};

}  // namespace jetflow::exact
