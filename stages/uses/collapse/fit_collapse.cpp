#include <fmt/format.h>

#include <algorithm>

#include "core/statistics/distributions.hpp"
#include "jetflow/declined.hpp"
#include "jetflow/stage.hpp"
#include "support/text.hpp"
#include "uses/collapse/answer.hpp"

namespace jetflow::scaling {
namespace {

/// A law has an unknown for each variable and a level. With fewer rows to spare, no other law could be ruled out.
constexpr Index spare_rows = 6;

/// Beside another method, this many rows show whether a form is worth the time that all of them take.
constexpr Index first_rows = 1000;

class FitCollapse final : public Stage {
  Input<PointCloud> cloud{this, "cloud", "Rows in random order, as `sample_rows` gives them"};
  OptionalInput<Symmetries> other{this, "other", "Another method's answer. Declines if that cannot be bettered"};
  Output<Symmetries> symmetries{this, "symmetries"};
  Option<double> tolerance{this, "tolerance", "The relative departure from the form that still counts as holding", 0.0,
                           between(0, 1)};
  Option<double> significance{this, "significance", "The chance of rejecting a form that holds", default_significance,
                              between(1e-12, 0.2)};
  Option<int> rows{this, "rows", "The most rows to fit", 20000, at_least(100)};
  Option<bool> thin{this, "thin", "Takes a sample of more rows than that, where it would otherwise decline", true};
  Option<bool> pool{this, "pool", "Takes several runs for parts of one table, where it would otherwise decline", true};

  void run(Context& context) const override {
    const PointCloud& data = context.get(cloud);
    context.set_aside(other);
    require_suitable(data);
    const Symmetries* const local = context.find(other);
    if (local && is_settled(*local, data)) throw Declined("the other answer cannot be bettered");
    const bool is_first_look = local && data.size() > first_rows;
    Symmetries answer = answer_for(data, is_first_look ? first_rows : *rows);
    const bool may_win = is_first_look && (local->verdict == Verdict::ambiguous || *tolerance > 0);
    if (may_win && answer.verdict != Verdict::none && data.size() <= *rows) answer = answer_for(data, *rows);
    for (const std::string& doubt : answer.evidence.doubts) context.warn(doubt);
    context.put(symmetries, std::move(answer));
  }

  Symmetries answer_for(const PointCloud& data, Index most_rows) const {
    const Standard standard{*significance, *tolerance};
    const Table table = table_of(data, most_rows);
    const std::optional<Decision> decision = decide(table, standard);
    if (!decision) throw Declined("no scaling form can be fitted to these rows; check their units and their values");
    return answer_of(*decision, table, data, standard);
  }

  /// A clear answer stands if it rests on many rows, or is finer than a spline can be.
  static bool is_settled(const Symmetries& answer, const PointCloud& data) {
    const auto is_exact = [](const Generator& generator) { return generator.error < spline_floor; };
    return answer.verdict == Verdict::clear &&
           (data.size() > first_rows || std::ranges::all_of(answer.generators, is_exact));
  }

  void require_suitable(const PointCloud& data) const {
    const JetSpace& space = data.space;
    if (!*thin && data.size() > *rows) throw Declined(fmt::format("there are more than {} rows", *rows));
    if (space.independent.empty()) throw Declined("a collapse needs independent variables; give --independent");
    if (space.dependent.size() > 1) {
      throw Declined(
          fmt::format("a collapse takes one dependent variable, but there are {}; choose one with "
                      "--dependent, and name a column of errors with --errors",
                      fmt::join(space.dependent, ", ")));
    }
    if (!data.parameters.empty() || space.order > 0)
      throw Declined("a collapse takes the variables alone; name the parameters in --independent");
    if (!*pool && has_separate_solutions(data)) throw Declined("the rows are of several solutions");
    if (const Index needed = space.independent_count() + 1 + spare_rows; data.size() < needed) {
      throw Declined(fmt::format("too few rows: there are {}, and a scaling form in {} needs {} or more", data.size(),
                                 counted(space.independent_count(), "variable"), needed));
    }
  }

  /// Runs are curves of one solution if an independent variable is constant within each.
  static bool has_separate_solutions(const PointCloud& data) {
    for (Index variable = 0; !data.runs.empty() && variable < data.space.independent_count(); ++variable) {
      std::vector<std::optional<double>> values(data.run_names.size());
      Index row = 0;
      for (; row < data.size(); ++row) {
        std::optional<double>& value = values[data.runs[row]];
        if (value && value != data.points(row, variable)) break;
        value = data.points(row, variable);
      }
      if (row == data.size()) return false;
    }
    return !data.runs.empty();
  }
};

JETFLOW_STAGE(FitCollapse, "fit_collapse",
              "Finds the scalings and shifts that leave a table unchanged, by fitting their finite flows.");

}  // namespace
}  // namespace jetflow::scaling
