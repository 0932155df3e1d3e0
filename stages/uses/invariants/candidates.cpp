#include "uses/invariants/candidates.hpp"

#include <algorithm>
#include <cmath>

#include "jetflow/jet_space.hpp"
#include "uses/invariants/eigenforms.hpp"

namespace jetflow::invariants {
namespace {

/// The work grows as the cube of this.
constexpr std::size_t most_candidates = 250;

Index first_term(const Vector& form) {
  Index first = 0;
  while (form[first] == 0) ++first;
  return first;
}

/// The candidate stays exact, and has its rounded spelling beside it.
Candidate affine_function(const Vector& form, const Speller& speller) {
  std::vector<Part> parts;
  Expression exact;
  for (int k = 0; k < form.size(); ++k) {
    if (form[k] == 0) continue;
    const Expression term = k + 1 < form.size() ? Expression::variable(k) : 1;
    parts.push_back({form[k], {term, term}});
    exact = exact + form[k] * term;
  }
  return {exact, speller.sum(parts)};
}

Expression monomial_of(const MultiIndex& factors) {
  Expression product = 1;
  for (auto factor = factors.begin(); factor != factors.end();) {
    const auto exponent = std::ranges::count(factors, *factor);
    product = product * power(Expression::variable(*factor), static_cast<double>(exponent));
    factor += exponent;
  }
  return product;
}

/// Those of each affine field, and of a generic combination, which has the forms that all of them share.
Eigenforms all_eigenforms(const std::vector<VectorField>& fields, const Vector& sizes) {
  std::vector<Matrix> actions;
  Matrix combination = Matrix::Zero(sizes.size() + 1, sizes.size() + 1);
  for (const VectorField& field : fields) {
    const Matrix action = action_on_affine_functions(field);
    if (action.size() == 0 || !action.allFinite()) continue;
    actions.push_back(action);
    combination += std::sqrt(static_cast<double>(actions.size()) + 0.3) * action;
  }
  if (actions.size() > 1) actions.push_back(combination);
  Eigenforms all;
  const auto add = [&](Vector form) {
    form /= double{form[first_term(form)]};
    const auto is_same = [&](const Vector& other) {
      return ((form - other).array().abs() <= 1e-7 * form.array().abs()).all();
    };
    if (std::ranges::none_of(all.real, is_same)) all.real.push_back(std::move(form));
  };
  for (const Matrix& action : actions) {
    Eigenforms forms = eigenforms_of(action, sizes);
    std::ranges::for_each(forms.real, add);
    for (auto& [first, second] : forms.turning) {
      const double factor = first[first_term(first)];
      all.turning.emplace_back(first / factor, second / std::copysign(factor, second[first_term(second)]));
    }
  }
  for (Index variable = 0; variable < sizes.size(); ++variable) add(Vector::Unit(sizes.size() + 1, variable));
  std::ranges::stable_sort(all.real, {}, first_term);
  return all;
}

}  // namespace

std::vector<Candidate> candidates_for(const std::vector<VectorField>& fields, const std::vector<Candidate>& extra,
                                      const Vector& sizes, const Speller& speller) {
  const auto count = static_cast<int>(sizes.size());
  const Eigenforms forms = all_eigenforms(fields, sizes);
  std::vector<Candidate> bases;
  bases.reserve(forms.real.size());
  for (const Vector& form : forms.real) bases.push_back(affine_function(form, speller));

  std::vector<Candidate> all;
  const auto add_monomials = [&](int degree, const Candidate& base, double exponent) {
    if (all.size() >= most_candidates) return;
    for (const MultiIndex& factors : multi_indices(count, degree, degree)) {
      const Expression monomial = monomial_of(factors);
      all.push_back({monomial / power(base.function, exponent), monomial / power(base.spelling, exponent)});
    }
  };
  add_monomials(1, {}, 0);
  for (const Candidate& base : bases) all.push_back({base.function, base.spelling, true});
  for (const auto& [first, second] : forms.turning) {
    const bool is_swapped = first_term(second) < first_term(first);
    const Candidate a = affine_function(is_swapped ? second : first, speller);
    const Candidate b = affine_function(is_swapped ? first : second, speller);
    all.push_back({power(a.function, 2) + power(b.function, 2), power(a.spelling, 2) + power(b.spelling, 2), true});
    all.push_back({Expression::binary(Operation::atan2, b.function, a.function),
                   Expression::binary(Operation::atan2, b.spelling, a.spelling)});
  }
  add_monomials(2, {}, 0);
  all.insert(all.end(), extra.begin(), extra.end());
  for (const Candidate& base : bases) {
    for (const int degree : {0, 1, 2}) add_monomials(degree, base, 1);
  }
  add_monomials(3, {}, 0);
  for (const Candidate& base : bases) {
    for (const int degree : {0, 1, 2}) add_monomials(degree, base, 2);
  }
  add_monomials(4, {}, 0);
  all.resize(std::min(all.size(), most_candidates));
  return all;
}

}  // namespace jetflow::invariants
