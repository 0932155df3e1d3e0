// The symmetries of a system whose constants are known only within their errors.
#pragma once

#include <optional>
#include <vector>

#include "core/jets/prolongation.hpp"
#include "jetflow/algebras.hpp"

namespace jetflow {

/// A relative residual below this is round-off.
inline constexpr double exact_level = 1e-10;

/// The likeliest constants at which some fields are exact symmetries.
struct SymmetricFit {
  Matrix fields;                   ///< In working coefficients, as they are at those constants.
  std::vector<Matrix> deviations;  ///< Of `fields`.
  Vector error;                    ///< How far the constants had to move, in standard deviations.
  double chance = 1;               ///< That they would be off by so much.
};

class UncertainSystem {
 public:
  UncertainSystem(const Rivals::System& system, const ProlongedAnsatz& prolonged, Index coefficients);

  Index constants() const { return system_->constants; }

  /// The triangular factors of the conditions, and of their error.
  Matrix factor() const;
  Matrix error_factor() const;

  /// Moves the constants least, and the fields freely, until the fields meet the conditions. Absent when they never
  /// do, or when the chance falls below `least_chance`. This is a likelihood-ratio test, by Gauss–Newton steps.
  std::optional<SymmetricFit> make_symmetric(const Matrix& fields, double least_chance) const;

  /// The least residual of any field beside those of `fit`, relative to the terms that it is the sum of, and in
  /// `units` for each of a point's first normals.
  double least_break(const SymmetricFit& fit, const std::vector<double>& units) const;

 private:
  /// For fields in units of their size.
  Matrix conditions(const Vector& error) const;
  Matrix slope(const Vector& error, const Matrix& at_error, Index constant) const;

  const Rivals::System* system_;
  const ProlongedAnsatz* prolonged_;
  Index points_;
  Matrix metric_;  ///< ‖metric·c‖ is the size of the terms in the conditions of the field c.
  Matrix inverse_metric_;
  Matrix best_;
  Vector steps_;  ///< For differences in each constant.
  std::vector<Matrix> slopes_;
};

}  // namespace jetflow
