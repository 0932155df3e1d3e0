#include "equation/fitted/dictionary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/evaluate.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "jetflow/error.hpp"

namespace jetflow {
namespace {

/// The search's time grows as the square of the dictionary. A user who sets the degree may wait a little longer.
constexpr std::size_t usual_dictionary_size = 600;
constexpr std::size_t largest_dictionary_size = 1200;

constexpr int usual_relation_degree = 3;
constexpr int extra_dependent_factors = 2;

struct TermFactor {
  Expression value;
  std::string text;
  std::vector<Derivative> derivatives;
  int complexity = 1;  ///< 1 for u, 3 for x and u_x, 5 for u_xx, and so on. Terms enter by the sum of theirs.
};

/// Zero, unless it is so far from the values that their powers would be all alike. Then a round number among them.
double origin_of(const Vector& values) {
  const double middle = (values.maxCoeff() + values.minCoeff()) / 2;
  const double range = values.maxCoeff() - values.minCoeff();
  if (std::abs(middle) <= 3 * range || range == 0) return 0;
  const double unit = std::pow(10, std::floor(std::log10(range)));
  return std::round(middle / unit) * unit;
}

std::vector<TermFactor> coordinate_factors(const SampledJets& jets) {
  const int n = jets.space.independent_count();
  const std::vector<std::string> names = jets.space.names();
  const std::vector<Derivative> derivatives = jets.space.derivatives();
  std::vector<TermFactor> factors;
  for (int column = 0; column < std::ssize(names); ++column) {
    TermFactor factor{Expression::variable(column), monomial_text({column}, names), {}, 3};
    if (column >= n) {
      factor.derivatives = {derivatives[column - n]};
      factor.complexity = 1 + 2 * static_cast<int>(derivatives[column - n].by.size());
    }
    const double origin = column < n + jets.space.dependent_count() ? origin_of(jets.points.col(column)) : 0;
    if (origin != 0) {
      factor.value = factor.value - origin;
      factor.text = fmt::format("({} {} {:.15g})", factor.text, origin > 0 ? '-' : '+', std::abs(origin));
    }
    factors.push_back(std::move(factor));
  }
  return factors;
}

/// Nothing for a monomial that the dictionary holds anyway.
std::optional<TermFactor> function_factor(const SampledJets& jets, const std::string& text, int degree) {
  TermFactor factor{parse_expression(text, jets.space.names()), text};
  const std::optional<MultiIndex> monomial = as_monomial(factor.value);
  if (factor.value.constant() || (monomial && std::ssize(*monomial) <= degree)) return std::nullopt;
  const Index defined = evaluate(Program(std::vector{factor.value}), jets.points).array().isFinite().count();
  if (2 * defined < jets.points.rows()) {
    throw UserError(fmt::format("the function \"{}\" is undefined or overflows at most of the points", text));
  }
  const Operation outermost = factor.value.operation();
  if (outermost != Operation::call && outermost != Operation::atan2) factor.text = "(" + text + ")";
  const int n = jets.space.independent_count();
  for (const int column : variables_in(factor.value)) {
    if (column >= n) factor.derivatives.push_back(jets.space.derivatives()[column - n]);
  }
  return factor;
}

/// Lists the products of one complexity.
struct ProductList {
  const std::vector<TermFactor>& factors;
  const JetSpace& space;
  int degree;
  int extra_factors;
  std::vector<MultiIndex> found;

