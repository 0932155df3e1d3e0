#include "uses/collapse/answer.hpp"

#include <fmt/format.h>

#include "core/formulas/monomial.hpp"
#include "core/jets/data_box.hpp"
#include "support/text.hpp"
#include "uses/collapse/description.hpp"
#include "uses/collapse/generators.hpp"

namespace jetflow::scaling {
namespace {

Ansatz affine_ansatz(const PointCloud& cloud) {
  Ansatz ansatz{cloud.space.names()};
  const auto count = static_cast<int>(ansatz.variables.size());
  for (const MultiIndex& factors : multi_indices(count, 0, 1))
    ansatz.functions.push_back(monomial_text(factors, ansatz.variables));
  fit_box(ansatz, spread_rows(cloud.points, count));
  return ansatz;
}

std::vector<Generator> approximate_generators(const Estimate& result, const Ansatz& ansatz) {
  std::vector<Generator> generators = generators_of(result, ansatz);
  for (Generator& generator : generators) generator.departure = result.misfit.departure;
  return generators;
}

/// The intervals of the variables that the range cuts short.
std::vector<Collapse::Interval> intervals_of(const Table& range, const Table& table, const JetSpace& space) {
  std::vector<Collapse::Interval> intervals;
  for (Index variable = 0; variable < range.x.cols(); ++variable) {
    const double low = range.x.col(variable).minCoeff();
    const double high = range.x.col(variable).maxCoeff();
    if (low > table.x.col(variable).minCoeff() || high < table.x.col(variable).maxCoeff())
      intervals.push_back({space.independent[variable], low, high});
  }
  return intervals;
}

std::string rival_doubt(const Estimate& rival, const Table& table, const Ansatz& ansatz) {
  for (Index variable = 0; variable < table.x.cols(); ++variable) {
    if (distinct_count(table.x.col(variable)) > 2) continue;
    return fmt::format("{0} takes only two values, and any law leads from one to the other; measure at a third {0}",
                       ansatz.variables[variable]);
  }
  std::vector<std::string> texts;
  for (const Generator& generator : generators_of(rival, ansatz)) texts.push_back(generator.text);
  return fmt::format("{} fits as well ({}); a wider range, or more or better rows, would tell them apart",
                     fmt::join(texts, " with "), describe(rival, ansatz.variables).kind);
}

std::string doubt_of(const Decision& decision, const Ansatz& ansatz) {
  const Misfit& misfit = decision.best.misfit;
  if (decision.finding == Finding::curves_apart) {
    return "the curves do not overlap once they are rescaled, so nothing shows that they are one curve; measure each "
           "over more of its range";
  }
  if (decision.rival) return rival_doubt(*decision.rival, decision.best.table, ansatz);
  if (decision.finding == Finding::featureless)
    return "a plain polynomial with no symmetry fits these rows as well; measure over more of each variable's range";
  if (decision.finding == Finding::undetermined)
    return "the data leave an exponent open; measure more precisely, or vary each variable on its own and over more of "
           "its range";
  return fmt::format(
      "the rows scatter {:.2g} times as much as their errors say, but in no pattern; check the errors, or leave out "
      "--errors, or measure more rows",
      std::sqrt(misfit.squares / misfit.degrees));
}

void add_brackets(Symmetries& answer) {
  const auto count = static_cast<int>(answer.generators.size());
  for (int left = 0; left < count; ++left) {
    for (int right = left + 1; right < count; ++right)
      answer.brackets.push_back({left, right, std::vector<std::string>(count, "0"), "0"});
  }
}

}  // namespace

Symmetries answer_of(const Decision& decision, const Table& table, const PointCloud& cloud, const Standard& standard) {
  const Estimate& best = decision.best;
  Symmetries answer{.evidence = {.space = cloud.space, .samples = cloud.samples, .time = cloud.time},
                    .ansatz = affine_ansatz(cloud)};
  answer.evidence.resolution = best.misfit.resolution;
  Collapse collapse = describe(best, answer.ansatz.variables);
  collapse.is_thinned = table.size() < cloud.size();
  if (decision.whole) {
    collapse.range = intervals_of(best.table, table, cloud.space);
    answer.nearest = approximate_generators(*decision.whole, answer.ansatz);
  }
  if (const Index lost = table.size() - best.table.size() - best.outliers; lost > 0 && !decision.whole) {
    answer.remarks.push_back(
        fmt::format("Left out: {} at or beyond the point that a variable is scaled about.", counted(lost, "row")));
  }
  answer.collapse = std::make_shared<const Collapse>(std::move(collapse));
  if (decision.finding == Finding::fails) {
    answer.verdict = Verdict::none;
    answer.nearest = approximate_generators(best, answer.ansatz);
    return answer;
  }

  Misfit strict = best.misfit;
  strict.is_granted = false;
  const bool is_tolerated = standard.tolerance > 0 && !strict.holds(standard.significance);
  answer.generators = is_tolerated ? approximate_generators(best, answer.ansatz) : generators_of(best, answer.ansatz);
  answer.verdict = decision.finding == Finding::holds ? Verdict::clear : Verdict::ambiguous;
  if (answer.verdict == Verdict::ambiguous) answer.evidence.doubts.push_back(doubt_of(decision, answer.ansatz));
  for (Generator& generator : answer.generators) {
    generator.certain = answer.verdict == Verdict::clear && !decision.whole;
    if (decision.whole) generator.marks.emplace_back("only within the range");
    if (is_tolerated) generator.marks.push_back(fmt::format("holds to {:.2g}", best.misfit.departure));
  }
  add_brackets(answer);
  return answer;
}

}  // namespace jetflow::scaling
