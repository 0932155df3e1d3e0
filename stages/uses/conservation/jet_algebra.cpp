#include "uses/conservation/jet_algebra.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/formulas/operations.hpp"
#include "core/symbolic/written_form.hpp"
#include "data/rows/random.hpp"
#include "equation/typed/equation_system.hpp"
#include "jetflow/error.hpp"

namespace jetflow::conservation {
namespace {

using symbolic::times;
using AtomKind = symbolic::Atom::Kind;

/// Products of two terms: about ten seconds.
constexpr double most_term_products = 2e7;

/// Euler's operator doubles the order of an equation and of a density together.
constexpr int highest_jet_order = 4 * limits::order;

constexpr Index most_points = 128;
constexpr int deepest_rewriting = 100;
constexpr double highest_multiple_angle = 12;

/// Formulas number the measurements from here, which is past all symbols.
constexpr int first_measurement = 2 * first_symbol;

/// A sum this much smaller than its parts is their round-off.
constexpr double term_round_off = 1e-13;

JetSpace roomiest(JetSpace space) {
  while (space.order < highest_jet_order && space.with_order(space.order + 1).dimension() <= first_symbol)
    ++space.order;
  return space;
}

/// Without the functions that are made of others, whose identities the atoms would not know.
Expression in_basic_functions(const Expression& expression) {
  const std::vector<Expression>& operands = expression.operands();
  if (operands.empty()) return expression;
  const Expression a = in_basic_functions(operands.front());
  if (operands.size() == 2) return Expression::binary(expression.operation(), a, in_basic_functions(operands.back()));
  if (expression.operation() == Operation::negate) return -a;
  const std::string_view name = elementary_functions()[expression.number()].name;
  if (name == "tan") return call("sin", a) / call("cos", a);
  if (name == "cot") return call("cos", a) / call("sin", a);
  if (name == "sinh") return (call("exp", a) - call("exp", -a)) / 2;
  if (name == "cosh") return (call("exp", a) + call("exp", -a)) / 2;
  if (name == "tanh") return 1 - 2 / (call("exp", 2 * a) + 1);
  if (name == "sech") return 2 * call("exp", a) / (call("exp", 2 * a) + 1);
  return name == "sign" ? call("abs", a) / a : Expression::call(expression.number(), a);
}

void add_term(Terms& total, Powers powers, double coefficient) {
  const auto place = total.try_emplace(std::move(powers), 0).first;
  place->second += coefficient;
  if (std::abs(place->second) <= term_round_off * std::abs(coefficient)) total.erase(place);
}

}  // namespace

Terms ChainRule::operator()(const Terms& terms) {
  Terms result;
  for (const auto& [powers, coefficient] : terms) {
    for (const auto& [atom, exponent] : powers) {
      const Terms& rate = of_atom(atom);
      if (!rate.empty()) algebra_->add_product(result, coefficient * exponent, times(powers, {{atom, -1}}), rate);
    }
  }
  return result;
}

const Terms& ChainRule::of_atom(int atom) {
  if (const auto known = known_.find(atom); known != known_.end()) return known->second;
  const JetAlgebra::Traits& traits = algebra_->traits(atom);
  if (traits.column >= 0) return known_[atom] = rate_(traits.column);
  const Expression formula = traits.columns.empty() ? 0 : algebra_->written(single({{atom, 1}}));
  Terms result;
  for (const int column : traits.columns) {
    const Terms slope = algebra_->terms(derivative(formula, column));
    symbolic::add_to(result, algebra_->product(slope, of_atom(algebra_->atom_at(column))));
  }
  return known_[atom] = std::move(result);
}

JetAlgebra::JetAlgebra(const JetSpace& space, Symbols symbols, int parameters, const RowMatrix& points)
    : space_(roomiest(space)),
      derivatives_(space_.derivatives()),
      symbols_(std::move(symbols)),
      is_parameter_(first_symbol),
      points_(std::min(points.rows(), most_points), first_symbol),
      budget_(most_term_products) {
  StudyRandom random(0, StudyRandom::Use::positions);
  for (double& value : points_.reshaped()) value = 0.5 + random.uniform();
  const Index known = std::min<Index>(points.cols(), first_symbol);
  points_.leftCols(known) = points.topLeftCorner(points_.rows(), known);
  for (int column = space_.independent_count(); const auto& [dependent, by] : derivatives_) {
    is_parameter_[column] = dependent >= space_.dependent_count() - parameters;
    if (is_parameter_[column]) points_.col(column).setConstant(points_(0, column));
    columns_.emplace(std::pair(dependent, by), column++);
  }
}

int JetAlgebra::order_at(int column) const {
  return column < space_.independent_count() ? 0 : static_cast<int>(derivative_at(column).by.size());
}

int JetAlgebra::column_of(Derivative derivative) {
  std::ranges::sort(derivative.by);
  const auto place = columns_.find({derivative.dependent, derivative.by});
  if (place != columns_.end()) return place->second;
  throw UserError(
      fmt::format("the search needs derivatives of order {}, which pass the limit of {} jet coordinates; "
                  "lower --ansatz-order",
                  derivative.by.size(), first_symbol));
}

Terms JetAlgebra::terms(const Expression& expression) { return form_.terms(in_basic_functions(expression)); }

int JetAlgebra::atom_at(int column) {
  const auto [place, is_new] = atoms_.try_emplace(column);
  if (is_new) place->second = form_.terms(Expression::variable(column)).begin()->first.begin()->first;
  return place->second;
}

Expression JetAlgebra::written(const Terms& terms) const { return symbolic::written(terms, form_.atoms()); }

Terms JetAlgebra::measured(double estimate, double error, double latitude) {
  measurements_.push_back({estimate, error, std::max(error, latitude), estimate});
  return coordinate(first_measurement + static_cast<int>(measurements_.size()) - 1);
}

void JetAlgebra::move_measurement(int atom, double value) {
  Traits& own = traits_[atom];
  if (own.measurement) own.measurement->value = value;
  own.values.setConstant(value);
}

const JetAlgebra::Traits& JetAlgebra::traits(int atom) {
  while (std::ssize(traits_) <= atom) {
    const int next = static_cast<int>(traits_.size());
    const symbolic::Atom& source = form_.atoms()[next];
    Traits& own = traits_.emplace_back();
    if (!source.variables.empty() && source.variables.front() >= first_measurement) {
      const Measurement& measurement = measurements_[source.variables.front() - first_measurement];
      own.measurement = measurement;
      own.values.setConstant(points_.rows(), measurement.value);
      continue;
    }
    for (const int variable : source.variables) {
      if (variable < first_symbol && !is_parameter_[variable]) own.columns.push_back(variable);
    }
    const bool is_variable = source.kind == AtomKind::plain && source.formula.operation() == Operation::variable;
    if (is_variable && !own.columns.empty()) own.column = own.columns.front();
    const Expression formula = written(single({{next, 1}}));
    own.values = evaluate(
        Program(std::vector{is_variable && own.column >= 0 ? formula : with_generic_symbols(formula, symbols_)}),
        points_);
  }
  return traits_[atom];
}

std::optional<Expression> JetAlgebra::angle_of(int atom) const {
  const symbolic::Atom& own = form_.atoms()[atom];
  if (own.kind != AtomKind::plain || own.formula.operation() != Operation::call) return std::nullopt;
  const std::string_view name = elementary_functions()[own.formula.number()].name;
  return name == "sin" || name == "cos" ? std::optional(own.formula.operands().front()) : std::nullopt;
}

Powers JetAlgebra::varying(Powers powers) {
  std::erase_if(powers, [&](const auto& factor) { return traits(factor.first).columns.empty(); });
  return powers;
}

std::vector<int> JetAlgebra::columns_in(const Terms& terms) {
  std::set<int> all;
  for (const auto& term : terms) {
    for (const auto& factor : term.first)
      all.insert(traits(factor.first).columns.begin(), traits(factor.first).columns.end());
  }
  return {all.begin(), all.end()};
}

int JetAlgebra::order_of(const Powers& powers) {
  int order = 0;
  for (const auto& factor : powers) {
    for (const int column : traits(factor.first).columns) order = std::max(order, order_at(column));
  }
  return order;
}

int JetAlgebra::degree_of(const Powers& powers) {
  constexpr double past_all_limits = 1000;
  double degree = 0;
  bool has_function = false;
  for (const auto& [atom, exponent] : varying(powers)) {
    const bool is_polynomial = traits(atom).column >= 0 && exponent > 0 && exponent == std::round(exponent);
    degree += is_polynomial ? exponent : 0;
    has_function = has_function || !is_polynomial;
  }
  return static_cast<int>(std::min(degree, past_all_limits)) + (has_function ? 1 : 0);
}

void JetAlgebra::add_product(Terms& total, double coefficient, const Powers& powers, const Terms& terms) {
  budget_.spend(static_cast<double>(terms.size()));
  for (const auto& [own, factor] : terms) add_term(total, times(powers, own), coefficient * factor);
}

Terms JetAlgebra::product(const Terms& a, const Terms& b) {
  Terms total;
  for (const auto& [powers, coefficient] : a) add_product(total, coefficient, powers, b);
  return total;
}

Terms JetAlgebra::reduced(const Terms& terms) {
  Terms total;
  for (const auto& [powers, coefficient] : terms) add_reduced(total, powers, coefficient, 0);
  return total;
}

void JetAlgebra::add_reduced(Terms& total, const Powers& powers, double coefficient, int depth) {
  auto known = reductions_.find(powers);
  if (known == reductions_.end()) {
    const std::optional<Terms> step = depth < deepest_rewriting ? rewritten(powers) : std::nullopt;
    if (!step) {
      add_term(total, powers, coefficient);
      return;
    }
    Terms result;
    for (const auto& [own, factor] : *step) add_reduced(result, own, factor, depth + 1);
    known = reductions_.emplace(powers, std::move(result)).first;
  }
  add_product(total, coefficient, {}, known->second);
}

void JetAlgebra::add_denominators(const Terms& terms, Powers& factor) {
  for (const auto& term : terms) {
    for (const auto& [atom, exponent] : term.first) {
      if (exponent < 0 && kind(atom) == AtomKind::sum && !leading_term(atom))
        factor[atom] = std::max(factor[atom], std::ceil(-exponent));
    }
  }
}

std::optional<Terms> JetAlgebra::rewritten(const Powers& powers) {
  for (const auto& [atom, exponent] : powers) {
    const bool is_sum = kind(atom) == AtomKind::sum;
    if (is_sum && exponent >= 1 && (exponent == std::round(exponent) || !leading_term(atom)))
      return product(single(times(powers, {{atom, -1}})), form_.atoms()[atom].inside);
    if (auto step = is_sum ? without_leading_term(powers, atom) : by_trigonometry(powers, atom)) return step;
  }
  return std::nullopt;
}

std::optional<Terms> JetAlgebra::by_trigonometry(const Powers& powers, int atom) {
  const std::optional<Expression> angle = angle_of(atom);
  if (!angle) return std::nullopt;
  const bool is_cosine = elementary_functions()[form_.atoms()[atom].formula.number()].name == "cos";
  const double exponent = powers.at(atom);
  if (const Terms& expansion = by_addition_theorem(atom, *angle, is_cosine); !expansion.empty() && exponent >= 1)
    return product(single(times(powers, {{atom, -1}})), expansion);
  if (!is_cosine || (exponent >= 0 && exponent < 2)) return std::nullopt;
  const int sine = form_.terms(call("sin", *angle)).begin()->first.begin()->first;
  // Beside a cosine in the denominator, it is the sine's square that goes.
  const auto [gone, other] = exponent >= 2 ? std::pair(atom, sine) : std::pair(sine, atom);
  if (!powers.contains(gone) || powers.at(gone) < 2) return std::nullopt;
  const Powers others = times(powers, {{gone, -2}});
  return Terms{{others, 1}, {times(others, {{other, 2}}), -1}};
}

/// The angle is a + b, where a is one of its terms, or that term's unit if it has a whole coefficient.
const Terms& JetAlgebra::by_addition_theorem(int atom, const Expression& angle, bool is_cosine) {
  const auto [place, is_new] = expansions_.try_emplace(atom);
  if (!is_new) return place->second;
  Terms rest = form_.terms(angle);
  Terms part{*rest.rbegin()};
  if (double& size = part.begin()->second; size == std::round(size) && size <= highest_multiple_angle) size = 1;
  symbolic::add_to(rest, part, -1);
  if (rest.empty()) return place->second;
  const Expression a = written(part);
  const Expression b = written(rest);
  return place->second = form_.terms(is_cosine ? call("cos", a) * call("cos", b) - call("sin", a) * call("sin", b)
                                               : call("sin", a) * call("cos", b) + call("cos", a) * call("sin", b));
}

std::optional<Powers> JetAlgebra::leading_term(int sum) {
  const Terms& inside = form_.atoms()[sum].inside;
  const Powers& leader =
      std::ranges::max_element(inside, {}, [&](const auto& term) { return varying(term.first); })->first;
  const Powers highest = varying(leader);
  const auto is_rival = [&](const auto& term) { return term.first != leader && varying(term.first) == highest; };
  const auto has_own_rules = [&](const auto& term) {
    return std::ranges::any_of(term.first, [&](const auto& factor) {
      return kind(factor.first) == AtomKind::sum || angle_of(factor.first) ||
             (factor.second < 0 && highest.contains(factor.first));
    });
  };
  if (highest.empty() || std::ranges::any_of(inside, is_rival) || std::ranges::any_of(inside, has_own_rules))
    return std::nullopt;
  return leader;
}

/// With S = L + rest, a factor L beside a power of S is S − rest. This leads to the S-adic expansion.
std::optional<Terms> JetAlgebra::without_leading_term(const Powers& powers, int sum) {
  const std::optional<Powers> leader = leading_term(sum);
  const auto is_present = [&](const auto& factor) {
    return powers.contains(factor.first) && powers.at(factor.first) >= factor.second;
  };
  if (!leader || !std::ranges::all_of(varying(*leader), is_present)) return std::nullopt;
  Terms replacement = single({{sum, 1}});
  const Terms& inside = form_.atoms()[sum].inside;
  for (const auto& [own, coefficient] : inside) {
    if (own != *leader) replacement.emplace(own, -coefficient);
  }
  return product({{times(powers, *leader, -1), 1 / inside.at(*leader)}}, replacement);
}

Terms JetAlgebra::partial(const Terms& terms, int column) {
  const auto rate = [column](int other) { return other == column ? single({}) : Terms{}; };
  return partials_.try_emplace(column, *this, rate).first->second(terms);
}

ChainRule& JetAlgebra::total(int axis) {
  const auto rate = [this, axis](int column) {
    if (column < space_.independent_count()) return column == axis ? single({}) : Terms{};
    Derivative next = derivative_at(column);
    next.by.push_back(axis);
    return coordinate(column_of(next));
  };
  return totals_.try_emplace(axis, *this, rate).first->second;
}

Vector JetAlgebra::values(const Terms& terms) {
  Vector total = Vector::Zero(points_.rows());
  Vector magnitudes = total;
  for (const auto& [powers, coefficient] : terms) {
    Vector term = Vector::Constant(total.size(), coefficient);
    for (const auto& [atom, exponent] : powers) term.array() *= traits(atom).values.array().pow(exponent);
    total += term;
    magnitudes += term.cwiseAbs();
  }
  return (total.array().abs() < cancellation * magnitudes.array()).select(0, total);
}

bool JetAlgebra::vanishes(const Terms& terms) { return size_of(terms) == 0; }

double JetAlgebra::size_of(const Terms& terms) {
  const Eigen::ArrayXd all = values(terms);
  const auto finite = static_cast<double>(all.isFinite().count());
  return std::sqrt(all.isFinite().select(all.square(), 0).sum() / std::max(finite, 1.0));
}

}  // namespace jetflow::conservation
