#include "equation/typed/exact_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

#include "core/exact/univariate.hpp"
#include "core/formulas/derivative.hpp"
#include "core/jets/consequences.hpp"

namespace jetflow::exact {
namespace {

constexpr int highest_solved_degree = 24;

/// A sum under a symbolic power is in its domain at one point in 24, so this is enough for three such sums.
constexpr int most_draws = 200'000;

/// Newton's method doubles the number of correct terms of a series.
constexpr int most_lifts = 7;

bool holds(const Expression& expression, int variable) {
  return std::ranges::binary_search(variables_in(expression), variable);
}

/// A quotient of polynomials in one variable, with bounds on their degrees.
struct RationalForm {
  Expression above;
  Expression below = 1;
  double above_degree = 0;
  double below_degree = 0;

  RationalForm inverse() const { return {below, above, below_degree, above_degree}; }
  RationalForm times(const RationalForm& b) const {
    return {above * b.above, below * b.below, above_degree + b.above_degree, below_degree + b.below_degree};
  }
};

std::optional<RationalForm> rational_form(const Expression& expression, int variable) {
  if (!holds(expression, variable)) return RationalForm{expression};
  if (expression.operands().empty()) return RationalForm{expression, 1, 1};
  const auto a = rational_form(expression.operands().front(), variable);
  if (!a || expression.operation() == Operation::call) return std::nullopt;
  if (expression.operation() == Operation::negate) return a->times({-1});
  const auto b = rational_form(expression.operands().back(), variable);
  if (!b) return std::nullopt;
  switch (expression.operation()) {
    case Operation::add:
    case Operation::subtract:
      return RationalForm{Expression::binary(expression.operation(), a->above * b->below, b->above * a->below),
                          a->below * b->below,
                          std::max(a->above_degree + b->below_degree, b->above_degree + a->below_degree),
                          a->below_degree + b->below_degree};
    case Operation::multiply:
      return a->times(*b);
    case Operation::divide:
      return a->times(b->inverse());
    default:
      break;
  }
  const double exponent = expression.operands().back().constant().value_or(0.5);
  if (expression.operation() != Operation::power || exponent != std::round(exponent)) return std::nullopt;
  const double k = std::abs(exponent);
  const RationalForm raised{power(a->above, k), power(a->below, k), k * a->above_degree, k * a->below_degree};
  return exponent < 0 ? raised.inverse() : raised;
}

/// One step of Newton's method, by Gauss–Jordan elimination of `rows`. Unknowns without a pivot keep their values.
/// False when an equation is left that the step cannot satisfy.
bool newton_step(std::vector<Series> rows, const std::vector<int>& unknowns, ExactPoint& point, Budget& budget) {
  const std::size_t width = unknowns.size() + 1;
  const std::size_t height = rows.size() / width;
  const auto at = [&](std::size_t i, std::size_t j) -> Series& { return rows[(i * width) + j]; };
  std::vector<int> solved_for(height, -1);
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    std::size_t pivot = 0;
    while (pivot < height && (solved_for[pivot] >= 0 || at(pivot, j).constant().is_zero())) ++pivot;
    if (pivot == height) continue;
    solved_for[pivot] = unknowns[j];
    const Series scale = at(pivot, j).inverse();
    for (std::size_t k = j; k < width; ++k) at(pivot, k) = at(pivot, k) * scale;
    for (std::size_t i = 0; i < height; ++i) {
      if (i == pivot || at(i, j).is_zero()) continue;
      budget.spend(10.0 * static_cast<double>(width));
      const Series factor = std::exchange(at(i, j), Series());
      for (std::size_t k = j + 1; k < width; ++k) at(i, k) -= factor * at(pivot, k);
    }
  }
  for (std::size_t i = 0; i < height; ++i) {
    const Series& step = at(i, width - 1);
    if (solved_for[i] >= 0) point.coordinates[solved_for[i]] -= step;
    if (solved_for[i] < 0 && !step.is_zero()) return false;
  }
  return true;
}

}  // namespace

ExactSampler::ExactSampler(const EquationSystem& system, ExactProgram defined, Unknowns unknowns)
    : defined_(std::move(defined)),
      is_taken_(system.space.dimension()),
      variables_(system.space.with_order(0).dimension()) {
  for (const Symbol& symbol : system.symbols.all()) is_constant_.push_back(symbol.is_constant());
  int lowest = variables_;
  const auto candidates = [&](const std::vector<Expression>& equations) {
    std::set<int, std::greater<>> all;
    for (const Expression& equation : equations) {
      for (const int v : variables_in(equation)) {
        if (v >= lowest && v < first_symbol && !is_taken_[v]) all.insert(v);
      }
    }
    return std::vector(all.begin(), all.end());
  };
  for (int order = 0; order <= system.space.order; ++order) {
    if (unknowns == Unknowns::of_its_order && order > 0) lowest = system.space.with_order(order - 1).dimension();
    std::vector<Expression> level = system.equations;
    std::erase_if(level, [&](const Expression& one) { return system.symbols.order_of(one, system.space) != order; });
    if (level.size() > 1 && plan_affine(level, candidates(level))) continue;
    // Those with few unknowns go first, to leave some for the others.
    std::ranges::stable_sort(level, {}, [&](const Expression& one) { return candidates({one}).size(); });
    for (const Expression& one : level)
      is_solvable_ = is_solvable_ && plan_single(one, candidates({one}), system.space);
  }
}