  void extend(MultiIndex& product, int remaining) {
    const int excess = std::max(0, static_cast<int>(product.size()) - degree);
    const auto dependents = std::ranges::count_if(product, [&](int factor) {
      return factor >= space.independent_count() && factor < space.independent_count() + space.dependent_count();
    });
    // A factor past the degree makes a term more complex by 2, and must be one of several dependent variables.
    if (excess > extra_factors || (excess > 0 && dependents <= excess) || remaining < 2 * excess) return;
    if (remaining == 2 * excess) found.push_back(product);
    for (int factor = product.empty() ? 0 : product.back(); factor < std::ssize(factors); ++factor) {
      if (factors[factor].complexity > remaining || found.size() > largest_dictionary_size) continue;
      product.push_back(factor);
      extend(product, remaining - factors[factor].complexity);
      product.pop_back();
    }
  }
};

DictionaryTerm product_term(const MultiIndex& product, const std::vector<TermFactor>& factors, const JetSpace& space) {
  DictionaryTerm term{product, 1};
  for (auto next = product.begin(); next != product.end();) {
    const auto exponent = std::ranges::count(product, *next);
    term.text += (term.text.empty() ? "" : "*") + factors[*next].text;
    if (exponent > 1) term.text += fmt::format("^{}", exponent);
    next += exponent;
  }
  if (product.empty()) term.text += '1';
  for (const int factor : product) {
    term.value = term.value * factors[factor].value;
    if (factor < space.independent_count()) ++term.explicit_factors;
    for (const Derivative& derivative : factors[factor].derivatives) {
      term.derivatives.push_back(derivative);
      term.by.insert(term.by.end(), derivative.by.begin(), derivative.by.end());
      term.order = std::max(term.order, static_cast<int>(derivative.by.size()));
    }
  }
  std::ranges::sort(term.by);
  term.is_lone_derivative = product.size() == 1 && term.order > 0 && product.front() < space.dimension();
  return term;
}

int time_among(const std::vector<std::string>& names) {
  const auto named = std::ranges::find_if(
      names, [](const std::string& name) { return name == "t" || name == "tt" || name == "time" || name == "Time"; });
  return named == names.end() ? 0 : static_cast<int>(named - names.begin());
}

}  // namespace

bool Dictionary::spans_all_directions(const std::vector<int>& some_terms) const {
  std::vector<bool> used(space.independent.size());
  for (const int term : some_terms) {
    for (const int axis : terms[term].by) used[axis] = true;
  }
  return std::ranges::count(used, false) == 0;
}

Dictionary make_dictionary(const SampledJets& jets, const std::vector<std::string>& functions,
                           std::optional<int> degree) {
  Dictionary dictionary{jets.space, {}, {}, time_among(jets.space.independent)};
  std::vector<TermFactor> factors = coordinate_factors(jets);
  for (const TermFactor& factor : factors) dictionary.coordinates.push_back(factor.value);
  const int factor_count = degree.value_or(usual_relation_degree);
  for (const std::string& text : functions) {
    if (auto factor = function_factor(jets, text, factor_count)) factors.push_back(std::move(*factor));
  }

  // Each factor is a term, whatever else must be left out.
  std::vector<MultiIndex> products{{}};
  for (int factor = 0; factor < std::ssize(factors); ++factor) products.push_back({factor});
  const std::size_t budget = degree ? largest_dictionary_size : usual_dictionary_size;
  for (int complexity = 2; complexity <= factor_count * (1 + 2 * jets.space.order); ++complexity) {
    ProductList list{factors, jets.space, factor_count, degree ? 0 : extra_dependent_factors};
    MultiIndex product;
    list.extend(product, complexity);
    std::erase_if(list.found, [](const MultiIndex& found) { return found.size() < 2; });
    // Quadratic terms such as u·v and u·u_x are too common to give up for speed.
    if (products.size() + list.found.size() > (complexity <= 4 ? largest_dictionary_size : budget)) break;
    products.insert(products.end(), list.found.begin(), list.found.end());
  }
  const auto complexity_of = [&](const MultiIndex& product) {
    int total = 0;
    for (const int factor : product) total += factors[factor].complexity;
    return total + 2 * static_cast<int>(product.size());
  };
  std::ranges::stable_sort(products, {}, complexity_of);
  for (const MultiIndex& product : products) dictionary.terms.push_back(product_term(product, factors, jets.space));
  return dictionary;
}

}  // namespace jetflow
