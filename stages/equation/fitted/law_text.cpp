#include "equation/fitted/law_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "core/formulas/derivative.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/result_formulas.hpp"
#include "core/formulas/tidy_number.hpp"
#include "core/numerics/dense.hpp"
#include "core/statistics/distributions.hpp"
#include "equation/dictionary/usual_terms.hpp"

namespace jetflow {
namespace {

using JetPolynomial = std::map<MultiIndex, double>;

JetPolynomial by_leibniz(const JetPolynomial& polynomial, Derivation& total) {
  JetPolynomial result;
  for (const auto& [factors, coefficient] : polynomial) {
    for (Index k = 0; k < std::ssize(factors); ++k) {
      const std::optional<MultiIndex> rate = as_monomial(total(Expression::variable(factors[k])));
      if (!rate) continue;
      MultiIndex changed = factors;
      changed.erase(changed.begin() + k);
      changed.insert(changed.end(), rate->begin(), rate->end());
      std::ranges::sort(changed);
      result[changed] += coefficient;
    }
  }
  return result;
}

class LawWriter {
 public:
  explicit LawWriter(const SampledJets& solutions)
      : names_(column_names(solutions)), written_(formula_names(names_)), total_(total_derivatives(solutions.space)) {}

  /// The term, with these in the places of its own constants.
  Expression carried_out(const LawTerm& term, const std::vector<Expression>& constants) {
    std::vector<Expression> values;
    values.reserve(names_.size() + constants.size());
    for (int column = 0; column < std::ssize(names_); ++column) values.push_back(Expression::variable(column));
    values.insert(values.end(), constants.begin(), constants.end());
    Expression result = substitute(term.shape, values);
    for (const int axis : term.by) result = total_[axis](result);
    return result;
  }

  std::string formula(const TermSum& sum) {
    const auto constant = [&](Index k) { return Expression::variable(static_cast<int>(std::ssize(names_) + k)); };
    Expression right;
    Index next = std::ssize(sum.terms);
    for (Index k = 0; k < std::ssize(sum.terms); ++k) {
      std::vector<Expression> own;
      while (std::ssize(own) < sum.terms[k].constants.size()) own.push_back(constant(next++));
      right = right + constant(k) * carried_out(sum.terms[k], own);
    }
    std::vector<std::string> names = written_;
    for (Index k = 0; k < next; ++k) names.push_back(fmt::format("`#{}`", k));
    return typeset(right, names, Notation::source);
  }

  /// The functions that a term is the sum of, with their multiples. Its constants keep the digits that are known.
  std::vector<std::pair<std::string, double>> parts(const LawTerm& term, const Vector& errors) {
    const std::optional<MultiIndex> factors = term.constants.size() == 0 ? as_monomial(term.shape) : std::nullopt;
    if (!factors) {
      std::vector<Expression> rounded;
      for (Index k = 0; k < term.constants.size(); ++k) {
        // Only a wave has several constants, and the last is its phase.
        const double value = k > 0 && k + 1 == term.constants.size()
                                 ? std::remainder(term.constants[k], 2 * std::numbers::pi)
                                 : term.constants[k];
        rounded.push_back(parse_expression(tidy_number(value, tolerated_errors * errors[k]), {}));
      }
      return {{typeset(carried_out(term, rounded), written_, Notation::source), 1}};
    }
    JetPolynomial polynomial{{*factors, 1}};
    for (const int axis : term.by) polynomial = by_leibniz(polynomial, total_[axis]);
    std::vector<std::pair<std::string, double>> all;
    for (const auto& [monomial, multiple] : polynomial) all.emplace_back(monomial_text(monomial, names_), multiple);
    return all;
  }

