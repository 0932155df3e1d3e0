#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "support/text.hpp"
#include "uses/conservation/drift.hpp"
#include "uses/conservation/search_stage.hpp"

namespace jetflow::conservation {
namespace {

/// A drift that is this small is not remarked on, even when it is real.
constexpr double unremarkable_drift = 1e-6;

void require_same_variables(const ConservationLaws& answer, const SampledJets& solutions) {
  const JetSpace& space = answer.evidence.space;
  if (!std::ranges::is_permutation(space.independent, solutions.space.independent)) {
    throw UserError(fmt::format("the equation's independent variables are {}, but the data's are {}",
                                fmt::join(space.independent, ", "), fmt::join(solutions.space.independent, ", ")));
  }
  for (const std::vector<std::string>* names : {&space.dependent, &answer.evidence.constants}) {
    for (const std::string& name : *names) {
      if (std::ranges::count(solutions.space.dependent, name) + std::ranges::count(solutions.parameters, name) > 0)
        continue;
      throw UserError(fmt::format(
          R"(the data lack "{}", which the equation holds; give a constant its value, as in --constants m=2)", name));
    }
  }
}

/// The number of radians through which the longest run turns, and at least 1.
double radians_of(const SampledJets& solutions, const std::string& time) {
  const auto axis = std::ranges::find(solutions.space.independent, time) - solutions.space.independent.begin();
  Index nodes = 0;
  for (const Grid& grid : solutions.grids) nodes = std::max(nodes, grid.axes[axis].size());
  return std::max(1.0, static_cast<double>(nodes) / solutions.correlation_length[axis]);
}

class MeasureDrift final : public Stage {
  Input<ConservationLaws> proposed{this, "laws"};
  Input<SampledJets> jets{this, "jets"};
  Output<ConservationLaws> checked{this, "laws"};
  Option<double> significance{this, "significance", "Chance of doubting a true law", default_significance,
                              between(1e-12, 0.5)};
  Option<std::optional<double>> tolerance{
      this, "tolerance", "Relative error granted to the solver or the model; that of the fit when absent",
      between(0.0, 1.0)};
  Option<double> largest{this, "largest_drift", "The most drift that is put down to the solver or the model", 0.01,
                         between(0.0, 1.0)};

  enum class Finding : std::uint8_t { within_noise, within_tolerance, undecided, lost };

  void run(Context& context) const override {
    ConservationLaws answer = context.get(proposed);
    const SampledJets& solutions = context.get(jets);
    require_same_variables(answer, solutions);
    require_memory(answer, solutions, context);
    answer.evidence.samples = solutions.samples;
    if (*tolerance) answer.tolerance = *tolerance;
    std::vector<ConservationLaw> all = answer.laws;
    all.insert(all.end(), answer.nearest.begin(), answer.nearest.end());
    const std::vector<std::optional<DriftTest>> tests = test_drifts(all, answer, solutions);
    for (std::size_t k = 0; k < all.size(); ++k) {
      ConservationLaw& law = k < answer.laws.size() ? answer.laws[k] : answer.nearest[k - answer.laws.size()];
      if (const std::optional<DriftTest>& test = tests[k]) law.drift = test->drift;
    }
    const std::vector<Finding> findings = judge_all(answer, tests, solutions);
    const bool is_sound = answer.evidence.question == Question::known_equation || answer.evidence.doubts.empty();
    std::vector<ConservationLaw> lost;
    double granted = 0;
    for (std::size_t k = 0; ConservationLaw & law : std::exchange(answer.laws, {})) {
      const std::optional<DriftTest>& test = tests[k];
      const Finding finding = findings[k++];
      law.is_certain = is_sound && finding <= Finding::within_tolerance;
      if (finding == Finding::within_tolerance && test) granted = std::max(granted, test->real);
      if (finding == Finding::undecided && !law.is_dependent) add_doubt(law, answer.evidence.doubts);
      if (finding != Finding::lost) {
        answer.laws.push_back(std::move(law));
      } else if (law.source == LawSource::equation && !law.is_dependent) {
        lost.push_back(std::move(law));
      }
    }
    if (!answer.laws.empty()) answer.nearest.clear();
    answer.nearest.insert(answer.nearest.end(), lost.begin(), lost.end());
    answer.verdict = verdict_of(answer);
    remark_on(std::ssize(lost), granted, context);
    context.put(checked, std::move(answer));
  }

