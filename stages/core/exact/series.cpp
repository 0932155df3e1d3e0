#include "core/exact/series.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace jetflow::exact {

Monomials::Monomials(int variables, int degree, Budget& budget) : variables_(variables), ends_(degree + 1) {
  constexpr double cost_of_lookup = 40;
  double count = 1;
  for (int k = 1; k <= degree; ++k) count *= static_cast<double>(variables + k) / k;
  budget.spend(cost_of_lookup * count * variables);

  factors_ = multi_indices(variables, 0, degree);
  std::map<MultiIndex, int> numbers;
  for (const MultiIndex& monomial : factors_) {
    numbers.emplace(monomial, numbers.size());
    std::fill(ends_.begin() + std::ssize(monomial), ends_.end(), static_cast<int>(numbers.size()));
  }
  factorials_.assign(factors_.size(), 1);
  inverse_factorials_ = factorials_;
  for (int m = 0; m < up_to(degree - 1); ++m) {
    for (int v = 0; v < variables; ++v) {
      MultiIndex raised = factors_[m];
      raised.insert(std::ranges::upper_bound(raised, v), v);
      times_.push_back(numbers.at(raised));
      const auto exponent = static_cast<int>(std::ranges::count(raised, v));
      factorials_[times_.back()] = factorials_[m] * exponent;
      inverse_factorials_[times_.back()] = inverse_factorials_[m] * reciprocal(exponent);
    }
  }
}

int Monomials::times(int monomial, const MultiIndex& factors) const {
  for (const int variable : factors) monomial = times(monomial, variable);
  return monomial;
}

SeriesRing::SeriesRing(int variables, int degree, Budget& budget)
    : monomials_(variables, degree, budget), products_(monomials_.size()), budget_(&budget) {
  for (int a = 0; a < monomials_.size(); ++a) {
    const int partners = monomials_.up_to(degree - monomials_.degree_of(a));
    budget.spend(partners * degree);
    for (int b = 0; b < partners; ++b) products_[a].push_back(monomials_.times(a, monomials_.factors(b)));
  }
}

Series::Series(const SeriesRing& ring, int variable, Residue value) : constant_(value) {
  if (ring.monomials_.degree() == 0) return;
  ring_ = &ring;
  higher_.resize(ring.monomials_.size());
  higher_[1 + variable] = 1;
}

Residue Series::coefficient(int monomial) const {
  if (monomial == 0) return constant_;
  return ring_ ? higher_[monomial] : Residue();
}

bool Series::is_zero() const { return constant_.is_zero() && std::ranges::all_of(higher_, &Residue::is_zero); }

Series& Series::add(const Series& other, Residue factor) {
  constant_ += factor * other.constant_;
  if (!other.ring_ || factor.is_zero()) return *this;
  ring_ = other.ring_;
  higher_.resize(other.higher_.size());
  ring_->budget_->spend(static_cast<double>(higher_.size()));
  for (std::size_t m = 1; m < higher_.size(); ++m) higher_[m] += factor * other.higher_[m];
  return *this;
}

Series Series::operator*(const Series& other) const {
  Series result;
  result.add(*this, other.constant_).add(other, constant_);
  result.constant_ = constant_ * other.constant_;
  if (!ring_ || !other.ring_) return result;
  result.ring_ = ring_;
  result.higher_.resize(higher_.size());
  for (std::size_t a = 1; a < higher_.size(); ++a) {
    if (higher_[a].is_zero()) continue;
    const std::vector<int>& products = ring_->products_[a];
    ring_->budget_->spend(static_cast<double>(products.size()));
    for (std::size_t b = 1; b < products.size(); ++b) result.higher_[products[b]] += higher_[a] * other.higher_[b];
  }
  return result;
}

Series Series::composed(std::span<const Residue> taylor) const {
  Series step = *this;
  step.constant_ = {};
  Series result = taylor[precision()];
  for (int k = precision() - 1; k >= 0; --k) {
    result = step * result;
    result.constant_ = taylor[k];
  }
  return result;
}

Series Series::raised(Residue exponent, Residue value) const {
  if (!ring_) return value;
  const Residue scale = constant_.inverse();
  std::vector<Residue> taylor{value};
  for (int k = 1; k <= precision(); ++k) taylor.push_back(taylor.back() * (exponent - (k - 1)) * reciprocal(k) * scale);
  return composed(taylor);
}

Residue reciprocal(int k) {
  static const auto table = [] {
    std::array<Residue, 65> all;
    for (int n = 1; n < std::ssize(all); ++n) all[n] = Residue(n).inverse();
    return all;
  }();
  return table.at(k);
}

}  // namespace jetflow::exact
