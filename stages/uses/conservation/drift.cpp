#include "uses/conservation/drift.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "core/formulas/parse.hpp"
#include "core/numerics/parallel.hpp"
#include "core/statistics/distributions.hpp"
#include "data/rows/random.hpp"
#include "uses/conservation/balance_gauge.hpp"

namespace jetflow::conservation {
namespace {

/// The replicas have about this many nodes in all, within bounds on their number.
constexpr double replica_nodes = 2e6;
constexpr double fewest_replicas = 6;
constexpr double most_replicas = 32;

/// Far from the seeds of studies, whose noise the replicas must not repeat.
constexpr int first_replica_seed = 1'000'000'000;

/// The noise level is itself an estimate, so further terms in a sum of squares do not make its test sharper.
constexpr double most_test_degrees = 32;

/// Of a balance, relative to the size of its terms.
constexpr double balance_round_off = 1e-13;

/// The ways in which the laws are measured. The replicas follow.
enum Pass : std::uint8_t { on_samples, on_smoothed, on_smoothed_coarsely, first_replica };

struct ParsedTerm {
  Expression function;
  double coefficient = 0;
  double error = 0;
};

/// For each axis of the solutions, the terms of its flux, or of the density.
using ParsedLaw = std::vector<std::vector<ParsedTerm>>;

/// For each run, a row for each stretch and a column for each pass.
using Balances = std::vector<Matrix>;

class Measurements {
 public:
  Measurements(const std::vector<ConservationLaw>& laws, const ConservationLaws& answer, const SampledJets& solutions)
      : solutions_(&solutions) {
    const JetSpace space = solutions.space.with_order(answer.order);
    std::vector<std::string> names = space.names();
    names.insert(names.end(), solutions.parameters.begin(), solutions.parameters.end());
    const auto axis_of = [&](const std::string& name) {
      return static_cast<int>(std::ranges::find(space.independent, name) - space.independent.begin());
    };
    time_ = axis_of(answer.evidence.time);
    std::set<int> columns;
    for (const ConservationLaw& law : laws) {
      ParsedLaw& parsed = laws_.emplace_back(space.independent.size());
      for (std::size_t k = 0; k < parsed.size(); ++k) {
        const int axis = axis_of(answer.evidence.space.independent[k]);
        for (const auto& [function, coefficient, error] : axis == time_ ? law.density : law.fluxes[k]) {
          parsed[axis].push_back({parse_expression(function, names), coefficient, error});
          std::ranges::copy(variables_in(parsed[axis].back().function), std::inserter(columns, columns.end()));
        }
      }
    }
    columns_.assign(columns.begin(), columns.end());
    for (const Grid& grid : solutions.grids) {
      fine_.emplace_back(solutions, grid, space, columns_, time_, BalanceGauge::Accuracy::fine);
      coarse_.emplace_back(solutions, grid, space, columns_, time_, BalanceGauge::Accuracy::coarse);
    }
  }

  Vector times(std::size_t run) const { return fine_[run].times(); }

  /// For each law.
  std::vector<Balances> balances() const {
    double nodes = 0;
    Balances empty;
    for (const Grid& grid : solutions_->grids) nodes += static_cast<double>(grid.values.rows());
    const Index passes = first_replica + std::lround(std::clamp(replica_nodes / nodes, fewest_replicas, most_replicas));
    for (const BalanceGauge& gauge : fine_) empty.emplace_back(gauge.times().size(), passes);
    std::vector<Balances> all(laws_.size(), empty);
    for_each_index(passes, [&](Index pass) {
      StudyRandom random(first_replica_seed + static_cast<int>(pass), StudyRandom::Use::noise);
      std::vector<Program> programs;
      programs.reserve(laws_.size());
      for (const ParsedLaw& law : laws_) programs.push_back(program_of(law, pass >= first_replica, random));
      for (std::size_t run = 0; run < fine_.size(); ++run) {
        const BalanceGauge& gauge = pass == on_smoothed_coarsely ? coarse_[run] : fine_[run];
        const Matrix jets = gauge.jets(values_of(run, pass, random));
        for (std::size_t law = 0; law < laws_.size(); ++law)
          all[law][run].col(pass) = gauge.balance(programs[law], jets);
      }
    });
    return all;
  }

