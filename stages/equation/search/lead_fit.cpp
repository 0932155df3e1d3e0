#include "equation/search/lead_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "core/numerics/parallel.hpp"
#include "core/statistics/distributions.hpp"
#include "equation/search/artefacts.hpp"
#include "equation/search/term_choice.hpp"

namespace jetflow {
namespace {

constexpr int most_sweeps = 6;

/// The cheapest so many terms are searched, and at least so many residuals are left to measure the variance.
constexpr Index series_terms = 160;
constexpr Index field_terms = 240;
constexpr Index quick_terms = 60;
constexpr Index spare_residuals = 10;

/// A series' residuals are summed to about so many, where that loses little.
constexpr double wanted_residuals = 1500;

/// The averages themselves are not trusted further.
constexpr double least_tolerance = 1e-6;
constexpr double usual_largest_misfit = 0.05;

/// A first fit, with equal weights, that leaves more of the leading term than this is not pursued. Nor is a later one
/// that is so many times as far off as a law may be.
constexpr double hopeless_share = 0.7;
constexpr double hopeless_quick_share = 0.2;
constexpr double hopeless_misfits = 4;

/// A missing term raises the model's variance, which then hides it. So searches are made with these shares of it.
constexpr std::array bold_shares{0.1, 0.01};

/// A solver's error follows its steps, and terms in the coordinates can pick up a part of it. They count only when they
/// are so many times the systematic error that they leave, and more than an accurate solver's.
constexpr double stand_in_factor = 10;
constexpr double accurate_solver_error = 1e-5;

BlockSums search_blocks(const WeakForm& form) {
  if (!form.has_every_step()) return {form, 1};
  const double length = std::min(form.usable().sum() / wanted_residuals, form.solutions().correlation_length[0]);
  return {form, std::lround(length)};
}

/// Waves are proposed anew in each search.
bool has_same_terms(const TermSum& a, const TermSum& b) {
  return std::ranges::is_permutation(a.terms, b.terms, [](const LawTerm& x, const LawTerm& y) {
    return x.by == y.by &&
           (x.shape.identity() == y.shape.identity() || (x.constants.size() > 1 && y.constants.size() > 1));
  });
}

class LeadFitter {
 public:
  LeadFitter(const WeakForm& form, const TermMaker& maker, const TermStock& stock, const LeadQuestion& question,
             const SearchSettings& settings)
      : form_(&form), maker_(&maker), question_(&question), settings_(&settings), blocks_(search_blocks(form)) {
    const Index usual = form.has_every_step() ? series_terms : field_terms;
    const Index most = std::min(question.is_quick ? quick_terms : usual,
                                std::max(blocks_.size() - spare_residuals, blocks_.size() / 2));
    for (Index k = 0; k < std::ssize(stock.terms) && std::ssize(plain_) < most; ++k) {
      if (!question.admits(stock.terms[k])) continue;
      plain_.push_back(stock.terms[k]);
      stock_places_.push_back(k);
    }
    needed_ = weak_terms(plain_);
    needed_.push_back(question.lead.weak);
    // One price for a term's coefficient, and one for the choice among the terms.
    rules_ = {std::max(std::log(form.usable().sum()), chi_squared_quantile(settings.significance, 1)) +
                  std::log1p(static_cast<double>(plain_.size())),
              std::max(settings.tolerance.value_or(0), least_tolerance), settings.significance};
    if (question.is_quick || blocks_.size() < 2 * spare_residuals) return;
    std::ranges::copy_if(stock.families, std::back_inserter(shapes_.families),
                         [&](const auto& family) { return !family.empty() && question.admits(family.front()); });
    std::ranges::copy_if(stock.carriers, std::back_inserter(shapes_.carriers), question.admits);
    for (const auto& family : shapes_.families) needed_.push_back(family.front().weak);
    for (const LawTerm& carrier : shapes_.carriers) needed_.push_back(carrier.weak);
  }

