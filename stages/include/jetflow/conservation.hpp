#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jetflow/evidence.hpp"

namespace jetflow {

/// How a quantity changes along the sampled solutions. For a PDE it is the mean density, with what has flowed out
/// added back.
struct Drift {
  /// The quantity less its mean, in successive stretches of one run, relative to the size of its terms.
  struct Curve {
    std::string run;
    std::vector<double> times;
    std::vector<double> changes;
  };

  double size = 0;   ///< The root mean square of all the changes.
  double noise = 0;  ///< What the errors of the samples, of their derivatives and of the coefficients make of that.
  double rate = 0;   ///< The mean loss per unit of time, in the quantity's own units.
  double rate_error = 0;
  std::vector<Curve> curves;
};

/// D_t density + Σ D_i fluxes[i] = −loss on the solutions. For an ODE the density is a first integral.
struct ConservationLaw {
  /// Its functions are formulas in the jet coordinates and the constants. An error of zero marks an exact coefficient.
  using Sum = std::vector<Relation::Summand>;

  /// Which equation has this law.
  enum class Source : std::uint8_t {
    equation,   ///< The one that was typed, or that fits best.
    truncated,  ///< That one without the terms that are as small as the error of the solver or the model.
    rival,      ///< Another that fits about as well.
  };

  Sum density;
  std::vector<Sum> fluxes;  ///< For each independent variable. That of time is empty.
  Sum loss;                 ///< Empty for a law that holds, and where no formula for the loss is known.
  Source source = Source::equation;
  bool is_dependent = false;  ///< Whether this first integral is a function of the others, though no polynomial.
  bool is_certain = false;    ///< Whether it holds, whatever else is undecided.
  std::optional<Drift> drift;
};

/// The answer of a search for conservation laws.
struct ConservationLaws {
  static constexpr std::string_view payload_name = "ConservationLaws";

  Evidence evidence;  ///< Its `time` is never empty.
  int order = 0;      ///< The highest order of a derivative in the formulas.
  Verdict verdict = Verdict::ambiguous;
  std::vector<ConservationLaw> laws;     ///< The simplest first.
  std::vector<ConservationLaw> nearest;  ///< Quantities that are not conserved, but come near.
  std::string ansatz;                    ///< What was searched, in words.

  /// The relative error granted to the solver or the model. Absent when nothing is known of it.
  std::optional<double> tolerance;
};

}  // namespace jetflow