  /// For each law, the sum of the standard deviations of its density's terms, which no constant inflates. A first
  /// integral with one term has only its root mean square to go by.
  std::vector<double> sizes() const {
    std::vector<Expression> terms;
    for (const ParsedLaw& law : laws_) {
      for (const ParsedTerm& term : law[time_])
        terms.push_back(BalanceGauge::in_smoothed(term.coefficient * term.function, columns_));
    }
    Matrix moments = Matrix::Zero(3, std::ssize(terms));
    for (std::size_t run = 0; run < fine_.size(); ++run) {
      const Eigen::ArrayXXd values = values_on(Program(terms), fine_[run].jets(solutions_->grids[run].values));
      const Eigen::ArrayXXd finite = values.isFinite().select(values, 0);
      moments.row(0) += values.isFinite().cast<double>().colwise().sum().matrix();
      moments.row(1) += finite.colwise().sum().matrix();
      moments.row(2) += finite.square().colwise().sum().matrix();
    }
    std::vector<double> all;
    for (Index term = 0; const ParsedLaw& law : laws_) {
      double& size = all.emplace_back(0);
      for (std::size_t k = 0; k < law[time_].size(); ++k, ++term) {
        const double mean = law.size() == 1 && law[time_].size() == 1 ? 0 : moments(1, term) / moments(0, term);
        size += std::sqrt(std::max(0.0, (moments(2, term) / moments(0, term)) - (mean * mean)));
      }
    }
    return all;
  }

 private:
  Program program_of(const ParsedLaw& law, bool is_moved, StudyRandom& random) const {
    std::vector<Expression> components;
    for (const std::vector<ParsedTerm>& terms : law) {
      std::vector<Expression> parts;
      parts.reserve(terms.size());
      for (const auto& [function, coefficient, error] : terms)
        parts.push_back((coefficient + (is_moved ? error * random.normal() : 0)) * function);
      components.push_back(BalanceGauge::with_details(sum(parts), columns_));
    }
    return Program(components);
  }

  /// A node that no sample is near may be off by the whole spread, where it cannot be passed over.
  Matrix values_of(std::size_t run, Index pass, StudyRandom& random) const {
    const Grid& grid = solutions_->grids[run];
    if (pass == on_samples) return grid.values;
    Matrix values = fine_[run].smoothed(grid.values);
    for (Index variable = 0; pass >= first_replica && variable < values.cols(); ++variable) {
      const double unknown = grid.axes.size() > 1 ? solutions_->spread[variable] : 0;
      for (Index node = 0; node < values.rows(); ++node) {
        const double variance = grid.variances(node, variable);
        values(node, variable) += (std::isfinite(variance) ? std::sqrt(variance) : unknown) * random.normal();
      }
    }
    return values;
  }

  const SampledJets* solutions_;
  int time_ = 0;
  std::vector<ParsedLaw> laws_;
  std::vector<int> columns_;
  std::vector<BalanceGauge> fine_;
  std::vector<BalanceGauge> coarse_;
};

/// The orthonormal cosine transform without the mean. White noise and random walks are both uncorrelated in it.
Matrix cosine_modes(Index count) {
  Matrix modes(count - 1, count);
  const auto length = static_cast<double>(count);
  for (Index k = 1; k < count; ++k) {
    const Eigen::ArrayXd places = Eigen::ArrayXd::LinSpaced(count, 0.5, length - 0.5);
    modes.row(k - 1) = std::sqrt(2 / length) * (places * std::numbers::pi * static_cast<double>(k) / length).cos();
  }
  return modes;
}

/// Gathers the runs' balances of one law.
class DriftSums {
 public:
  DriftSums(Index passes, double size)
      : replicas_(passes - first_replica), size_(size), slopes_(Vector::Zero(passes)) {}

