#include "symmetry/whole/basis_search.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

#include "core/formulas/expand.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/typeset.hpp"
#include "symmetry/whole/dependence.hpp"
#include "symmetry/whole/dictionary.hpp"

namespace jetflow::exact {
namespace {

/// The powers that are tried where no equation says how a component depends on a variable: the least and the greatest
/// exponent, and the most that their sizes add up to.
struct Guess {
  int lowest;
  int highest;
  int total;
};
constexpr Guess plain_guess{0, 2, 2};
constexpr Guess wide_guess{-3, 5, 6};

constexpr int highest_family_derivative = 4;
constexpr int highest_compared_order = 6;

/// Where the algebra has functions of several variables, families in one are only samples of them.
constexpr std::size_t most_sample_families = 4;

/// The work grows as the cube of this.
constexpr std::size_t most_terms = 700;

/// How a component depends on a variable.
struct Factor {
  std::optional<int> degree;                         ///< If it is a polynomial.
  std::optional<std::vector<Expression>> functions;  ///< Otherwise these, if they are known.

  bool is_known() const { return degree || functions; }
};

/// A product in the making.
struct Partial {
  Expression powers = 1;
  Expression others = 1;
  Expression below = 1;
  MultiIndex polynomial;  ///< The factors in variables in which the component is a polynomial.
  int guessed = 0;
  int size = 0;

  /// With one more factor, a function of this variable.
  Partial with(const Expression& function, int variable) const {
    Partial next = *this;
    next.size += function.constant() ? 0 : 1 + function.depth();
    if (const auto monomial = as_monomial(function)) {
      next.powers = powers * function;
      next.polynomial.insert(next.polynomial.end(), monomial->size(), variable);
    } else if (function.operation() == Operation::power && function.operands()[1].constant().value_or(0) < 0) {
      next.below = below * power(function.operands()[0], -function.operands()[1]);
    } else {
      next.others = others * function;
    }
    return next;
  }

  Expression times(const Expression& extra) const {
    const bool is_inverse = extra.operation() == Operation::divide && extra.operands()[0].constant() == 1.0;
    return is_inverse ? powers * others / (below * extra.operands()[1]) : powers * others * extra / below;
  }
};

class BasisSearch {
 public:
  BasisSearch(const DeterminingEquations& equations, const TaylorSolutions& settled, Budget& budget)
      : equations_(&equations),
        settled_(&settled),
        budget_(&budget),
        dependence_(equations, settled, budget),
        solver_(equations, settled, settled.point(), budget),
        variables_(equations.variables()),
        independent_(equations.system().space.independent_count()),
        is_infinite_(settled.dimension().kind == Dimension::Kind::infinite) {
    basis.has_superposition = is_infinite_ && independent_ > 1 && is_linear(equations.system());
  }

  void run() {
    find_factors();
    if (is_infinite_ && !is_all_known()) find_families();
    if (is_infinite_ && independent_ > 1 && basis.families.empty()) find_constrained_family();
    try_factors();
    // Where infinitely many generators are missing, as for a first-order ODE, a wider search would only list more.
    if (basis.is_spanned || lacks_infinitely_many()) return;
    extend(products(wide_guess, {1}, -1));
    for (const std::vector<Expression>& group : suggested_factors(equations_->system())) {
      if (basis.is_spanned) return;
      const std::vector<FieldTerm> added = products(wide_guess, group, -1);
      if (added.empty()) continue;
      std::vector<FieldTerm> terms = products(wide_guess, {1}, -1);
      terms.insert(terms.end(), added.begin(), added.end());
      extend(terms);
    }
    if (!basis.is_spanned && !is_infinite_ && dependence_.deepen() && find_factors()) try_factors();
  }

  AlgebraBasis basis;

 private:
  const Factor& factor(int component, int variable) const { return factors_[(component * variables_) + variable]; }

  bool is_all_known() const { return std::ranges::all_of(factors_, &Factor::is_known); }