  const std::vector<Index>& stock_places() const { return stock_places_; }
  const std::vector<WeakTerm>& needed() const { return needed_; }

  /// `jets` and `averages` are of the smoothed samples, for the terms at `stock_places`.
  LeadFit fit(SmoothJets jets, Matrix averages) {
    jets_ = std::move(jets);
    averages_ = std::move(averages);
    if (plain_.empty() || !starts_well()) return {lead()};
    bool may_be_bold = form_->has_every_step();
    for (int sweep = 1;; ++sweep) {
      // The first linearisation of a series is about its smoothed samples, which may lie far from a solution.
      const Misfit misfit = weigh(sweep == 1 && form_->has_every_step() ? 2 : 1);
      if (sweep > 1 && misfit.overall > hopeless_misfits * settings_->largest_misfit()) return {lead()};
      jets_ = form_->jets(needed_, weighed_.corrections);
      averages_ = form_->averages(jets_, weak_terms(plain_));
      const Vector target = weighed_.residuals + form_->averages(jets_, weak_terms(law_.terms)) * weighed_.coefficients;
      TermChoice choice = choice_with(weighed_.errors.factor, target);
      const TermSum before = std::exchange(law_, choice.best(law_, shapes_));
      if (sweep < most_sweeps && !has_same_terms(law_, before)) continue;
      if (misfit.overall > hopeless_share) return {lead()};
      if (sweep < most_sweeps && misfit.overall > rules_.tolerance && std::exchange(may_be_bold, false) &&
          finds_bolder(target))
        continue;
      return conclusion(choice, misfit);
    }
  }

 private:
  const LawTerm& lead() const { return question_->lead; }

  TermChoice choice_with(const BandMatrix& factor, const Vector& target) const {
    return {Regression(*form_, *maker_, jets_, blocks_, factor, target, natural_size(*form_, lead())), plain_,
            averages_, rules_};
  }

  /// Finds a first law, with equal weights.
  bool starts_well() {
    const Vector target = form_->averages(jets_, {&lead().weak, 1});
    const BandMatrix equal_weights;
    TermChoice choice = choice_with(equal_weights, target);
    // Derivatives of the law itself would be added to filter the noise.
    choice.bar([&](const LawTerm& term) { return outranks(term, lead()); });
    law_ = choice.best({}, shapes_);
    const Vector fitted = form_->averages(jets_, weak_terms(law_.terms)) * law_.coefficients;
    const double share = measure_misfit(*form_, lead(), fitted, target - fitted).overall;
    // On a series the noise may be all that is seen so far.
    return form_->has_every_step() || share < (question_->is_quick ? hopeless_quick_share : hopeless_share);
  }

  bool finds_bolder(const Vector& target) {
    return std::ranges::any_of(bold_shares, [&](double share) {
      const BandMatrix factor =
          covariance_factor(weighed_.noise, form_->usable(), share * weighed_.errors.model_variance);
      TermSum bolder = choice_with(factor, target).best(law_, {});
      if (has_same_terms(bolder, law_)) return false;
      law_ = std::move(bolder);
      return true;
    });
  }

  Misfit weigh(int turns) {
    for (int turn = 0; turn < turns; ++turn)
      weighed_ = weigh_law(*form_, lead(), law_, weighed_, settings_->significance);
    return measure_misfit(*form_, lead(), weighed_.fitted, weighed_.errors.model_errors());
  }

  /// Takes out the terms in the coordinates if they are stand-ins, and returns their relative size.
  double remove_stand_ins(TermChoice& choice, double misfit) {
    std::vector<LawTerm> others = law_.terms;
    if (std::erase_if(others, [](const LawTerm& term) { return term.is_explicit; }) == 0) return 0;
    const BlockSums blocks = smooth_blocks(*form_);
    const Vector fitted = blocks(choice.regression().averages(weak_terms(law_.terms)) * law_.coefficients);
    const Matrix columns = blocks(choice.regression().averages(weak_terms(others)));
    const double size = (fitted - columns * fit_columns(columns, fitted)).norm() / fitted.norm();
    if (size > std::min(stand_in_factor * misfit, settings_->largest_misfit())) return 0;
    choice.bar([](const LawTerm& term) { return term.is_explicit; });
    law_ = choice.best({others}, {});
    return size;
  }