bool ExactSampler::plan_affine(const std::vector<Expression>& equations, const std::vector<int>& candidates) {
  std::set<int> barred;
  Block block;
  for (const int candidate : candidates) {
    std::set<int> partners;
    for (const Expression& equation : equations) {
      if (!holds(equation, candidate)) continue;
      for (const int v : variables_in(derivative(equation, candidate))) partners.insert(v);
    }
    if (barred.contains(candidate) || partners.contains(candidate)) continue;
    block.unknowns.push_back(candidate);
    barred.merge(partners);
  }
  const auto has_unknown = [&](const Expression& equation) {
    return std::ranges::any_of(block.unknowns, [&](int unknown) { return holds(equation, unknown); });
  };
  if (!std::ranges::all_of(equations, has_unknown)) return false;
  add_block(equations, std::move(block));
  return true;
}

bool ExactSampler::plan_single(const Expression& equation, const std::vector<int>& candidates, const JetSpace& space) {
  // A lower derivative may be a mere factor, whose zeros are not the equation that was meant.
  std::optional<RationalForm> best;
  int unknown = 0;
  for (const int candidate : candidates) {
    if (best && order_of(Expression::variable(candidate), space) < order_of(Expression::variable(unknown), space))
      break;
    const auto form = rational_form(equation, candidate);
    if (!form || form->above_degree < 1 || form->above_degree > highest_solved_degree) continue;
    if (best && form->above_degree >= best->above_degree) continue;
    best = form;
    unknown = candidate;
  }
  if (!best) return false;
  const auto degree = static_cast<int>(best->above_degree);
  add_block({degree == 1 ? best->above : equation}, {{unknown}, {}, degree, ExactProgram(std::vector{best->above})});
  return true;
}

void ExactSampler::add_block(const std::vector<Expression>& equations, Block block) {
  std::vector<Expression> entries;
  const Expression zero = 0;
  for (const Expression& equation : equations) {
    const std::vector<int> variables = variables_in(equation);
    for (const int unknown : block.unknowns) {
      entries.push_back(std::ranges::binary_search(variables, unknown) ? derivative(equation, unknown) : zero);
    }
    entries.push_back(equation);
    for (const int v : variables) {
      if (v < first_symbol) is_taken_[v] = true;
    }
  }
  block.linearization = ExactProgram(entries);
  blocks_.push_back(std::move(block));
}

bool ExactSampler::draw_derivatives(ExactPoint& point, Random& random, Budget& budget) const {
  budget.spend(20.0 * static_cast<double>(is_taken_.size()));
  for (std::size_t v = variables_; v < is_taken_.size(); ++v) point.coordinates[v] = random_positive(random);
  for (std::size_t k = 0; k < is_constant_.size(); ++k) {
    if (!is_constant_[k]) point.symbols[k] = random_positive(random);
  }
  for (const Block& block : blocks_) {
    if (block.degree > 1) {
      const SeriesRing line(1, block.degree, budget);
      Series& unknown = point.coordinates[block.unknowns[0]];
      unknown = Series(line, 0, unknown.constant());
      const auto value = block.numerator.evaluate(point, budget);
      unknown = unknown.constant();
      if (!value) return false;
      Univariate polynomial;
      for (int k = 0; k <= block.degree; ++k) polynomial.push_back(value->front().coefficient(k));
      budget.spend(4000.0 * block.degree * block.degree);
      const std::vector<Residue> steps = roots(polynomial);
      if (steps.empty()) return false;
      unknown += steps[random() % steps.size()];
    }
    auto rows = block.linearization.evaluate(point, budget);
    if (!rows || (block.degree > 1 && rows->front().is_zero())) return false;
    if (!newton_step(*std::move(rows), block.unknowns, point, budget)) throw NoExactPoint();
  }
  return defined_.evaluate(point, budget).has_value();
}

ExactPoint ExactSampler::anywhere(const ExactPoint& constants, Random& random, Budget& budget) const {
  ExactPoint point = constants;
  point.coordinates.resize(is_taken_.size());
  point.symbols.resize(is_constant_.size());
  for (int draw = 0; is_solvable_ && draw < most_draws; ++draw) {
    for (int v = 0; v < variables_; ++v) point.coordinates[v] = random_positive(random);
    if (constants.symbols.empty()) std::ranges::generate(point.symbols, [&] { return random_positive(random); });
    if (draw_derivatives(point, random, budget)) return point;
  }
  throw NoExactPoint();
}

ExactPoint ExactSampler::beside(ExactPoint point, Random& random, Budget& budget) const {
  for (int draw = 0; draw < most_draws; ++draw) {
    if (draw_derivatives(point, random, budget)) return point;
  }
  throw NoExactPoint();
}

void ExactSampler::lift(ExactPoint& point, Budget& budget) const {
  for (const Block& block : blocks_) {
    for (int step = 0; step < (block.degree == 1 ? 1 : most_lifts); ++step) {
      auto rows = block.linearization.evaluate(point, budget);
      if (rows && block.degree > 1 && rows->back().is_zero()) break;
      if (!rows || !newton_step(*std::move(rows), block.unknowns, point, budget)) throw NoExactPoint();
    }
  }
}

}  // namespace jetflow::exact
