#include "symmetry/higher/characteristic_ansatz.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "core/formulas/expand.hpp"
#include "core/formulas/monomial.hpp"
#include "core/jets/consequences.hpp"
#include "core/jets/first_symbol.hpp"

namespace jetflow::exact {
namespace {

/// Each monomial is one multiplication away from earlier ones, which a program then evaluates once.
Expression shared_product(const MultiIndex& monomial, const std::vector<Expression>& factors,
                          std::map<MultiIndex, Expression>& known) {
  if (monomial.empty()) return 1;
  if (const auto found = known.find(monomial); found != known.end()) return found->second;
  const auto last = std::ranges::find(monomial, monomial.back());
  Expression product = last == monomial.begin() ? power(factors[monomial.back()], static_cast<double>(monomial.size()))
                                                : shared_product({monomial.begin(), last}, factors, known) *
                                                      shared_product({last, monomial.end()}, factors, known);
  known.emplace(monomial, product);
  return product;
}

/// The factors of a function that are no monomials, such as the sin x of u²·sin x.
void add_other_factors(const Expression& function, std::vector<Expression>& all) {
  if (function.operation() == Operation::multiply) {
    for (const Expression& operand : function.operands()) add_other_factors(operand, all);
    return;
  }
  const auto is_same = [&](const Expression& other) { return expanded(function - other).constant() == 0.0; };
  const std::vector<int> variables = variables_in(function);
  if (variables.empty() || variables.front() >= first_symbol || as_monomial(function)) return;
  if (std::ranges::none_of(all, is_same)) all.push_back(function);
}

void add_for_each_dependent(const Expression& function, int count, std::vector<Candidate>& all) {
  const Expression zero = 0;
  for (int a = 0; a < count; ++a) all.emplace_back(count, zero)[a] = function;
}

}  // namespace

CharacteristicAnsatz::CharacteristicAnsatz(JetSpace space, const std::vector<int>& columns,
                                           const std::vector<Expression>& functions)
    : space_(std::move(space)), functions_(functions) {
  for (const int column : columns) {
    factors_.push_back(Expression::variable(column));
    orders_.push_back(order_of(factors_.back(), space_));
  }
  std::vector<Expression> others;
  for (const Expression& function : functions) add_other_factors(function, others);
  const auto place = std::ranges::count(orders_, 0);
  factors_.insert(factors_.begin() + place, others.begin(), others.end());
  orders_.insert(orders_.begin() + place, others.size(), 0);
}

void CharacteristicAnsatz::add_monomials(const MultiIndex& start, int degree, int derivatives, std::size_t limit,
                                         std::vector<MultiIndex>& all) const {
  all.push_back(start);
  for (int factor = start.empty() ? 0 : start.back(); degree > 0 && factor < std::ssize(factors_); ++factor) {
    if (orders_[factor] > derivatives || all.size() > limit) return;
    MultiIndex longer = start;
    longer.push_back(factor);
    add_monomials(longer, degree - 1, derivatives - orders_[factor], limit, all);
  }
}

std::vector<Expression> CharacteristicAnsatz::products(std::vector<MultiIndex> monomials) const {
  std::ranges::stable_sort(monomials, {}, [&](const MultiIndex& monomial) {
    return std::pair(monomial.empty() ? 0 : orders_[monomial.back()], monomial.size());
  });
  std::map<MultiIndex, Expression> known;
  std::vector<Expression> all;
  all.reserve(monomials.size());
  for (const MultiIndex& monomial : monomials) all.push_back(shared_product(monomial, factors_, known));
  return all;
}

std::optional<std::vector<Candidate>> CharacteristicAnsatz::candidates(int degree, std::size_t limit) const {
  std::vector<MultiIndex> monomials;
  add_monomials({}, degree, std::max(space_.order + 1, degree), limit, monomials);
  if (monomials.size() * space_.dependent.size() > limit) return std::nullopt;
  std::vector<Candidate> all;
  for (const Expression& function : products(std::move(monomials)))
    add_for_each_dependent(function, space_.dependent_count(), all);
  return all;
}

std::vector<Candidate> CharacteristicAnsatz::point_candidates(int degree) const {
  const auto up_to = [&](int highest) {
    std::vector<MultiIndex> monomials;
    add_monomials({}, highest, 0, std::numeric_limits<std::size_t>::max(), monomials);
    return products(std::move(monomials));
  };
  std::vector<Expression> functions = up_to(degree);
  const std::size_t lower = up_to(degree - 1).size();
  const std::size_t given = functions.size();
  functions.insert(functions.end(), functions_.begin(), functions_.end());
  std::vector<Candidate> all;
  for (std::size_t k = 0; k < functions.size(); ++k) {
    for (int i = 0; i < space_.independent_count() && (k < lower || k >= given); ++i) {
      Candidate& shift = all.emplace_back();
      for (int a = 0; a < space_.dependent_count(); ++a)
        shift.push_back(functions[k] * Expression::variable(space_.column({a, {i}})));
    }
    add_for_each_dependent(functions[k], space_.dependent_count(), all);
  }
  return all;
}

}  // namespace jetflow::exact