  LeadFit conclusion(TermChoice& choice, const Misfit& misfit) {
    LeadFit result{.lead = lead(), .misfit = misfit};
    const bool is_exact = settings_->tolerance == 0.0;
    const double stand_ins = is_exact ? 0 : remove_stand_ins(choice, std::max(misfit.overall, accurate_solver_error));
    const Regression& regression = choice.regression();
    for (auto& [sum, known] : choice.rivals(law_)) {
      if (result.laws.empty()) result.whole = sum;
      const double artefacts = is_exact ? 0 : remove_artefacts(regression, lead(), choice.pool(), sum, known);
      if (artefacts == 0) regression.add_deviations(sum, known);
      if (result.laws.empty()) result.artefacts = std::max(artefacts, stand_ins);
      result.laws.push_back(std::move(sum));
    }
    const TermSum& law = result.laws.front();
    result.price = law.price() + rules_.common_price * static_cast<double>(law.terms.size());
    result.scatter = std::sqrt(regression.dispersion(0)) / regression.size();
    result.resolution = std::max(choice.smallest_visible_term(result.whole, averages_) / misfit.size, result.scatter);

    const BlockSums blocks = smooth_blocks(*form_);
    const Matrix parts = blocks(regression.averages(weak_terms(law.terms))) * law.coefficients.asDiagonal();
    const Vector level = blocks.weights().normalized();
    const double variation = (parts - level * (level.transpose() * parts)).norm() / std::sqrt(form_->usable().sum());
    result.cancellation = std::max(1.0, variation / misfit.size);
    return result;
  }

  const WeakForm* form_;
  const TermMaker* maker_;
  const LeadQuestion* question_;
  const SearchSettings* settings_;
  BlockSums blocks_;
  ChoiceRules rules_;
  std::vector<LawTerm> plain_;
  std::vector<Index> stock_places_;
  ShapeStock shapes_;
  std::vector<WeakTerm> needed_;

  SmoothJets jets_;
  Matrix averages_;  ///< Of the plain terms.
  TermSum law_;
  WeighedLaw weighed_;
};

}  // namespace

double SearchSettings::largest_misfit() const { return std::max(usual_largest_misfit, tolerance.value_or(0)); }

std::vector<LeadFit> fit_leads(const WeakForm& form, const TermMaker& maker, const TermStock& stock,
                               const std::vector<LeadQuestion>& questions, const SearchSettings& settings) {
  std::vector<LeadFitter> fitters;
  std::vector<WeakTerm> needed;
  std::map<Index, Index> columns;
  std::vector<WeakTerm> shared;
  for (const LeadQuestion& question : questions) {
    const LeadFitter& fitter = fitters.emplace_back(form, maker, stock, question, settings);
    needed.insert(needed.end(), fitter.needed().begin(), fitter.needed().end());
    for (const Index place : fitter.stock_places()) {
      if (columns.try_emplace(place, std::ssize(shared)).second) shared.push_back(stock.terms[place].weak);
    }
  }
  const SmoothJets jets = form.jets(needed);
  const Matrix averages = form.averages(jets, shared);
  std::vector<LeadFit> fits(questions.size());
  for_each_index(std::ssize(fits), [&](Index k) {
    std::vector<Index> own;
    for (const Index place : fitters[k].stock_places()) own.push_back(columns.at(place));
    fits[k] = fitters[k].fit(jets, averages(Eigen::all, own));
  });
  return fits;
}

}  // namespace jetflow
