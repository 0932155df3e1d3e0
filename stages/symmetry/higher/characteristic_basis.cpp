#include "symmetry/higher/characteristic_basis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/formulas/result_formulas.hpp"
#include "core/symbolic/whole_numbers.hpp"

namespace jetflow::exact {

class CharacteristicBasis::Evaluator {
 public:
  explicit Evaluator(const std::vector<Combination>& combinations) : combinations_(&combinations) {
    std::vector<Expression> functions;
    for (const Combination& combination : combinations) {
      for (const Candidate& candidate : combination.candidates)
        functions.insert(functions.end(), candidate.begin(), candidate.end());
    }
    program_ = ExactProgram(functions);
  }

  Values at(const ExactPoint& point, Budget& budget) const {
    const auto functions = program_.evaluate(point, budget);
    if (!functions) return {};
    Values values;
    for (std::size_t next = 0; const auto& [candidates, coefficients] : *combinations_) {
      std::vector<Residue>& components = values.emplace_back(candidates.front().size());
      for (const Residue coefficient : coefficients) {
        for (Residue& component : components) component += coefficient * (*functions)[next++].constant();
      }
    }
    return values;
  }

 private:
  const std::vector<Combination>* combinations_;
  ExactProgram program_;
};

CharacteristicBasis::CharacteristicBasis(const LinearizedEquation& equation, ExactPoint point, double error,
                                         Budget& budget)
    : equation_(&equation), point_(std::move(point)), error_(error), budget_(&budget) {}

void CharacteristicBasis::extend(const std::vector<Candidate>& candidates) {
  std::vector<Combination> all = combinations_;
  for (const SparseRow& solution : equation_->solutions(candidates, point_, random_)) {
    Combination& combination = all.emplace_back();
    for (const auto& [candidate, coefficient] : solution) {
      combination.candidates.push_back(candidates[candidate]);
      combination.coefficients.push_back(coefficient);
    }
  }
  if (all.empty()) return;
  const Evaluator evaluator(all);
  const std::vector<bool> is_new = independent(evaluator, static_cast<int>(all.size()));
  const std::vector<bool> is_point = of_point_fields(evaluator, static_cast<int>(all.size()));
  for (std::size_t k = combinations_.size(); k < all.size(); ++k) {
    if (!is_new[k]) continue;
    combinations_.push_back(all[k]);
    std::optional<Characteristic> characteristic = written(all[k], is_point[k]);
    if (!characteristic) ++left_out_;
    if (characteristic) characteristics_.push_back(*std::move(characteristic));
  }
}

/// An elimination solves for its highest unknown, so with the order reversed, its pivots are the first that are new.
std::vector<bool> CharacteristicBasis::independent(const Evaluator& evaluator, int count) {
  constexpr int spare_points = 3;
  Elimination relations(count, *budget_);
  for (int idle = 0; idle < spare_points;) {
    const Values values = evaluator.at(equation_->sampler().anywhere(point_, random_, *budget_), *budget_);
    if (values.empty()) continue;
    ++idle;
    for (std::size_t a = 0; a < values.front().size(); ++a) {
      SparseRow row;
      for (int k = 0; k < count; ++k) row.push_back({count - 1 - k, values[k][a]});
      if (relations.add(row)) idle = 0;
    }
  }
  std::vector<bool> is_new(count);
  for (int k = 0; k < count; ++k) is_new[k] = !relations.is_free(count - 1 - k);
  return is_new;
}

/// At one x and u, the numbers ξ and η of a point field must give Q = η − Σ ξ_i·u_i for all derivatives.
std::vector<bool> CharacteristicBasis::of_point_fields(const Evaluator& evaluator, int count) {
  const JetSpace& space = equation_->system().space;
  const int variables = space.with_order(0).dimension();
  ExactPoint point = point_;
  while (evaluator.at(point, *budget_).empty()) point = equation_->sampler().anywhere(point_, random_, *budget_);
  // Unknown 0 is the factor of Q, and stays free if ξ and η exist.
  std::vector<Elimination> fits(count, Elimination(1 + variables, *budget_));
  for (int draw = 0; draw < 2 * variables + 2; ++draw) {
    point = equation_->sampler().beside(point, random_, *budget_);
    const Values values = evaluator.at(point, *budget_);
    for (std::size_t k = 0; k < values.size(); ++k) {
      for (int a = 0; a < space.dependent_count(); ++a) {
        SparseRow row{{0, values[k][a]}, {1 + space.column({a, {}}), -1}};
        for (int i = 0; i < space.independent_count(); ++i)
          row.push_back({1 + i, point[space.column({a, {i}})].constant()});
        fits[k].add(row);
      }
    }
  }
  std::vector<bool> is_point(count);
  for (int k = 0; k < count; ++k) is_point[k] = fits[k].is_free(0);
  return is_point;
}

std::optional<std::vector<CoefficientPart>> CharacteristicBasis::recognised(const Combination& combination) {
  const EquationSystem& system = equation_->system();
  const std::vector<Candidate>& candidates = combination.candidates;
  CoefficientProblem problem{&equation_->sampler()};
  for (const int constant : system.symbols.constants()) problem.parameters.push_back(Expression::variable(constant));
  problem.solve = [&](const ExactPoint& constants) {
    if (problem.parameters.empty()) return combination.coefficients;
    const std::vector<SparseRow> solutions = equation_->solutions(candidates, constants, random_);
    std::vector<Residue> coefficients;
    if (solutions.size() != 1 || solutions[0].size() != candidates.size()) return coefficients;
    for (const SparseEntry& entry : solutions[0]) coefficients.push_back(entry.value);
    return coefficients;
  };
  return fit_coefficients(system, point_, problem, *budget_);
}

std::optional<Characteristic> CharacteristicBasis::written(const Combination& combination, bool is_point) {
  constexpr double largest_coefficient = 1e4;
  const EquationSystem& system = equation_->system();
  const std::vector<Candidate>& candidates = combination.candidates;
  auto parts = recognised(combination);
  if (!parts) return std::nullopt;

  const auto order_of_part = [&](const CoefficientPart& part) {
    return system.symbols.order_of(sum(candidates[part.term]), system.space);
  };
  std::ranges::stable_sort(*parts, std::greater(), order_of_part);
  std::vector<double> numbers;
  for (const CoefficientPart& part : *parts) numbers.push_back(part.number / parts->front().number);
  const auto whole = symbolic::as_whole_numbers(numbers, largest_coefficient);

  Characteristic result{.order = order_of_part(parts->front()),
                        .components = std::vector<Relation>(system.space.dependent.size())};
  const std::vector<std::string> names = system.symbols.source_names(system.space);
  std::vector<Expression> terms;
  for (std::size_t k = 0; k < parts->size(); ++k) {
    const double number = whole ? (*whole)[k] : numbers[k];
    for (std::size_t a = 0; a < result.components.size(); ++a) {
      const Expression function = (*parts)[k].constants * candidates[(*parts)[k].term][a];
      if (function.constant() == 0.0) continue;
      result.components[a].terms.push_back(
          {typeset(function, names, Notation::source), number, whole || k == 0 ? 0 : error_ * std::abs(number)});
      terms.push_back(number * function);
    }
  }
  const JetSpace space = system.space.with_order(result.order);
  std::vector<std::string> constant_names;
  for (const int constant : system.symbols.constants()) constant_names.push_back(names[constant]);
  for (Relation& component : result.components)
    component.text = typeset_relation(component, space, space.names(), Notation::display, constant_names);
  // By Bäcklund's theorem, a contact symmetry with several dependent variables is a point symmetry.
  if (!is_point) {
    const bool is_contact = result.components.size() == 1 && equation_->is_of_first_order(sum(terms), point_);
    result.kind = is_contact ? Characteristic::Kind::contact : Characteristic::Kind::lie_baecklund;
  }
  return result;
}

std::vector<Characteristic> CharacteristicBasis::characteristics() const {
  std::vector<Characteristic> all = characteristics_;
  std::ranges::stable_sort(all, {}, &Characteristic::kind);
  return all;
}

}  // namespace jetflow::exact