  /// Whether any is new.
  bool find_factors() {
    factors_.resize(static_cast<std::size_t>(variables_) * variables_);
    bool is_new = false;
    for (int k = 0; k < std::ssize(factors_); ++k) {
      if (factors_[k].is_known()) continue;
      factors_[k] = factor_of(k / variables_, k % variables_);
      is_new = is_new || factors_[k].is_known();
    }
    return is_new;
  }

  void try_factors() {
    const std::vector<FieldTerm> terms = products(plain_guess, {1}, -1);
    extend(terms);
    if (basis.is_spanned || !is_all_known() || terms.size() == most_terms) return;
    // These terms hold the algebra for certain. Their rates have no value modulo the prime.
    keep_functions(terms);
    basis.is_spanned = true;
  }

  Factor factor_of(int component, int variable) {
    if (const auto degree = dependence_.degree(component, variable)) return {degree};
    if (!basis.has_superposition || component < independent_ || variable >= independent_) {
      return {std::nullopt, dependence_.functions(component, {}, variable)};
    }
    // The solutions that may be added are arbitrary, but drop out of the derivatives by u.
    std::vector<Expression> all;
    for (int u = independent_; u < variables_; ++u) {
      const auto some = dependence_.functions(component, {u}, variable);
      if (!some) return {};
      all.insert(all.end(), some->begin(), some->end());
    }
    return {std::nullopt, distinct(all)};
  }

  std::vector<Expression> distinct(std::vector<Expression> functions) const {
    const std::vector<std::string> names = equations_->system().symbols.names(equations_->system().space);
    std::set<std::string> seen;
    std::erase_if(functions,
                  [&](const Expression& f) { return !seen.insert(typeset(f, names, Notation::source)).second; });
    return functions;
  }

  std::vector<Partial> multiplied(const Partial& partial, int component, int variable, const Guess& guess) {
    const auto& [degree, functions] = factor(component, variable);
    const Expression z = Expression::variable(variable);
    std::vector<Partial> all;
    if (functions) {
      for (const Expression& function : *functions) {
        const Partial next = partial.with(function, variable);
        if (!dependence_.deep().vanishes(component, next.polynomial)) all.push_back(next);
      }
      return all;
    }
    for (int k = degree ? 0 : guess.lowest; k <= degree.value_or(guess.highest); ++k) {
      Partial next = partial;
      Expression& side = k < 0 ? next.below : next.powers;
      side = side * power(z, std::abs(k));
      next.size += std::abs(k) + static_cast<int>(k < 0);
      if (degree) next.polynomial.insert(next.polynomial.end(), k, variable);
      next.guessed += degree ? 0 : std::abs(k);
      if (next.guessed <= guess.total && !dependence_.deep().vanishes(component, next.polynomial)) all.push_back(next);
    }
    return all;
  }

  /// Each product of a component's factors in all variables but `skipped`, and of one of `extras`. An extra serves only
  /// where something is not known of its variables. The simplest come first.
  std::vector<FieldTerm> products(const Guess& guess, const std::vector<Expression>& extras, int skipped) {
    std::vector<std::tuple<int, int, FieldTerm>> sized;
    for (int c = 0; c < variables_; ++c) {
      std::vector<Partial> partials(1);
      for (int v = 0; v < variables_; ++v) {
        if (v == skipped) continue;
        std::vector<Partial> longer;
        for (const Partial& one : partials) std::ranges::move(multiplied(one, c, v, guess), std::back_inserter(longer));
        partials = std::move(longer);
        budget_->spend(1000.0 * static_cast<double>(partials.size()));
      }
      for (const Expression& extra : extras) {
        const auto is_open = [&](int v) { return v < variables_ && !factor(c, v).is_known(); };
        if (!extra.constant() && std::ranges::none_of(variables_in(extra), is_open)) continue;
        // Among equals ∂x goes before ∂t, so that scalings come out as textbooks write them.
        const int place = c < independent_ ? independent_ - 1 - c : c;
        for (const Partial& one : partials) sized.emplace_back(one.size, place, FieldTerm{c, one.times(extra)});
      }
    }
    std::ranges::stable_sort(sized, {}, [](const auto& one) { return std::pair(std::get<0>(one), std::get<1>(one)); });
    std::vector<FieldTerm> terms;
    for (std::size_t k = 0; k < std::min(sized.size(), most_terms); ++k) terms.push_back(std::get<2>(sized[k]));
    return terms;
  }

