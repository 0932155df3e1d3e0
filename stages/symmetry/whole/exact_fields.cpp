#include "symmetry/whole/exact_fields.hpp"

#include <algorithm>

namespace jetflow::exact {
namespace {

/// The functions of an ansatz hold the roots of the equation and few others, each of which exists at half the points.
constexpr int most_domain_draws = 200;

std::vector<Expression> formulas_of(const ExactField& field) {
  std::vector<Expression> all;
  all.reserve(field.terms.size() + 1);
  for (const FieldTerm& term : field.terms) all.push_back(term.function);
  all.push_back(field.argument.value_or(0));
  return all;
}

/// Each unknown of the determining equations as a combination of the terms, whose columns are reversed.
std::vector<SparseRow> derivatives_in_terms(const ExactField& ansatz, const std::vector<Series>& terms,
                                            const Monomials& monomials) {
  const int count = static_cast<int>(terms.size());
  std::vector<SparseRow> rows(static_cast<std::size_t>(monomials.size()) * monomials.variables());
  for (int t = 0; t < count; ++t) {
    for (int m = 0; m < monomials.size(); ++m) {
      const Residue slope = terms[t].coefficient(m) * monomials.factorial(m);
      if (!slope.is_zero())
        rows[(m * monomials.variables()) + ansatz.terms[t].direction].push_back({count - 1 - t, slope});
    }
  }
  return rows;
}

}  // namespace

FieldSolver::FieldSolver(const DeterminingEquations& equations, const TaylorSolutions& settled, ExactPoint point,
                         Budget& budget)
    : equations_(&equations), settled_(&settled), point_(std::move(point)), budget_(&budget) {}

ExactPoint FieldSolver::point_for(const ExactProgram& program) {
  for (int draw = 0; draw < most_domain_draws; ++draw) {
    ExactPoint point = equations_->sampler().anywhere(point_, random_, *budget_);
    if (program.evaluate(point, *budget_)) return point;
  }
  throw NoExactPoint();
}

std::vector<Series> FieldSolver::evaluate(const ExactProgram& program, ExactPoint point, const SeriesRing& ring) const {
  for (int v = 0; v < equations_->variables(); ++v) point.coordinates[v] = Series(ring, v, point[v].constant());
  auto values = program.evaluate(point, *budget_);
  if (!values) throw NoExactPoint();
  return *std::move(values);
}

std::vector<Series> FieldSolver::expansions(const ExactField& field, const std::vector<Series>& values) {
  std::vector<Series> terms(values.begin(), values.end() - 1);
  if (!field.argument || terms.empty()) return terms;
  const int highest = std::ranges::max(field.terms, {}, &FieldTerm::derivative).derivative;
  std::vector<Residue> taylor(highest + values.back().precision() + 1);
  std::ranges::generate(taylor, [&] { return random_positive(random_); });
  std::vector<Series> derivatives;
  for (int k = 0; k <= highest; ++k) {
    derivatives.push_back(values.back().composed(taylor));
    for (int j = 1; j < std::ssize(taylor); ++j) taylor[j - 1] = taylor[j] * j;
  }
  for (std::size_t t = 0; t < terms.size(); ++t) terms[t] = terms[t] * derivatives[field.terms[t].derivative];
  return terms;
}

std::vector<ExactField> FieldSolver::symmetries(const ExactField& ansatz) {
  const int variables = equations_->variables();
  const int count = static_cast<int>(ansatz.terms.size());
  const ExactProgram program(formulas_of(ansatz));
  const SeriesRing ring(variables, equations_->order(), *budget_);
  // The columns are reversed, so that the simplest terms become the pivots.
  Elimination coefficients(count, *budget_);
  for (int rank = -1; rank < coefficients.rank() && coefficients.rank() < count;) {
    rank = coefficients.rank();
    const ExactPoint point = point_for(program);
    Elimination conditions(equations_->unknowns(), *budget_);
    for (int unknown = 0; unknown < equations_->unknowns(); ++unknown) {
      if (settled_->elimination().is_zero(unknown)) conditions.add({{unknown, 1}});
    }
    equations_->collect(point, conditions, random_, *budget_);

    const std::vector<Series> terms = expansions(ansatz, evaluate(program, point, ring));
    const std::vector<SparseRow> in_terms = derivatives_in_terms(ansatz, terms, ring.monomials());
    for (int unknown = 0; unknown < equations_->unknowns(); ++unknown) {
      if (conditions.is_free(unknown)) continue;
      SparseRow row = in_terms[unknown];
      for (const auto& [free, factor] : conditions.value(unknown)) {
        for (const auto& [column, slope] : in_terms[free]) row.push_back({column, -factor * slope});
      }
      coefficients.add(row);
    }
  }

  std::vector<ExactField> fields;
  for (int free = count - 1; free >= 0; --free) {
    if (!coefficients.is_free(free)) continue;
    ExactField& field = fields.emplace_back(ExactField{{}, ansatz.argument});
    for (const auto& [column, value] : coefficients.solution(free)) {
      field.terms.push_back(ansatz.terms[count - 1 - column]);
      field.terms.back().coefficient = value;
    }
    std::ranges::reverse(field.terms);
  }
  return fields;
}

std::vector<FieldTerm> FieldSolver::independent(const std::vector<FieldTerm>& terms) {
  const int count = static_cast<int>(terms.size());
  const ExactProgram program(formulas_of({terms}));
  const SeriesRing ring(equations_->variables(), 0, *budget_);
  Elimination values(count, *budget_);
  for (int rank = -1; rank < values.rank();) {
    rank = values.rank();
    const std::vector<Series> here = evaluate(program, point_for(program), ring);
    std::vector<SparseRow> rows(equations_->variables());
    for (int t = 0; t < count; ++t) rows[terms[t].direction].push_back({count - 1 - t, here[t].constant()});
    for (const SparseRow& row : rows) values.add(row);
  }
  std::vector<FieldTerm> kept;
  for (int t = 0; t < count; ++t) {
    if (!values.is_free(count - 1 - t)) kept.push_back(terms[t]);
  }
  return kept;
}

std::vector<int> FieldSolver::rank_gains(const std::optional<ConstrainedFamily>& first,
                                         const std::vector<ExactField>& fields, int order,
                                         const std::function<bool(int)>& counts) {
  const int variables = equations_->variables();
  std::vector<Expression> all{first ? first->factor : 1};
  for (const ExactField& field : fields) std::ranges::copy(formulas_of(field), std::back_inserter(all));
  const ExactPoint point = point_for(ExactProgram(all));
  const SeriesRing ring(variables, order, *budget_);
  Elimination jets(variables * ring.monomials().size(), *budget_);

  if (first) {
    const Series factor = evaluate(ExactProgram(std::vector{first->factor}), point, ring).front();
    for (SparseRow& row : taylor_basis(*first, point, factor, ring.monomials(), *budget_)) {
      std::erase_if(row, [&](const SparseEntry& entry) { return !counts(entry.column); });
      jets.add(row);
    }
  }

  std::vector<int> gains{jets.rank()};
  for (const ExactField& field : fields) {
    const std::vector<Series> values = evaluate(ExactProgram(formulas_of(field)), point, ring);
    const int before = jets.rank();
    for (bool goes_on = true; goes_on;) {
      const std::vector<Series> terms = expansions(field, values);
      SparseRow row;
      for (std::size_t t = 0; t < terms.size(); ++t) {
        for (int m = 0; m < ring.monomials().size(); ++m) {
          const int unknown = (m * variables) + field.terms[t].direction;
          const Residue value = field.terms[t].coefficient * terms[t].coefficient(m);
          if (!value.is_zero() && counts(unknown)) row.push_back({unknown, value});
        }
      }
      goes_on = jets.add(row) && field.argument;
    }
    gains.push_back(jets.rank() - before);
  }
  return gains;
}

}  // namespace jetflow::exact
