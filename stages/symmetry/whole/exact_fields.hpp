#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "symmetry/whole/constrained_family.hpp"

namespace jetflow::exact {

/// coefficient · function · f⁽ᵏ⁾ · ∂direction, where f is the arbitrary function of a family.
struct FieldTerm {
  int direction = 0;
  Expression function;
  int derivative = 0;  ///< k
  Residue coefficient = 1;
};

/// A vector field modulo the prime, or an ansatz for one.
struct ExactField {
  std::vector<FieldTerm> terms;
  std::optional<Expression> argument;  ///< Of f. Without one, f is 1.
};

/// Works with fields at one value of the equation's constants.
class FieldSolver {
 public:
  /// The constants are those of `point`. The derivatives that vanish in `settled` are taken to vanish here too.
  FieldSolver(const DeterminingEquations& equations, const TaylorSolutions& settled, ExactPoint point, Budget& budget);

  /// A basis of the symmetries in an ansatz whose terms are independent and go from the simplest up. Each has a last
  /// term of its own, and they are ordered by it. Throws NoExactPoint when the terms cannot be evaluated.
  std::vector<ExactField> symmetries(const ExactField& ansatz);

  /// The terms that are no combination of earlier ones.
  std::vector<FieldTerm> independent(const std::vector<FieldTerm>& terms);

  /// The rank of the derivatives of `first` up to `order` at a point, and then how much each field or family adds to
  /// it. Only the unknowns for which `counts` holds are compared.
  std::vector<int> rank_gains(const std::optional<ConstrainedFamily>& first, const std::vector<ExactField>& fields,
                              int order, const std::function<bool(int)>& counts);

 private:
  /// A point of the equation in the domain of `program`.
  ExactPoint point_for(const ExactProgram& program);

  /// The series of each term at a point, for a random f. The program has the terms' functions and then the argument.
  std::vector<Series> expansions(const ExactField& field, const std::vector<Series>& values);
  std::vector<Series> evaluate(const ExactProgram& program, ExactPoint point, const SeriesRing& ring) const;

  const DeterminingEquations* equations_;
  const TaylorSolutions* settled_;
  ExactPoint point_;
  Budget* budget_;
  Random random_{3};
};

}  // namespace jetflow::exact