 private:
  std::vector<std::string> names_;
  std::vector<std::string> written_;
  std::vector<Derivation> total_;
};

Index order_of_term(const LawTerm& term) {
  Index order = 0;
  for (const Derivative& inner : term.highest) order = std::max(order, std::ssize(inner.by));
  return order;
}

/// The right side's functions, by their order.
std::vector<Relation::Summand> summands_of(LawWriter& writer, const TermSum& sum) {
  struct Share {
    Index order;
    std::string function;
    Vector multiples;  ///< Of each term's coefficient.
  };
  std::vector<Share> shares;
  const Index count = std::ssize(sum.terms);
  const Vector errors = sum.deviations.rowwise().norm();
  for (Index k = 0, next = count; k < count; next += sum.terms[k++].constants.size()) {
    for (const auto& [function, multiple] :
         writer.parts(sum.terms[k], errors.segment(next, sum.terms[k].constants.size()))) {
      auto share = std::ranges::find(shares, function, &Share::function);
      if (share == shares.end())
        share = shares.insert(share, {order_of_term(sum.terms[k]), function, Vector::Zero(count)});
      share->multiples[k] += multiple;
    }
  }
  std::ranges::stable_sort(shares, {}, &Share::order);
  std::vector<Relation::Summand> summands;
  summands.reserve(shares.size());
  for (const auto& [order, function, multiples] : shares) {
    summands.push_back(
        {function, multiples.dot(sum.coefficients), (multiples.transpose() * sum.deviations.topRows(count)).norm()});
  }
  return summands;
}

}  // namespace

WrittenLaw write_law(const SampledJets& solutions, const JetSpace& space, const LawTerm& lead, const TermSum& sum) {
  LawWriter writer(solutions);
  Relation relation{.terms = {{writer.parts(lead, {}).front().first, 1}}};
  const Relation right{.terms = summands_of(writer, sum)};
  const auto side = [&](const Relation& part) {
    return typeset_relation(part, space, space.names(), Notation::display);
  };
  relation.text = side(relation) + " = " + side(right);
  for (const auto& [function, coefficient, error] : right.terms)
    relation.terms.push_back({function, -coefficient, error});

  Law law{lead.highest.front(), writer.formula(sum), Vector(sum.deviations.rows()), sum.deviations, relation.text};
  law.constants.head(sum.coefficients.size()) = sum.coefficients;
  for (Index next = sum.coefficients.size(); const LawTerm& term : sum.terms) {
    law.constants.segment(next, term.constants.size()) = term.constants;
    next += term.constants.size();
  }
  return {std::move(law), std::move(relation)};
}

std::optional<std::string> conserved_sum(const std::vector<Relation>& laws, const std::vector<std::string>& variables,
                                         double significance) {
  const Index count = std::ssize(laws);
  std::map<std::string, Matrix> functions;  // The coefficient and the error in each law.
  for (Index k = 0; k < count; ++k) {
    for (const auto& [function, coefficient, error] : std::span(laws[k].terms).subspan(1)) {
      functions.try_emplace(function, Matrix::Zero(2, count)).first->second.col(k) << coefficient, error;
    }
  }
  if (count < 2 || functions.empty()) return std::nullopt;
  Matrix table = Matrix::Zero(std::max(std::ssize(functions), count), count);
  Matrix errors = table;
  for (Index row = 0; const auto& [function, entries] : functions) {
    table.row(row) = entries.row(0) / entries.row(1).norm();
    errors.row(row++) = entries.row(1).normalized();
  }
  if (!table.allFinite()) return std::nullopt;
  const Svd parts = svd(table);
  Vector weights = parts.v.col(count - 1);
  const Vector scatter = (errors * weights.asDiagonal()).rowwise().norm().cwiseMax(1e-3);
  if ((table * weights).cwiseQuotient(scatter).squaredNorm() >
      chi_squared_quantile(significance, static_cast<double>(functions.size())))
    return std::nullopt;
  Index largest = 0;
  weights.cwiseAbs().maxCoeff(&largest);
  weights /= weights[largest];
  const double tolerance = tolerated_errors * weights.norm() / parts.values[count - 2];
  std::vector<Multiple> multiples;
  for (Index k = 0; k < count; ++k) {
    if (std::abs(weights[k]) > tolerance) multiples.push_back({tidy_number(weights[k], tolerance), variables[k]});
  }
  if (multiples.size() < 2) return std::nullopt;
  return typeset_sum(multiples, Notation::display);
}

}  // namespace jetflow
