#include "symmetry/whole/coefficient_fit.hpp"

#include <algorithm>
#include <utility>

#include "core/exact/elimination.hpp"
#include "core/numerics/counting.hpp"
#include "symmetry/whole/recognition.hpp"

namespace jetflow::exact {
namespace {

/// Polynomials in the constants go to the highest degree within both limits.
constexpr int highest_constant_degree = 8;
constexpr int most_constant_monomials = 130;

/// A fit is believed when this many samples more than it needs agree with it.
constexpr int spare_samples = 2;

class CoefficientFit {
 public:
  CoefficientFit(const EquationSystem& system, const ExactPoint& point, const CoefficientProblem& problem,
                 Budget& budget)
      : system_(&system), problem_(&problem), budget_(&budget) {
    std::vector<Residue> seen;
    for (const Expression& parameter : problem.parameters) {
      const auto value = ExactProgram(std::vector{parameter}).evaluate(point, budget);
      if (!value || std::ranges::count(seen, value->front().constant()) > 0) continue;
      seen.push_back(value->front().constant());
      parameters_.push_back(parameter);
    }
  }

  std::optional<std::vector<CoefficientPart>> fit() {
    const auto count = static_cast<int>(parameters_.size());
    for (int degree = 0; degree <= highest_constant_degree; ++degree) {
      if (degree > 0 && (count == 0 || monomial_count(count, degree) > most_constant_monomials)) break;
      monomials_ = multi_indices(count, 0, degree);
      while (samples_.size() < (count == 0 ? 1 : (2 * monomials_.size()) + spare_samples)) draw();
      if (auto parts = fit_polynomials()) return parts;
    }
    return std::nullopt;
  }

 private:
  struct Sample {
    std::vector<Series> parameters;
    std::vector<Residue> coefficients;
  };

  void draw() {
    const ExactProgram program(parameters_);
    for (int attempt = 0; attempt < most_constant_draws; ++attempt) {
      const ExactPoint point = problem_->sampler->anywhere({}, random_, *budget_);
      auto values = program.evaluate(point, *budget_);
      if (!values) continue;
      std::vector<Residue> coefficients = problem_->solve(point);
      if (coefficients.empty()) continue;
      samples_.push_back({*std::move(values), std::move(coefficients)});
      return;
    }
    throw NoExactPoint();
  }

  Residue monomial_at(const Sample& sample, std::size_t monomial) const {
    Residue value = 1;
    for (const int factor : monomials_[monomial]) value *= sample.parameters[factor].constant();
    return value;
  }

  /// The simplest polynomials with P = values·Q, with Q of `below` terms at most: their coefficients by monomial.
  std::optional<std::pair<SparseRow, SparseRow>> quotient(const std::vector<Residue>& values, int below) const {
    // The columns of P come last, and of each the simplest, so that these are the pivots.
    const auto above = static_cast<int>(monomials_.size());
    Elimination relations(below + above, *budget_);
    for (std::size_t s = 0; s < samples_.size(); ++s) {
      SparseRow row;
      for (int m = 0; m < above; ++m) {
        row.push_back({below + above - 1 - m, monomial_at(samples_[s], m)});
        if (m < below) row.push_back({below - 1 - m, -values[s] * row.back().value});
      }
      relations.add(row);
    }
    for (int free = below - 1; free >= 0; --free) {
      if (!relations.is_free(free)) continue;
      std::pair<SparseRow, SparseRow> result;
      for (const auto& [column, value] : relations.solution(free)) {
        (column < below ? result.second : result.first)
            .push_back({column < below ? below - 1 - column : below + above - 1 - column, value});
      }
      // Powers of a root can cancel each other.
      if (!value_at(samples_[0], result.second).is_zero()) return result;
    }
    return std::nullopt;
  }

  Residue value_at(const Sample& sample, const SparseRow& polynomial) const {
    Residue total;
    for (const auto& [monomial, coefficient] : polynomial) total += coefficient * monomial_at(sample, monomial);
    return total;
  }

  std::optional<std::vector<CoefficientPart>> fit_polynomials() const {
    std::vector<Residue> denominator(samples_.size(), 1);
    const auto cleared = [&](std::size_t term) {
      std::vector<Residue> values = denominator;
      for (std::size_t s = 0; s < values.size(); ++s) values[s] *= samples_[s].coefficients[term];
      return values;
    };
    for (std::size_t t = 0; t < samples_[0].coefficients.size(); ++t) {
      const auto fraction = quotient(cleared(t), static_cast<int>(monomials_.size()));
      if (!fraction) return std::nullopt;
      for (std::size_t s = 0; s < samples_.size(); ++s) denominator[s] *= value_at(samples_[s], fraction->second);
    }
    const Recognizer numbers(*system_, {}, *budget_);
    std::vector<CoefficientPart> result;
    for (std::size_t t = 0; t < samples_[0].coefficients.size(); ++t) {
      const auto polynomial = quotient(cleared(t), 1);
      if (!polynomial) return std::nullopt;
      for (const auto& [monomial, coefficient] : polynomial->first) {
        const auto number = numbers.formula(coefficient);
        if (!number) return std::nullopt;
        result.push_back({t, number->constant().value_or(0), product_of(monomials_[monomial])});
      }
    }
    return result;
  }

  Expression product_of(const MultiIndex& factors) const {
    Expression result = 1;
    for (int k = 0; k < std::ssize(parameters_); ++k) {
      result = result * power(parameters_[k], static_cast<double>(std::ranges::count(factors, k)));
    }
    return result;
  }

  const EquationSystem* system_;
  const CoefficientProblem* problem_;
  Budget* budget_;
  std::vector<Expression> parameters_;
  std::vector<MultiIndex> monomials_;
  std::vector<Sample> samples_;
  Random random_{5};
};

}  // namespace

std::optional<std::vector<CoefficientPart>> fit_coefficients(const EquationSystem& system, const ExactPoint& point,
                                                             const CoefficientProblem& problem, Budget& budget) {
  return CoefficientFit(system, point, problem, budget).fit();
}

}  // namespace jetflow::exact
