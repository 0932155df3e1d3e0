#include "uses/conservation/candidates.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/formulas/operations.hpp"
#include "core/symbolic/integral.hpp"

namespace jetflow::conservation {
namespace {

class ProductList {
 public:
  ProductList(const Vocabulary& vocabulary, std::size_t room) : vocabulary_(&vocabulary), room_(room) {}

  /// Extends a product by the words from `first` on, in all ways that cost exactly `price` more.
  void extend(const Powers& product, std::size_t first, int price, int factors, int derivatives, int load) {
    if (price == 0) found.push_back(product);
    if (price <= 0 || factors == 0 || price > factors + derivatives) return;
    for (std::size_t k = first; k < vocabulary_->words.size() && !is_full(); ++k) {
      const Vocabulary::Word& word = vocabulary_->words[k];
      if (word.derivatives > derivatives || word.load > load) continue;
      extend(symbolic::times(product, word.powers), k, price - 1 - word.derivatives, factors - 1,
             derivatives - word.derivatives, load - word.load);
    }
  }

  bool is_full() const { return found.size() > room_; }

  std::vector<Powers> found;

 private:
  const Vocabulary* vocabulary_;
  std::size_t room_;
};

/// The factors besides the coordinates, sines and cosines with whole positive exponents. The vocabulary gets the sine
/// and cosine of each angle.
Powers function_part(JetAlgebra& algebra, const Powers& powers, Vocabulary& vocabulary) {
  Powers function;
  for (const auto& [atom, exponent] : algebra.varying(powers)) {
    const std::optional<Expression> angle = algebra.angle_of(atom);
    if (angle) {
      for (const auto* const name : {"sin", "cos"})
        vocabulary.add_function(algebra.terms(call(name, *angle)).begin()->first, Vocabulary::wave_load);
    }
    const bool is_counting = exponent > 0 && exponent == std::round(exponent);
    if (!is_counting || (!angle && algebra.traits(atom).column < 0)) function.emplace(atom, exponent);
  }
  return function;
}

/// Of a function of one coordinate, if it is found.
Terms integral_of(JetAlgebra& algebra, const Powers& function) {
  const std::vector<int> columns = algebra.columns_in(single(function));
  if (columns.size() != 1) return {};
  try {
    symbolic::Simplifier simplify;
    const auto integral = symbolic::integral(algebra.written(single(function)), columns.front(), simplify);
    return integral ? algebra.terms(*integral) : Terms{};
  } catch (const symbolic::NoNormalForm&) {
    return {};
  }
}

/// For a power a^k in a function: itself, and what ∫a^k da makes of the function, which is a^(k + 1) or log a. A root
/// also brings its first negative power, as in a relativistic energy.
void add_neighbours(JetAlgebra& algebra, const Powers& function, int atom, std::vector<Powers>& related) {
  using Kind = symbolic::Atom::Kind;
  const Kind kind = algebra.kind(atom);
  if (kind == Kind::exponential || kind == Kind::logarithm) return;
  const double exponent = function.at(atom);
  related.push_back(Powers{{atom, exponent}});
  if (exponent < 0) related.push_back(symbolic::times(function, {{atom, 1}}));
  if (exponent > 0 && kind == Kind::sum) related.push_back(symbolic::times(function, {{atom, -std::ceil(exponent)}}));
  if (exponent != -1) return;
  const Expression base = algebra.written(single({{atom, 1}}));
  const bool is_negative = algebra.traits(atom).values.maxCoeff() < 0;
  for (const auto& logarithm : algebra.terms(call("log", is_negative ? -base : base)))
    related.push_back(algebra.varying(logarithm.first));
}

}  // namespace

void Vocabulary::add_function(const Powers& powers, int load) {
  if (!powers.empty() && std::ranges::count(words, powers, &Word::powers) == 0) words.push_back({powers, 0, load});
}

void Vocabulary::add_functions_of(JetAlgebra& algebra, const Terms& terms) {
  std::set<Powers> seen;
  for (const auto& term : terms) {
    const Powers function = function_part(algebra, term.first, *this);
    if (!seen.insert(function).second) continue;
    add_function(function);
    std::vector<Powers> related;
    for (const auto& part : integral_of(algebra, function))
      related.push_back(function_part(algebra, part.first, *this));
    for (const auto& factor : function) add_neighbours(algebra, function, factor.first, related);
    for (const Powers& powers : related) {
      if (!algebra.vanishes(single(powers))) add_function(powers);
    }
  }
}

Candidates products_of(JetAlgebra& algebra, const Vocabulary& vocabulary, int most) {
  Candidates result;
  std::set<Powers> seen;
  for (int price = 0; price <= vocabulary.degree + vocabulary.derivatives; ++price) {
    ProductList list(vocabulary, most - result.products.size());
    list.extend({}, 0, price, vocabulary.degree, vocabulary.derivatives, Vocabulary::full_load);
    result.is_cut = list.is_full();
    if (result.is_cut) break;
    // Where there is a choice the earlier products are used: u_x² and not u·u_xx, and the squares of an energy and not
    // the mixed terms of a momentum's square.
    std::ranges::stable_sort(
        list.found, {}, [&](const Powers& product) { return std::pair(algebra.order_of(product), product.size()); });
    for (Powers& product : list.found) {
      if (seen.insert(product).second) result.products.push_back(std::move(product));
    }
    result.degree = std::min(price, vocabulary.degree);
  }
  return result;
}

}  // namespace jetflow::conservation
