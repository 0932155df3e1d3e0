#pragma once

#include <optional>
#include <vector>

#include "jetflow/whole_algebra.hpp"
#include "symmetry/higher/linearized_equation.hpp"
#include "symmetry/whole/coefficient_fit.hpp"

namespace jetflow::exact {

/// Collects symmetries that are independent as functions on the equation, and writes them in its constants.
class CharacteristicBasis {
 public:
  /// `error` is the relative one of a fitted law's coefficients. It sets the digits of those that are no fractions.
  CharacteristicBasis(const LinearizedEquation& equation, ExactPoint point, double error, Budget& budget);

  /// Adds the symmetries that these candidates make, as far as they are new.
  void extend(const std::vector<Candidate>& candidates);

  /// The point symmetries first, and then the contact symmetries.
  std::vector<Characteristic> characteristics() const;

  /// How many have coefficients that were not recognised.
  int left_out() const { return left_out_; }

 private:
  struct Combination {
    std::vector<Candidate> candidates;
    std::vector<Residue> coefficients;
  };

  /// The components of each combination at one point. Empty outside their domain.
  using Values = std::vector<std::vector<Residue>>;
  class Evaluator;

  std::vector<bool> independent(const Evaluator& evaluator, int count);
  std::vector<bool> of_point_fields(const Evaluator& evaluator, int count);
  std::optional<std::vector<CoefficientPart>> recognised(const Combination& combination);
  std::optional<Characteristic> written(const Combination& combination, bool is_point);

  const LinearizedEquation* equation_;
  ExactPoint point_;
  double error_;
  Budget* budget_;
  Random random_{2};
  std::vector<Combination> combinations_;
  std::vector<Characteristic> characteristics_;
  int left_out_ = 0;
};

}  // namespace jetflow::exact