  std::vector<Finding> judge_all(const ConservationLaws& answer, const std::vector<std::optional<DriftTest>>& tests,
                                 const SampledJets& solutions) const {
    // An error of the equation of relative size ε can change a quantity by ε in each radian.
    const double reach = normal_quantile(*significance / 2) * radians_of(solutions, answer.evidence.time);
    const double explicable = answer.tolerance ? reach * *answer.tolerance : *largest;
    std::vector<Finding> findings;
    std::set<LawSource> refuted;
    for (const ConservationLaw& law : answer.laws) {
      const Finding finding = judge(law.source, tests[findings.size()], explicable);
      if (finding == Finding::lost && !law.is_dependent) refuted.insert(law.source);
      findings.push_back(finding);
    }
    // A rival with one law too many is no witness for its others, and a dependent integral may rest on the lost one.
    for (std::size_t k = 0; k < findings.size(); ++k) {
      const ConservationLaw& law = answer.laws[k];
      if (refuted.contains(law.source) && (law.source == LawSource::rival || law.is_dependent))
        findings[k] = Finding::lost;
    }
    return findings;
  }

  static void require_memory(const ConservationLaws& answer, const SampledJets& solutions, Context& context) {
    Index nodes = 0;
    for (const Grid& grid : solutions.grids) nodes = std::max(nodes, grid.values.rows());
    const int columns = solutions.space.dependent_count() * (1 + (answer.order * solutions.space.independent_count()));
    context.require_memory(4.0 * static_cast<double>(nodes) * columns * sizeof(double), "the drift of the laws");
  }

  /// Whether the noise would hide even a change that is as large as the terms themselves.
  bool is_blind(const Drift& drift) const { return normal_quantile(*significance / 2) * drift.noise > 1; }

  Finding judge(LawSource source, const std::optional<DriftTest>& test, double explicable) const {
    if (!test) return source == LawSource::equation ? Finding::undecided : Finding::lost;
    const double most = std::max(*largest, (*tolerance).value_or(0));
    const double real = test->real;
    const bool is_noise = test->chance > *significance;
    const bool is_granted = real <= std::min(explicable, most);
    if (source == LawSource::rival) return is_noise || is_granted ? Finding::undecided : Finding::lost;
    // The fit saw the terms that were left out, so a drift that is merely hidden in noise does not excuse them.
    if (source == LawSource::truncated) {
      const bool is_small = test->drift.size <= std::min(explicable, most) || (is_granted && test->drift.noise <= most);
      return is_small ? Finding::within_tolerance : Finding::lost;
    }
    if (is_blind(test->drift)) return Finding::undecided;
    if (is_noise) return Finding::within_noise;
    if (is_granted) return Finding::within_tolerance;
    return test->chance > *significance * *significance || real <= explicable ? Finding::undecided : Finding::lost;
  }

  static void add_doubt(const ConservationLaw& law, std::vector<std::string>& doubts) {
    std::string doubt = "a law is defined nowhere on the data, and could not be checked";
    if (law.source == LawSource::rival) {
      doubt =
          "the data also obey an equation with more conservation laws; longer runs over a wider range, or less noise, "
          "would decide";
    } else if (law.drift) {
      doubt = fmt::format(
          "a law drifts by {:.2g}, which may be a loss or an error of the data; longer or more accurate runs would "
          "decide",
          law.drift->size);
    }
    if (std::ranges::count(doubts, doubt) == 0) doubts.push_back(std::move(doubt));
  }

  static void remark_on(std::ptrdiff_t lost, double granted, Context& context) {
    if (lost > 0) {
      context.warn(fmt::format("the data do not keep {} of the equation, so they obey some further term that it lacks",
                               counted(lost, "law")));
    }
    if (granted > unremarkable_drift) {
      context.warn(fmt::format(
          "a drift of {:.1g} was taken for the error of the solver or the model (--tolerance); it could be a true loss",
          granted));
    }
  }
};

JETFLOW_STAGE(MeasureDrift, "measure_drift",
              "Measures each conservation law along the sampled solutions, and keeps those that the data bear out.");

}  // namespace
}  // namespace jetflow::conservation