  void add(const Matrix& balances, const Vector& all_times, const std::string& run) {
    std::vector<Index> rows;
    for (Index k = 0; k < balances.rows(); ++k) {
      if (balances.row(k).allFinite()) rows.push_back(k);
    }
    if (rows.size() < 2) return;
    Matrix changes = balances(rows, Eigen::all) / size_;
    const double floor = balance_round_off * std::max(1.0, changes.cwiseAbs().maxCoeff());
    changes.rowwise() -= Vector(changes.colwise().mean()).transpose();
    changes.rightCols(replicas_ + 1).colwise() -= Vector(changes.col(on_smoothed));
    const Vector times = all_times(rows);
    const Vector offsets = times.array() - times.mean();
    slopes_ += changes.transpose() * offsets / offsets.squaredNorm();
    curves_.push_back(
        {run, {times.begin(), times.end()}, {changes.col(on_samples).begin(), changes.col(on_samples).end()}});

    const Matrix modes = cosine_modes(changes.rows()) * changes;
    const Eigen::ArrayXd discretization = modes.col(on_smoothed_coarsely).array().square();
    const Eigen::ArrayXd variances = modes.rightCols(replicas_).array().square().rowwise().mean() + discretization +
                                     discretization.mean() + (floor * floor);
    const Eigen::ArrayXd squares = modes.col(on_samples).array().square();
    stretches_ += static_cast<double>(changes.rows());
    squares_ += squares.sum();
    variances_ += variances.sum();
    all_modes_ += (squares / variances).sum();
    first_modes_ += squares[0] / variances[0];
    first_mode_sum_ += modes(0, on_samples);
    slope_floor_ += floor * floor / offsets.squaredNorm();
  }

  /// Three F tests: of all modes, of the runs' trends, and of a trend that they share. Bonferroni's bound joins them.
  std::optional<DriftTest> test() const {
    if (curves_.empty()) return std::nullopt;
    const auto runs = static_cast<double>(curves_.size());
    const auto replicas = static_cast<double>(replicas_);
    const auto tail = [&](double sum, double count) {
      // Welch's approximation, for a sum of squares that each have an estimated variance.
      const double degrees = std::min(count, most_test_degrees);
      const double bias = 1 + (2 * (degrees - 1) / ((degrees + 2) * replicas));
      return fisher_f_tail(sum / count / bias, degrees, (degrees + 2) * replicas / 3);
    };
    const double slope_variance =
        (slopes_.tail(replicas_).squaredNorm() / replicas) + std::pow(slopes_[on_smoothed_coarsely], 2) + slope_floor_;
    const double shared = std::pow(slopes_[on_samples], 2) / slope_variance;
    if (!std::isfinite(all_modes_ + shared + variances_)) return std::nullopt;
    const double least = std::min({tail(all_modes_, stretches_ - runs), tail(first_modes_, runs), tail(shared, 1)});
    const double excess = std::sqrt(std::max(0.0, squares_ - variances_) / stretches_);
    return DriftTest{{std::sqrt(squares_ / stretches_), std::sqrt(variances_ / stretches_),
                      -slopes_[on_samples] * size_ / runs, std::sqrt(slope_variance) * size_ / runs, curves_},
                     std::max(excess, std::abs(first_mode_sum_) / std::sqrt(runs * stretches_)),
                     std::min(1.0, 3 * least)};
  }

 private:
  Index replicas_;
  double size_;
  Vector slopes_;  ///< For each pass, the sum over the runs.
  double slope_floor_ = 0;
  double stretches_ = 0;
  double squares_ = 0;
  double variances_ = 0;
  double all_modes_ = 0;
  double first_modes_ = 0;
  double first_mode_sum_ = 0;
  std::vector<Drift::Curve> curves_;
};

}  // namespace

std::vector<std::optional<DriftTest>> test_drifts(const std::vector<ConservationLaw>& laws,
                                                  const ConservationLaws& answer, const SampledJets& solutions) {
  if (laws.empty()) return {};
  const Measurements measurements(laws, answer, solutions);
  const std::vector<double> sizes = measurements.sizes();
  std::vector<std::optional<DriftTest>> tests;
  for (const Balances& balances : measurements.balances()) {
    DriftSums sums(balances.front().cols(), sizes[tests.size()] > 0 ? sizes[tests.size()] : 1);
    for (std::size_t run = 0; run < balances.size(); ++run)
      sums.add(balances[run], measurements.times(run), solutions.grids[run].run);
    tests.push_back(sums.test());
  }
  return tests;
}

}  // namespace jetflow::conservation
