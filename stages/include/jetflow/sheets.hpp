#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jetflow/evidence.hpp"
#include "jetflow/local_fit.hpp"

namespace jetflow {

/// Rows of a cloud whose dependent variables are one smooth function: a solution, or a family with its constants.
struct Sheet {
  std::string run;          ///< Its name, when it is one of several runs.
  std::vector<Index> rows;  ///< Ascending.
};

/// The question that a cloud may answer, and the parts of it to fit alone.
struct Sheets {
  static constexpr std::string_view payload_name = "Sheets";

  /// `solution`, `family` or `point_set`. Whether runs do fill a family shows only once they are fitted.
  Question question = Question::solution;
  std::vector<Sheet> sheets;     ///< None for a point set.
  std::vector<Index> constants;  ///< The cloud's columns that are coordinates of a sheet, beside the independent ones.

  bool are_runs_of_family() const { return question == Question::family && constants.empty(); }
};

/// Each sheet as a graph over the independent variables and then the constants.
struct SheetFits {
  static constexpr std::string_view payload_name = "SheetFits";

  /// What the fits are good for. `fit_manifold` makes new ones when the question or the user calls for other settings.
  FitSettings settings;
  std::vector<std::vector<LocalFit>> fits;  ///< For each sheet. One that is too small has none.
};

}  // namespace jetflow
