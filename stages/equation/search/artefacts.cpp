#include "equation/search/artefacts.hpp"

#include <algorithm>
#include <cmath>

#include "core/formulas/monomial.hpp"

namespace jetflow {
namespace {

/// Two standard errors.
constexpr double artefact_price = 4;

/// A factor of 10 in the residuals.
constexpr double convincing_gain = 100;

/// A term with its derivatives taken off: u·u_xxx and (u²)_xxx are both made of u, u and x, x, x.
struct Makeup {
  const void* function = nullptr;  ///< Of a term that is no monomial.
  MultiIndex variables;
  MultiIndex by;
};

Makeup makeup_of(const LawTerm& term, const JetSpace& space) {
  const std::optional<MultiIndex> factors = as_monomial(term.shape);
  if (!factors) return {term.shape.identity(), {}, term.by};
  const std::vector<Derivative> derivatives = space.derivatives();
  Makeup makeup{.by = term.by};
  for (const int column : *factors) {
    const bool is_jet = column >= space.independent_count() && column < space.dimension();
    makeup.variables.push_back(
        is_jet ? space.independent_count() + derivatives[column - space.independent_count()].dependent : column);
    if (is_jet) std::ranges::copy(derivatives[column - space.independent_count()].by, std::back_inserter(makeup.by));
  }
  std::ranges::sort(makeup.variables);
  std::ranges::sort(makeup.by);
  return makeup;
}

bool stems_from(const WeakForm& form, const LawTerm& child, const LawTerm& origin, double ratio, Index least_gap) {
  const Makeup term = makeup_of(child, form.solutions().space);
  const Makeup parent = makeup_of(origin, form.solutions().space);
  const Index gap = std::ssize(term.by) - std::ssize(parent.by);
  const bool is_alike = term.function == parent.function && term.variables == parent.variables;
  if (parent.by.empty() || gap < least_gap || !is_alike || !std::ranges::includes(term.by, parent.by)) return false;
  MultiIndex further;
  std::ranges::set_difference(term.by, parent.by, std::back_inserter(further));
  // A few times what a one-sided difference has, since the step in time adds to it.
  double bound = 4 / std::tgamma(static_cast<double>(gap) + 2);
  for (const int axis : further) {
    const Vector& nodes = form.grids().front().axes[axis];
    bound *= (nodes.maxCoeff() - nodes.minCoeff()) / static_cast<double>(nodes.size() - 1);
  }
  return std::abs(ratio) < bound;
}

std::vector<bool> solver_artefacts(const WeakForm& form, const LawTerm& lead, const TermSum& sum) {
  std::vector<bool> artefacts(sum.terms.size());
  for (Index k = 0; k < std::ssize(sum.terms); ++k) {
    artefacts[k] = stems_from(form, sum.terms[k], lead, sum.coefficients[k], 1);
    for (Index parent = 0; !artefacts[k] && parent < std::ssize(sum.terms); ++parent) {
      artefacts[k] =
          stems_from(form, sum.terms[k], sum.terms[parent], sum.coefficients[k] / sum.coefficients[parent], 2);
    }
  }
  return artefacts;
}

/// The terms at these places, with their coefficients and any deviations.
TermSum part_of(const TermSum& sum, const std::vector<Index>& places) {
  TermSum part{{}, sum.coefficients(places)};
  std::vector<Index> rows = places;
  for (Index k = 0, next = std::ssize(sum.terms); k < std::ssize(sum.terms); next += sum.terms[k++].constants.size()) {
    if (!std::ranges::binary_search(places, k)) continue;
    part.terms.push_back(sum.terms[k]);
    for (Index constant = 0; constant < sum.terms[k].constants.size(); ++constant) rows.push_back(next + constant);
  }
  if (sum.deviations.size() > 0) part.deviations = sum.deviations(rows, Eigen::all);
  return part;
}

template <class Test>
std::vector<Index> places_where(Index count, const Test& test) {
  std::vector<Index> places;
  for (Index k = 0; k < count; ++k) {
    if (test(k)) places.push_back(k);
  }
  return places;
}

/// A term too weak to pay its price can still bias the others. Artefacts are to be expected, so they cost far less.
void add_weak_artefacts(const Regression& regression, const LawTerm& lead, const TermPool& pool, TermSum& sum,
                        Matrix& known) {
  const WeakForm& form = regression.form();
  for (Index place = 0; place < std::ssize(pool.terms); ++place) {
    const LawTerm& term = pool.terms[place];
    const auto is_parent = [&](const LawTerm& parent) { return stems_from(form, term, parent, 0, 2); };
    if (std::ranges::count(sum.terms, term) > 0 ||
        !(stems_from(form, term, lead, 0, 1) || std::ranges::any_of(sum.terms, is_parent)))
      continue;
    Matrix columns(known.rows(), known.cols() + 1);
    columns << known, pool.columns.col(place);
    TermSum longer{sum.terms, fit_columns(columns, regression.target())};
    longer.terms.push_back(term);
    const double gain = regression.deviance((regression.target() - known * sum.coefficients).squaredNorm()) -
                        regression.deviance((regression.target() - columns * longer.coefficients).squaredNorm());
    if (gain < artefact_price || !solver_artefacts(form, lead, longer).back()) continue;
    sum = std::move(longer);
    known = std::move(columns);
  }
}

}  // namespace

double remove_artefacts(const Regression& regression, const LawTerm& lead, const TermPool& pool, TermSum& sum,
                        Matrix known) {
  if (regression.form().has_every_step()) return 0;
  add_weak_artefacts(regression, lead, pool, sum, known);
  const std::vector<bool> artefacts = solver_artefacts(regression.form(), lead, sum);
  if (std::ranges::count(artefacts, true) == 0) return 0;
  const Index count = known.cols();
  const Vector fitted = known * sum.coefficients;
  const auto squares_without = [&](const auto& is_left_out) {
    const Matrix columns = known(Eigen::all, places_where(count, [&](Index k) { return !is_left_out(k); }));
    return (fitted - columns * fit_columns(columns, fitted)).squaredNorm();
  };
  // The solver's other errors are of the same size, and small terms may only stand in for them. A true one explains
  // far more than it leaves.
  const double left =
      Deviance::systematic_freedom * regression.dispersion((regression.target() - fitted).squaredNorm());
  const double least = std::min(squares_without([&](Index k) { return artefacts[k]; }), convincing_gain * left);
  const std::vector<Index> kept = places_where(count, [&](Index k) {
    return artefacts[k] || squares_without([=](Index other) { return other == k; }) >= least;
  });
  const double squares = squares_without([&](Index k) { return artefacts[k] || !std::ranges::binary_search(kept, k); });

  // The artefacts are fitted along, which takes the solver's bias out of the other coefficients.
  sum = part_of(sum, kept);
  Matrix columns = known(Eigen::all, kept);
  regression.fit(sum, columns);
  regression.add_deviations(sum, columns);
  sum = part_of(sum, places_where(std::ssize(kept), [&](Index k) { return !artefacts[kept[k]]; }));
  return std::sqrt(squares) / regression.size();
}

}  // namespace jetflow
