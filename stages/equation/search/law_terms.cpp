#include "equation/search/law_terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/formulas/derivative.hpp"
#include "core/formulas/parse.hpp"
#include "equation/dictionary/usual_terms.hpp"
#include "jetflow/error.hpp"

namespace jetflow {

TermMaker::TermMaker(const SampledJets& solutions)
    : names_(column_names(solutions)),
      derivatives_(solutions.space.derivatives()),
      axes_(solutions.space.independent_count()),
      order_(solutions.space.order),
      columns_(std::ssize(names_)) {
  names_.emplace_back(Dictionary::constant.substr(1, Dictionary::constant.size() - 2));
}

LawTerm TermMaker::read(const Dictionary::Term& term, double constant) const {
  const Expression shape = parse_expression(term.function, names_);
  const bool is_within = std::ssize(term.by) <= order_ &&
                         std::ranges::all_of(term.by, [&](int axis) { return axis >= 0 && axis < axes_; });
  if (!is_within)
    throw UserError(fmt::format(R"(the derivative of the term "{}" is not in the jet space)", term.function));
  return make(shape, term.by, term.price,
              Vector::Constant(std::ranges::count(variables_in(shape), columns_), constant));
}

LawTerm TermMaker::make(const Expression& shape, MultiIndex by, double price, Vector constants) const {
  LawTerm term{shape, std::move(by), price, std::move(constants)};
  term.weak = {with_values(shape, term.constants), term.by};
  for (const int column : variables_in(shape)) {
    if (column < axes_) term.is_explicit = true;
    if (column < axes_ || column >= axes_ + std::ssize(derivatives_)) continue;
    Derivative& inner = term.highest.emplace_back(derivatives_[column - axes_]);
    inner.by.insert(inner.by.end(), term.by.begin(), term.by.end());
    std::ranges::sort(inner.by);
  }
  return term;
}

LawTerm TermMaker::make(const Derivative& derivative) const {
  return make(Expression::variable(axes_ + derivative.dependent), derivative.by, 0);
}

std::vector<WeakTerm> TermMaker::slopes(std::span<const LawTerm> terms, const Vector& coefficients) const {
  std::vector<WeakTerm> all;
  for (Index k = 0; k < std::ssize(terms); ++k) {
    for (Index constant = 0; constant < terms[k].constants.size(); ++constant) {
      const Expression slope =
          with_values(derivative(terms[k].shape, static_cast<int>(columns_ + constant)), terms[k].constants);
      all.push_back({(coefficients.size() > 0 ? coefficients[k] : 1) * slope, terms[k].by});
    }
  }
  return all;
}

Expression TermMaker::with_values(const Expression& shape, const Vector& constants) const {
  if (constants.size() == 0) return shape;
  std::vector<Expression> values;
  values.reserve(columns_ + constants.size());
  for (int column = 0; column < columns_; ++column) values.push_back(Expression::variable(column));
  values.insert(values.end(), constants.begin(), constants.end());
  return substitute(shape, values);
}

TermStock::TermStock(const Dictionary& dictionary, const TermMaker& maker) {
  // Terms with one function share it, so that it is evaluated once.
  std::map<std::string, LawTerm> functions;
  for (const Dictionary::Term& term : dictionary.terms) {
    const auto [known, is_new] = functions.try_emplace(term.function);
    if (is_new) known->second = maker.read(term);
    terms.push_back(maker.make(known->second.shape, term.by, term.price, known->second.constants));
  }
  std::ranges::stable_sort(terms, {}, &LawTerm::price);
  for (const auto& [term, starts] : dictionary.families) {
    std::vector<LawTerm>& family = families.emplace_back();
    for (const double start : starts) family.push_back(maker.read(term, start));
  }
  for (const Dictionary::Term& carrier : dictionary.carriers) carriers.push_back(maker.read(carrier));
}

std::vector<WeakTerm> weak_terms(std::span<const LawTerm> terms) {
  std::vector<WeakTerm> weak;
  for (const LawTerm& term : terms) weak.push_back(term.weak);
  return weak;
}

bool descends_from(const Derivative& derivative, const Derivative& origin) {
  return derivative.dependent == origin.dependent && std::ranges::includes(derivative.by, origin.by);
}

bool outranks(const LawTerm& term, const LawTerm& lead) {
  const auto descends = [&](const Derivative& inner) { return descends_from(inner, lead.highest.front()); };
  return !lead.is_explicit && std::ranges::any_of(term.highest, descends);
}

}  // namespace jetflow
