#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "jetflow/jet_space.hpp"

namespace jetflow {

/// Whose symmetries are sought.
enum class Question : std::uint8_t {
  solution,         ///< One sampled solution.
  family,           ///< A sampled family of solutions.
  point_set,        ///< A cloud with no independent variables.
  known_equation,   ///< An equation given as text.
  fitted_equation,  ///< The equation that the sampled solutions obey.
};

enum class Verdict : std::uint8_t {
  clear,      ///< The generators stand well apart from all other fields of the ansatz.
  none,       ///< There are no generators, and the data were good enough to tell.
  ambiguous,  ///< The data cannot decide.
};

/// An equation Δ = 0 that the data obey.
struct Relation {
  struct Summand {
    std::string function;  ///< Of the jet coordinates, such as `u*u_x`.
    double coefficient = 0;
    double error = 0;
  };

  std::string text;
  std::vector<Summand> terms;
  double residual = 0;     ///< Relative to the size of its terms.
  bool competing = false;  ///< A rival to the relations that were used: the data obey it too.
};

/// What an answer rests on. It travels with the payloads from the normals to the result.
struct Evidence {
  Question question = Question::solution;
  JetSpace space;
  std::int64_t samples = 0;
  std::vector<Relation> relations;

  /// Reasons why the data cannot decide, each with what would help. Any doubt makes the verdict `ambiguous`.
  std::vector<std::string> doubts;
  std::string time;  ///< The independent variable that is time. Empty when none is known to be.
  /// The relative size of a break of a symmetry that the data would have shown.
  std::optional<double> resolution;
  /// What the relations hold besides jet coordinates: symbolic constants, and arbitrary functions such as `K(u)`.
  std::vector<std::string> constants;
};

}  // namespace jetflow
