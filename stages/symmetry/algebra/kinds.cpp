#include "symmetry/algebra/kinds.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "core/formulas/derivative.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

/// value · factors · ∂direction
struct MonomialTerm {
  int direction;
  MultiIndex factors;
  double value;
};

using MonomialField = std::vector<MonomialTerm>;

double coefficient_of(const MonomialField& field, int direction, MultiIndex factors) {
  std::ranges::sort(factors);
  const auto term = std::ranges::find_if(
      field, [&](const MonomialTerm& other) { return other.direction == direction && other.factors == factors; });
  return term == field.end() ? 0 : term->value;
}

bool is_time(const JetSpace& space, int variable) {
  if (variable >= space.independent_count()) return false;
  std::string name = space.independent[variable].substr(0, space.independent[variable].find_first_of(" _([/"));
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return name == "t" || name == "tt" || name == "time" || name == "tau" || name == "τ";
}

/// t ∂x and whatever it does to the dependent variables; in mechanics, where x is one of those, t ∂x alone.
bool is_galilean_boost(const MonomialField& field, const JetSpace& space) {
  const int moved = space.independent_count() == 1 ? 1 + space.dependent_count() : space.independent_count();
  const auto is_boost = [&](const MonomialTerm& term) {
    return term.direction < moved && term.factors.size() == 1 && is_time(space, term.factors[0]) &&
           term.direction != term.factors[0];
  };
  return std::ranges::any_of(field, is_boost) && std::ranges::all_of(field, [&](const MonomialTerm& term) {
           return term.direction >= moved || is_boost(term) ||
                  (term.factors.empty() && !is_time(space, term.direction));
         });
}

/// v·Σ x_i ∂x_i for some variable v, or the conformal 2v·Σ x_i ∂x_i ± |x|² ∂v, in the independent directions.
std::string quadratic_kind(const MonomialField& field, const JetSpace& space) {
  const int n = space.independent_count() > 0 ? space.independent_count() : space.dependent_count();
  const auto quadratic_terms = std::ranges::count_if(
      field, [&](const MonomialTerm& term) { return term.direction < n && term.factors.size() >= 2; });
  for (int v = 0; v < space.independent_count() + space.dependent_count(); ++v) {
    int dilated = 0;
    int squares = 0;
    bool is_even = true;
    for (int i = 0; i < n; ++i) {
      const double value = coefficient_of(field, i, {v, i});
      dilated += static_cast<int>(value != 0);
      squares += static_cast<int>(i != v && v < n && coefficient_of(field, v, {i, i}) != 0);
      is_even = is_even && value == coefficient_of(field, 0, {v, 0});
    }
    if (dilated == n && quadratic_terms == n && is_even) return "projective";
    if (dilated == n && n > 1 && squares == n - 1 && quadratic_terms == n + squares) return "special conformal";
  }
  return {};
}

/// What one term of an affine field belongs to. A constant only moves the centre of whatever else acts on its variable.
std::string affine_kind(const MonomialTerm& term, const MonomialField& field, const JetSpace& space) {
  if (term.factors.empty()) {
    const bool is_alone = std::ranges::count(field, term.direction, &MonomialTerm::direction) == 1;
    return is_alone ? "translation" : "";
  }
  const int source = term.factors[0];
  if (source == term.direction) return "scaling";
  const double opposite = coefficient_of(field, source, {term.direction});
  if (opposite == 0) return "shear";
  if ((opposite < 0) != (term.value < 0)) return "rotation";
  const bool is_spacetime = std::max(source, term.direction) < space.independent_count() &&
                            (is_time(space, source) || is_time(space, term.direction));
  return is_spacetime ? "Lorentz boost" : "hyperbolic rotation";
}

std::string affine_kinds(const MonomialField& field, const JetSpace& space) {
  std::vector<std::string> kinds;
  for (const MonomialTerm& term : field) {
    const std::string kind = affine_kind(term, field, space);
    if (!kind.empty() && std::ranges::find(kinds, kind) == kinds.end()) kinds.push_back(kind);
  }
  if (kinds.size() > 2) return "affine";
  return kinds.size() == 1 ? kinds[0] : kinds[0] + " and " + kinds[1];
}

bool depends_on_solution(const Expression& expression, const JetSpace& space) {
  const std::vector<int> variables = variables_in(expression);
  return !variables.empty() && variables.back() >= space.independent_count();
}

bool is_linear_term(const std::string& function, const JetSpace& space) {
  try {
    // For a symbolic constant.
    const auto some_number = [](std::string_view) { return std::optional<Expression>(0.37); };
    const Expression term = parse_expression(function, space.names(), some_number);
    return std::ranges::all_of(variables_in(term), [&](int variable) {
      if (variable < space.independent_count()) return true;
      const Expression slope = derivative(term, variable);
      return slope.constant() != 0.0 && !depends_on_solution(slope, space);
    });
  } catch (const UserError&) {
    return false;
  }
}

}  // namespace

std::string kind_of(const TidyField& field, const WorkingBasis& basis, const JetSpace& space) {
  MonomialField terms;
  std::size_t degree = 0;
  for (const TidyField::Part& part : field.parts) {
    const auto factors = as_monomial(basis.sources()[part.function]);
    if (!factors) return {};
    terms.push_back({part.direction, *factors, part.value});
    degree = std::max(degree, factors->size());
  }
  if (is_galilean_boost(terms, space)) return "Galilean boost";
  return degree <= 1 ? affine_kinds(terms, space) : quadratic_kind(terms, space);
}

bool adds_fixed_function(const TidyField& field, const WorkingBasis& basis, const JetSpace& space) {
  return std::ranges::all_of(field.parts, [&](const TidyField::Part& part) {
    return part.direction >= space.independent_count() && !depends_on_solution(basis.sources()[part.function], space);
  });
}

bool has_linear_equations(const Evidence& evidence) {
  bool has_equation = false;
  for (const Relation& relation : evidence.relations) {
    if (relation.competing) continue;
    has_equation = true;
    for (const Relation::Summand& term : relation.terms) {
      if (!is_linear_term(term.function, evidence.space)) return false;
    }
  }
  return has_equation && evidence.space.independent_count() > 0 && evidence.space.order > 0;
}

}  // namespace jetflow
