#include "uses/conservation/search.hpp"

#include <algorithm>
#include <utility>

#include "uses/conservation/integral_basis.hpp"

namespace jetflow::conservation {
namespace {

std::vector<int> space_axes(const JetAlgebra& algebra, int time) {
  std::vector<int> axes;
  for (int axis = 0; axis < algebra.space().independent_count(); ++axis) {
    if (axis != time) axes.push_back(axis);
  }
  return axes;
}

/// What is left of a function when divergences along these axes count as zero.
Column modulo_divergences(JetAlgebra& algebra, const Terms& terms, const std::vector<int>& axes) {
  return axes.empty() ? Column{{0, terms}} : variational_derivative(algebra, terms, axes);
}

std::vector<Powers> independent_products(JetAlgebra& algebra, const std::vector<Powers>& products,
                                         const std::vector<int>& axes) {
  std::vector<Column> columns;
  columns.reserve(products.size());
  for (const Powers& product : products) columns.push_back(modulo_divergences(algebra, single(product), axes));
  std::vector<Powers> kept;
  for (const Index k : independent_columns(algebra, columns)) kept.push_back(products[k]);
  return kept;
}

/// Turns the identities that hold for generic constants into the laws that are worth stating.
class LawCollector {
 public:
  LawCollector(JetAlgebra& algebra, Findings& findings)
      : algebra_(&algebra), findings_(&findings), axes_(space_axes(algebra, findings.time)), basis_(algebra) {}

  void add(const Identity& identity, const Powers& mark) {
    const FoundLaw law = law_of(*algebra_, identity, findings_->time);
    const Terms density = terms_of(law.components[findings_->time]);
    const auto is_left = [&](const auto& field) { return !algebra_->vanishes(field.second); };
    if (std::ranges::none_of(variational_derivative(*algebra_, density, axes_), is_left)) return;
    if (!axes_.empty()) {
      keep(identity, mark, false);
    } else if (basis_.add_if_independent(density, law.degree)) {
      highest_degree_ = std::max(highest_degree_, law.degree);
      keep(identity, mark, false);
    } else {
      dependent_.push_back({identity, mark, density, law.degree});
    }
  }

  /// Puts the laws in order, and adds the dependent integrals that are as simple as the others.
  void finish() {
    if (!axes_.empty()) {
      // A logarithm costs the ansatz no more than a variable, but reads harder.
      const auto is_logarithm = [&](const auto& factor) {
        return algebra_->kind(factor.first) == symbolic::Atom::Kind::logarithm;
      };
      std::ranges::stable_partition(findings_->laws, [&](const FoundLaw& law) {
        return std::ranges::none_of(law.components[findings_->time], [&](const MeasuredTerm& term) {
          return std::ranges::any_of(term.powers, is_logarithm);
        });
      });
      return;
    }
    std::ranges::stable_sort(findings_->laws, {},
                             [](const FoundLaw& law) { return std::pair(law.degree, law.components.front().size()); });
    for (const auto& [identity, mark, density, degree] : dependent_) {
      if (degree <= highest_degree_ && basis_.add_if_no_polynomial(density, degree)) keep(identity, mark, true);
    }
  }

 private:
  struct Dependent {
    Identity identity;
    Powers mark;
    Terms density;
    int degree = 0;
  };

  void keep(const Identity& identity, const Powers& mark, bool is_dependent) {
    const std::optional<Identity> general = for_all_constants(*algebra_, identity);
    if (!general) {
      findings_->unwritten += is_dependent ? 0 : 1;
      return;
    }
    FoundLaw& law = findings_->laws.emplace_back(law_of(*algebra_, *general, findings_->time));
    law.mark = mark;
    law.is_dependent = is_dependent;
  }

  JetAlgebra* algebra_;
  Findings* findings_;
  std::vector<int> axes_;
  IntegralBasis basis_;
  std::vector<Dependent> dependent_;
  int highest_degree_ = 0;
};

/// Finds the combinations of the pieces that pieces along `axes` complete to an identity.
void collect_laws(JetAlgebra& algebra, const std::vector<Piece>& pieces, const std::vector<int>& axes,
                  double significance, Findings& findings) {
  std::vector<Column> conditions;
  conditions.reserve(pieces.size());
  for (const Piece& piece : pieces) conditions.push_back(modulo_divergences(algebra, piece.divergence, axes));
  LawCollector collector(algebra, findings);
  for (const Dependence& dependence : dependences(algebra, conditions, Constants::generic, significance)) {
    std::vector<Piece> given;
    for (const Share& share : dependence) given.push_back(pieces[share.column]);
    if (const std::optional<Identity> identity = integrated(algebra, given, axes)) {
      collector.add(*identity, given.back().powers);
    } else if (!axes.empty()) {
      ++findings.unwritten;
    }
  }
  collector.finish();
}

Findings laws_by_multipliers(JetAlgebra& algebra, const std::vector<Terms>& equations, const Request& request) {
  Findings findings{request.times.front(), multiplier_ansatz(algebra, equations, request)};
  std::vector<Piece> pieces;
  for (const Powers& product : independent_products(algebra, findings.ansatz.products, {})) {
    for (const Terms& equation : equations)
      pieces.push_back({Piece::no_axis, product, algebra.product(single(product), equation)});
  }
  // Time goes last, so that a density has only what no flux can take.
  std::vector<int> axes = space_axes(algebra, findings.time);
  axes.push_back(findings.time);
  collect_laws(algebra, pieces, axes, request.significance, findings);
  return findings;
}

}  // namespace

std::optional<Evolution> evolution_for(JetAlgebra& algebra, const std::vector<Terms>& equations,
                                       const Request& request) {
  for (const int time : request.times) {
    if (auto evolution = evolution_of(algebra, equations, request.governed, time)) return evolution;
  }
  return std::nullopt;
}

Findings laws_by_densities(JetAlgebra& algebra, const Evolution& evolution, ProductAnsatz ansatz,
                           const Request& request) {
  Findings findings{evolution.time, std::move(ansatz)};
  const std::vector<int> axes = space_axes(algebra, evolution.time);
  ChainRule rate_of = time_derivative(algebra, evolution);
  std::vector<Piece> pieces;
  for (const Powers& product : independent_products(algebra, findings.ansatz.products, axes))
    pieces.push_back({evolution.time, product, rate_of(single(product))});
  collect_laws(algebra, pieces, axes, request.significance, findings);
  return findings;
}

Findings laws_of(JetAlgebra& algebra, const std::vector<Terms>& equations, const Request& request) {
  const std::optional<Evolution> evolution = evolution_for(algebra, equations, request);
  if (!evolution) return laws_by_multipliers(algebra, equations, request);
  return laws_by_densities(algebra, *evolution, density_ansatz(algebra, equations, *evolution, request), request);
}

}  // namespace jetflow::conservation
