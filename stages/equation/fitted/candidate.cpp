#include "equation/fitted/candidate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/numerics/dense.hpp"
#include "core/numerics/quantile.hpp"

namespace jetflow {
namespace {

constexpr Index generic_point_count = 400;

/// Prices, as the logarithm of the factor by which a term or an order must lower the misfit. Laws seldom depend on the
/// place, have high powers or multiply derivatives, while such terms can mimic anything, so they cost more.
constexpr double term_price = 0.4;
constexpr double order_price = 0.3;
constexpr double factor_price = 0.02;
constexpr double unusual_factor_price = 0.2;
constexpr double implicit_price = 0.4;  ///< For a relation that cannot be solved for a derivative without dividing.

/// The range of what a solver is taken to get wrong, relative to the largest term.
constexpr double least_solver_level = 2e-3;
constexpr double largest_solver_level = 5e-2;

/// A term under this share of the largest belongs to the law only if it stands far above the misfit.
constexpr double small_term_share = 1e-2;
constexpr double small_term_prominence = 30;

constexpr double largest_smoothing_share = 0.25;

constexpr double quick_misfit_floor = 1e-6;
constexpr double misfit_floor = 1e-10;

/// Nothing is gained by fitting the error of the jets, and little by fitting the error of a solver.
double misfit_score(double misfit, double error) {
  const double excess = std::log(std::hypot(misfit, 0.3 * error) / least_solver_level);
  return std::log(least_solver_level) + (excess > 0 ? excess : excess / 3);
}

double length_in(const Matrix& gram, const Combination& fit) {
  double square = 0;
  for (Index i = 0; i < fit.coefficients.size(); ++i) {
    double row = gram(fit.terms[i], fit.terms[i]) * fit.coefficients[i];
    for (Index j = 0; j < i; ++j) row += 2 * gram(fit.terms[j], fit.terms[i]) * fit.coefficients[j];
    square += row * fit.coefficients[i];
  }
  return std::sqrt(std::max(square, 0.0));
}

/// Factors that bring the largest rows down to a common size, and all together to length 1. High powers are large at
/// a few peaks only, and without this a relation would win by holding there.
Vector row_scales(const Matrix& summands) {
  const Vector sizes = summands.rowwise().norm();
  const double common = std::max(quantile(sizes, 0.75), 1e-6 * sizes.maxCoeff());
  const Vector scales = (sizes.array().square() + common * common).rsqrt();
  return scales / scales.cwiseProduct(sizes).norm();
}

bool has_common_factor(const std::vector<int>& terms, const Dictionary& dictionary) {
  return std::ranges::any_of(dictionary.terms[terms.front()].factors, [&](int factor) {
    return std::ranges::all_of(
        terms, [&](int term) { return std::ranges::binary_search(dictionary.terms[term].factors, factor); });
  });
}

/// The grid's step times the wave number that the ratio of the third to the first derivative shows.
double phase_step(const SampledJets& jets, const GenericPoints& generic, int axis) {
  double largest = 0;
  for (int variable = 0; variable < jets.space.dependent_count(); ++variable) {
    const double first = generic.scale[jets.space.column({variable, {axis}})];
    const double third = generic.scale[jets.space.column({variable, {axis, axis, axis}})];
    largest = std::max(largest, jets.spacing[axis] * std::sqrt(third / first));
  }
  return largest;
}

}  // namespace

Vector vanishing_combination(const Matrix& columns) {
  Vector coefficients(columns.cols());
  coefficients << -1, least_squares(columns.rightCols(columns.cols() - 1), columns.col(0));
  return coefficients;
}

RelationJudge::RelationJudge(const SampledJets& jets, const Dictionary& dictionary)
    : jets_(jets),
      dictionary_(dictionary),
      generic_(generic_points(jets, generic_point_count)),
      table_(jets, dictionary, generic_) {
  // Central differences are off by (kh)²/6 or less, and Euler's step by ωh/2. Both get some room.
  for (int axis = 0; axis < jets.space.independent_count(); ++axis) {
    if (axis != dictionary.time)
      space_level_ = std::max(space_level_, std::pow(phase_step(jets, generic_, axis), 2) / 2);
  }
  space_level_ = std::clamp(space_level_, least_solver_level, largest_solver_level);
  time_level_ = std::clamp(0.75 * phase_step(jets, generic_, dictionary.time), space_level_, largest_solver_level);
}

/// A small residual is no merit if the terms cancel everywhere, as in sin u ≈ u − u³/6, or if it is the square of a
/// mediocre one, which shows in a gradient that vanishes too.
double RelationJudge::cancellation(const Combination& fit) const {
  const auto share = [&](const Matrix& gram) {
    const double size = fit.coefficients.cwiseProduct(gram.diagonal()(fit.terms).cwiseSqrt()).norm();
    return size > 0 ? length_in(gram, fit) / size : 0;
  };
  return std::clamp(std::min(share(table_.generic_gram), share(table_.slope_gram)), misfit_floor, 1.0);
}

double RelationJudge::price(const std::vector<int>& terms) const {
  double total = 0;
  bool is_explicit = false;
  for (const int index : terms) {
    const DictionaryTerm& term = dictionary_.terms[index];
    const auto factors = static_cast<int>(term.factors.size());
    const auto derivatives = std::ranges::count_if(term.derivatives, [](const Derivative& d) { return !d.by.empty(); });
    const auto unusual = term.explicit_factors + std::max(0, factors - 3) + std::max<Index>(0, derivatives - 1);
    total += term_price + factor_price * (factors + term.order) + unusual_factor_price * unusual;
    is_explicit = is_explicit || term.is_lone_derivative;
  }
  const auto in_time = [&](int index) { return dictionary_.time_derivatives(index); };
  const Index most_in_time = in_time(std::ranges::max(terms, {}, in_time));
  const auto leads = std::ranges::count(terms, std::max<Index>(most_in_time, 1), in_time);
  return total + (is_explicit ? 0 : implicit_price) + (leads > 1 ? unusual_factor_price : 0);
}

double RelationJudge::quick_score(const Combination& fit) const {
  if (has_common_factor(fit.terms, dictionary_)) return std::numeric_limits<double>::infinity();
  const double size = fit.coefficients.norm();
  const double misfit = std::max(length_in(table_.gram, fit) / size, quick_misfit_floor);
  const double share = cancellation(fit);
  return misfit_score(misfit / share, length_in(table_.error_gram, fit) / size / share) + price(fit.terms);
}

/// Truncation adds to a term the same with two more derivatives in space, or one more in time, times a power of the
/// step. So u_xxxx or u_tt, small beside u_t = u_xx, is an artefact, while a small damping u or viscosity u_xx is not.
/// Smoothing leaves terms of that kind too. They show by the `shift` of their coefficient when the jets are disturbed.
bool RelationJudge::is_artefact(const Combination& fit, Index position, double misfit, double shift) const {
  const double largest = fit.coefficients.cwiseAbs().maxCoeff();
  const double share = std::abs(fit.coefficients[position]) / largest;
  if (share < std::min(small_term_share, small_term_prominence * std::max(misfit, quick_misfit_floor))) return true;
  const int own = fit.terms[position];
  for (Index k = 0; k < fit.coefficients.size(); ++k) {
    const DictionaryTerm& other = dictionary_.terms[fit.terms[k]];
    if (other.by.empty() || !std::ranges::includes(dictionary_.terms[own].by, other.by)) continue;
    const double ratio = std::abs(fit.coefficients[position] / fit.coefficients[k]);
    const bool more_in_space = dictionary_.terms[own].by.size() >= other.by.size() + 2;
    const bool more_in_time = dictionary_.time_derivatives(own) > dictionary_.time_derivatives(fit.terms[k]);
    // The law turns u_tt into other terms with one derivative in time.
    const bool as_many_in_time = dictionary_.time_derivatives(fit.terms[k]) > 0 && other.is_lone_derivative;
    if (more_in_space && ratio < largest_smoothing_share && 3 * std::abs(shift) > std::abs(fit.coefficients[position]))
      return true;
    if (more_in_time || as_many_in_time ? ratio < time_level_ : more_in_space && ratio < space_level_) return true;
  }
  return false;
}

std::optional<Candidate> RelationJudge::judge(const Combination& fit) const {
  // The largest term is the best target: with it the residual is nearly the least for the size of the terms.
  Combination exact = fit;
  Index largest = 0;
  fit.coefficients.cwiseAbs().maxCoeff(&largest);
  std::swap(exact.terms[0], exact.terms[largest]);
  const Matrix columns = table_.values(Eigen::all, exact.terms);
  exact.coefficients = vanishing_combination(columns);

  Candidate candidate;
  candidate.cancellation = cancellation(exact);
  const Vector scales = row_scales(columns * exact.coefficients.asDiagonal()) / candidate.cancellation;
  candidate.misfit =
      std::max(scales.cwiseProduct(columns * exact.coefficients).norm(), misfit_floor / candidate.cancellation);
  const Matrix errors = table_.errors(Eigen::all, exact.terms);
  candidate.error = scales.cwiseProduct(errors * exact.coefficients).norm();
  const Vector shifts = vanishing_combination(columns + errors) - exact.coefficients;
  std::vector<Index> kept;
  for (Index k = 0; k < exact.coefficients.size(); ++k) {
    if (is_artefact(exact, k, candidate.misfit * candidate.cancellation, shifts[k])) {
      candidate.artefacts.push_back(exact.terms[k]);
      continue;
    }
    kept.push_back(k);
    candidate.law.terms.push_back(exact.terms[k]);
    candidate.order = std::max(candidate.order, dictionary_.terms[exact.terms[k]].order);
  }
  const auto is_known = [&](int term) { return dictionary_.terms[term].derivatives.empty(); };
  if (kept.size() < 2 || std::ranges::all_of(candidate.law.terms, is_known) ||
      has_common_factor(candidate.law.terms, dictionary_))
    return std::nullopt;
  candidate.law.coefficients = exact.coefficients(kept);
  candidate.law_misfit = scales.cwiseProduct(columns(Eigen::all, kept) * candidate.law.coefficients).norm();
  candidate.score =
      misfit_score(candidate.misfit, candidate.error) + price(exact.terms) + order_price * candidate.order;
  return candidate;
}

std::vector<Candidate> RelationJudge::vanishing_derivatives() const {
  std::vector<Candidate> candidates;
  for (int index = 0; index < std::ssize(dictionary_.terms); ++index) {
    const DictionaryTerm& term = dictionary_.terms[index];
    if (!term.is_lone_derivative || generic_.remnant[term.factors.front()] == 1) continue;
    const double misfit = std::max(generic_.remnant[term.factors.front()], misfit_floor);
    const double score = misfit_score(misfit, 0) + price({index}) + order_price * term.order;
    candidates.push_back({{{index}, Vector::Ones(1)}, {}, term.order, misfit, misfit, misfit, 1, score});
  }
  return candidates;
}

}  // namespace jetflow
