#include "symmetry/whole/symbolic_fields.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/formulas/operations.hpp"
#include "core/numerics/counting.hpp"
#include "symmetry/whole/recognition.hpp"

namespace jetflow::exact {
namespace {

/// Polynomials in the constants go to the highest degree within both limits.
constexpr int highest_constant_degree = 8;
constexpr int most_constant_monomials = 130;

/// A fit is believed when this many samples more than it needs agree with it.
constexpr int spare_samples = 2;

/// A root of the constants exists at half their values.
constexpr int most_constant_draws = 100;

/// The constants, and the roots of them that the ansatz holds.
std::vector<Expression> parameters_of(const ExactField& ansatz, const Symbols& symbols) {
  std::vector<Expression> parameters;
  for (const int constant : symbols.constants()) parameters.push_back(Expression::variable(constant));
  std::vector<Expression> formulas{ansatz.argument.value_or(0)};
  for (const FieldTerm& term : ansatz.terms) formulas.push_back(term.function);
  for (const Expression& part : subexpressions(formulas)) {
    if (part.operation() == Operation::call && variables_in(part).front() >= first_symbol) parameters.push_back(part);
  }
  return parameters;
}

/// The coefficients of one field as functions of the constants.
class CoefficientFit {
 public:
  CoefficientFit(const DeterminingEquations& equations, const TaylorSolutions& settled, const ExactPoint& point,
                 ExactField field, Budget& budget)
      : equations_(&equations), settled_(&settled), field_(std::move(field)), budget_(&budget) {
    std::vector<Residue> seen;
    for (const Expression& parameter : parameters_of(field_, equations.system().symbols)) {
      const auto value = ExactProgram(std::vector{parameter}).evaluate(point, budget);
      if (!value || std::ranges::count(seen, value->front().constant()) > 0) continue;
      seen.push_back(value->front().constant());
      parameters_.push_back(parameter);
    }
  }

  std::optional<SymbolicField> fit() {
    const auto count = static_cast<int>(parameters_.size());
    for (int degree = 0; degree <= highest_constant_degree; ++degree) {
      if (degree > 0 && (count == 0 || monomial_count(count, degree) > most_constant_monomials)) break;
      monomials_ = multi_indices(count, 0, degree);
      while (samples_.size() < (count == 0 ? 1 : (2 * monomials_.size()) + spare_samples)) draw();
      if (auto field = fit_polynomials()) return field;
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
      const ExactPoint point = equations_->sampler().anywhere({}, random_, *budget_);
      auto values = program.evaluate(point, *budget_);
      if (!values) continue;
      const std::vector<ExactField> fields = FieldSolver(*equations_, *settled_, point, *budget_).symmetries(field_);
      if (fields.size() != 1 || fields[0].terms.size() != field_.terms.size()) continue;
      Sample& sample = samples_.emplace_back(Sample{*std::move(values)});
      for (const FieldTerm& term : fields[0].terms) sample.coefficients.push_back(term.coefficient);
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

  std::optional<SymbolicField> fit_polynomials() const {
    std::vector<Residue> denominator(samples_.size(), 1);
    const auto cleared = [&](std::size_t term) {
      std::vector<Residue> values = denominator;
      for (std::size_t s = 0; s < values.size(); ++s) values[s] *= samples_[s].coefficients[term];
      return values;
    };
    for (std::size_t t = 0; t < field_.terms.size(); ++t) {
      const auto fraction = quotient(cleared(t), static_cast<int>(monomials_.size()));
      if (!fraction) return std::nullopt;
      for (std::size_t s = 0; s < samples_.size(); ++s) denominator[s] *= value_at(samples_[s], fraction->second);
    }
    const Recognizer numbers(equations_->system(), {}, *budget_);
    SymbolicField result{{}, field_.argument};
    for (std::size_t t = 0; t < field_.terms.size(); ++t) {
      const auto polynomial = quotient(cleared(t), 1);
      if (!polynomial) return std::nullopt;
      for (const auto& [monomial, coefficient] : polynomial->first) {
        const auto number = numbers.formula(coefficient);
        if (!number) return std::nullopt;
        result.terms.push_back({field_.terms[t], number->constant().value_or(0), product_of(monomials_[monomial])});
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

  const DeterminingEquations* equations_;
  const TaylorSolutions* settled_;
  ExactField field_;
  Budget* budget_;
  std::vector<Expression> parameters_;
  std::vector<MultiIndex> monomials_;
  std::vector<Sample> samples_;
  Random random_{5};
};

/// Orders the terms by direction, and scales them so that the first is positive and small denominators are gone.
void normalize(SymbolicField& field) {
  constexpr std::int64_t largest_common_denominator = 100;
  std::ranges::stable_sort(field.terms, {}, [](const SymbolicTerm& one) { return one.term.direction; });
  const double unit = field.terms.front().number;
  std::int64_t common = 1;
  for (SymbolicTerm& one : field.terms) {
    one.number /= unit;
    const std::int64_t denominator = exact_number(one.number).ratio.value_or(Ratio{}).denominator;
    if (std::lcm(common, denominator) <= largest_common_denominator) common = std::lcm(common, denominator);
  }
  for (SymbolicTerm& one : field.terms) {
    one.number *= static_cast<double>(common);
    if (const auto ratio = exact_number(one.number).ratio) one.number = ratio->value();
  }
}

}  // namespace

std::vector<std::optional<SymbolicField>> symbolic_symmetries(const DeterminingEquations& equations,
                                                              const TaylorSolutions& settled, const ExactField& ansatz,
                                                              Budget& budget) {
  // The ansatz may hold a root that does not exist at the first values of the constants.
  Random random(6);
  ExactPoint point = settled.point();
  const ExactProgram parameters(parameters_of(ansatz, equations.system().symbols));
  for (int draw = 0; draw < most_constant_draws && !parameters.evaluate(point, budget); ++draw) {
    point = equations.sampler().anywhere({}, random, budget);
  }
  std::vector<std::optional<SymbolicField>> fields;
  for (ExactField& field : FieldSolver(equations, settled, point, budget).symmetries(ansatz)) {
    try {
      fields.push_back(CoefficientFit(equations, settled, point, std::move(field), budget).fit());
      if (auto& fitted = fields.back()) normalize(*fitted);
    } catch (const OverBudget&) {
      fields.emplace_back();
    }
  }
  return fields;
}

}  // namespace jetflow::exact