  /// Whether an unknown is the same for a generator and for its sum with a solution.
  bool counts(int unknown) {
    if (!basis.has_superposition || unknown % variables_ < independent_) return true;
    const MultiIndex& by = dependence_.deep().monomials().factors(unknown / variables_);
    return !by.empty() && by.back() >= independent_;
  }

  const TaylorSolutions& compared() { return is_infinite_ ? dependence_.deep() : *settled_; }
  int compared_order() {
    return std::max(settled_->exact_order(), std::min(compared().exact_order(), highest_compared_order));
  }

  /// The rank of the algebra's derivatives up to an order.
  int whole_rank(int order) {
    const int unknowns = variables_ * compared().monomials().up_to(order);
    Elimination whole(unknowns, *budget_);
    for (int unknown = 0; unknown < unknowns; ++unknown) {
      if (counts(unknown)) whole.add(compared().elimination().value(unknown));
    }
    return whole.rank();
  }

  /// What each field adds to that rank. The constrained family comes before them all.
  std::vector<int> rank_gains(const std::vector<ExactField>& fields, int order) {
    return solver_.rank_gains(basis.constrained, fields, order, [&](int unknown) { return counts(unknown); });
  }

  /// How much of that rank the families lack.
  int missing(int order) {
    const std::vector<int> gains = rank_gains(basis.families, order);
    return whole_rank(order) - std::reduce(gains.begin(), gains.end());
  }

  bool lacks_infinitely_many() { return is_infinite_ && missing(compared_order()) > missing(compared_order() - 1); }

  /// The fields that add to the families and to those before them. Notes whether the algebra is then spanned.
  std::vector<ExactField> essential(const std::vector<ExactField>& fields) {
    std::vector<ExactField> all = basis.families;
    all.insert(all.end(), fields.begin(), fields.end());
    const std::vector<int> gains = rank_gains(all, compared_order());
    basis.is_spanned = std::reduce(gains.begin(), gains.end()) == whole_rank(compared_order());
    std::vector<ExactField> kept;
    for (std::size_t k = basis.families.size(); k < all.size(); ++k) {
      if (gains[k + 1] > 0) kept.push_back(all[k]);
    }
    return kept;
  }

  /// Adds the families in an arbitrary function of `argument`, for the components that are not known in `variable`.
  void add_families(const Expression& argument, int variable, bool is_coordinate) {
    ExactField ansatz{{}, argument};
    const std::vector<FieldTerm> plain = products(plain_guess, {1}, variable);
    for (int k = 0; k <= (is_coordinate ? highest_family_derivative : 1); ++k) {
      for (const FieldTerm& term : plain) {
        if (!factor(term.direction, variable).is_known() && ansatz.terms.size() < most_terms) {
          ansatz.terms.push_back({term.direction, term.function, k});
        }
      }
    }
    if (!ansatz.terms.empty())
      std::ranges::move(essential(solver_.symmetries(ansatz)), std::back_inserter(basis.families));
  }

  void find_families() {
    for (int v = 0; v < variables_; ++v) add_families(Expression::variable(v), v, true);
    if (basis.families.size() > most_sample_families && lacks_infinitely_many()) {
      std::ranges::stable_sort(basis.families, {}, [](const ExactField& family) {
        double length = 0;
        for (const FieldTerm& term : family.terms) length += 1 + term.function.length();
        return length;
      });
      basis.families.resize(most_sample_families);
    }
    std::ranges::stable_sort(basis.families, {}, [](const ExactField& family) {
      return std::ranges::min(family.terms, {}, &FieldTerm::direction).direction;
    });
    for (int a = 0; a < independent_; ++a) {
      for (int b = a + 1; b < independent_; ++b) {
        if (factor(a, a).is_known() || factor(a, b).is_known()) continue;
        for (const Expression& argument : dependence_.characteristics(a, a, b)) add_families(argument, b, false);
      }
    }
  }

  /// Gives each component that is not known an arbitrary function of all the variables in which one is not.
  void find_constrained_family() {
    std::set<int> directions;
    std::set<int> arguments;
    for (int c = 0; c < (basis.has_superposition ? independent_ : variables_); ++c) {
      for (int v = 0; v < variables_; ++v) {
        if (factor(c, v).is_known()) continue;
        directions.insert(c);
        arguments.insert(v);
      }
    }
    // With all the variables, the family would only restate the determining equations.
    if (arguments.empty() || std::ssize(arguments) == variables_) return;
    std::vector<Expression> scales{1};
    for (int v = 0; v < variables_; ++v) {
      const auto& functions = factor(*directions.begin(), v).functions;
      if (functions && !arguments.contains(v)) scales.insert(scales.end(), functions->begin(), functions->end());
    }
    for (const Expression& scale : distinct(scales)) {
      const ConstrainedFamily form{{directions.begin(), directions.end()}, {arguments.begin(), arguments.end()}, scale};
      basis.constrained = with_equations(form, *equations_, *settled_, *budget_);
      if (basis.constrained) return;
    }
  }

  /// Solves in these terms and those that have served so far.
  void extend(const std::vector<FieldTerm>& terms) {
    try {
      std::vector<FieldTerm> all = support_;
      all.insert(all.end(), terms.begin(), terms.end());
      const std::vector<ExactField> fields =
          essential(solver_.symmetries({support_.empty() && found_ < 0 ? all : solver_.independent(all)}));
      if (std::ssize(fields) <= found_) return;
      found_ = static_cast<int>(fields.size());
      support_.clear();
      for (const ExactField& field : fields) std::ranges::copy(field.terms, std::back_inserter(support_));
      keep_functions(support_);
    } catch (const NoExactPoint&) {
      // A root in these terms has no value modulo the prime.
      found_ = std::max(found_, 0);
    }
  }

  void keep_functions(std::vector<FieldTerm> terms) {
    std::ranges::stable_sort(terms, {}, [](const FieldTerm& term) { return term.function.length(); });
    std::vector<Expression> functions{1};
    // The simplest members of the families are those that have names.
    for (int v = 0; is_infinite_ && v < variables_; ++v) functions.push_back(Expression::variable(v));
    for (const FieldTerm& term : terms) functions.push_back(term.function);
    basis.functions = distinct(functions);
    terms.clear();
    for (const Expression& function : basis.functions) terms.push_back({0, function});
    try {
      terms = solver_.independent(terms);
    } catch (const NoExactPoint&) {
      // Products of different modes are independent anyway.
      return;
    }
    basis.functions.clear();
    for (const FieldTerm& term : terms) basis.functions.push_back(term.function);
  }

  const DeterminingEquations* equations_;
  const TaylorSolutions* settled_;
  Budget* budget_;
  Dependence dependence_;
  FieldSolver solver_;
  int variables_;
  int independent_;
  bool is_infinite_;
  std::vector<Factor> factors_;
  std::vector<FieldTerm> support_;  ///< The terms of the generators found.
  int found_ = -1;                  ///< How many those are; −1 before the first attempt.
};

}  // namespace

bool is_linear(EquationSystem system) {
  const int independent = system.space.independent_count();
  for (const Expression& equation : system.equations) {
    for (const int coordinate : system.symbols.coordinates_in(equation)) {
      if (coordinate < independent) continue;
      const std::vector<int> held =
          system.symbols.coordinates_in(expanded(system.symbols.partial(equation, coordinate)));
      if (!held.empty() && held.back() >= independent) return false;
    }
  }
  return true;
}

AlgebraBasis search_basis(const DeterminingEquations& equations, const TaylorSolutions& settled, Budget& budget) {
  std::optional<BasisSearch> search;
  try {
    search.emplace(equations, settled, budget).run();
  } catch (const OverBudget&) {
    if (!search) throw;
    search->basis.is_spanned = false;
    search->basis.was_cut_short = true;
  } catch (const NoExactPoint&) {
    if (search) search->basis.is_spanned = false;
  }
  return search ? search->basis : AlgebraBasis();
}

}  // namespace jetflow::exact
