#include "output/formats/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "core/numerics/counting.hpp"
#include "jetflow/collapse.hpp"
#include "jetflow/whole_algebra.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// The degree, if the functions are all the monomials up to one.
std::optional<int> full_degree(const Ansatz& ansatz) {
  // For a symbolic constant.
  const auto some_fraction = [](std::string_view) { return std::optional<Expression>(0.5); };
  int degree = 0;
  for (const std::string& function : ansatz.functions) {
    const auto factors = as_monomial(parse_expression(function, ansatz.variables, some_fraction));
    if (!factors) return std::nullopt;
    degree = std::max(degree, static_cast<int>(factors->size()));
  }
  const int all = monomial_count(static_cast<int>(ansatz.variables.size()), degree);
  return all == std::ssize(ansatz.functions) ? std::optional(degree) : std::nullopt;
}

/// Such a result has a scaling form and no spectrum.
bool is_by_finite_flows(const Symmetries& symmetries) {
  return symmetries.collapse && symmetries.singular_values.empty();
}

std::string with_digits(double value, int digits) {
  return typeset_sum({{fmt::format("{:.{}g}", value, digits), ""}}, Notation::source);
}

}  // namespace

std::string_view verdict_name(Verdict verdict) {
  if (verdict == Verdict::clear) return "clear";
  return verdict == Verdict::none ? "none" : "ambiguous";
}

std::string_view question_name(Question question) {
  switch (question) {
    case Question::solution:
      return "solution";
    case Question::family:
      return "family";
    case Question::point_set:
      return "point set";
    case Question::known_equation:
      return "known equation";
    default:
      return "fitted equation";
  }
}

std::string_view question_sentence(Question question) {
  switch (question) {
    case Question::solution:
      return "Which fields leave this one solution unchanged?";
    case Question::family:
      return "Which fields map the solutions of this family to each other?";
    case Question::point_set:
      return "Which fields map this set of points to itself?";
    case Question::known_equation:
      return "Which fields are symmetries of this equation?";
    default:
      return "Which fields are symmetries of the equation behind these solutions?";
  }
}

std::string verdict_sentence(const Symmetries& symmetries) {
  const auto count = std::ssize(symmetries.generators);
  const bool has_range = symmetries.collapse && !symmetries.collapse->range.empty();
  if (symmetries.verdict == Verdict::clear)
    return counted(count, "generator") + (has_range ? ", but only within a range of the data." : ".");
  if (symmetries.verdict == Verdict::none)
    return is_by_finite_flows(symmetries) ? "No scaling or shift is a symmetry."
                                          : "No field of the ansatz is a symmetry.";
  if (count == 0) return "The data cannot decide.";
  const auto certain = std::ranges::count_if(symmetries.generators, &Generator::certain);
  if (certain > 0) {
    return fmt::format("{} certain; the data cannot decide whether there are more.",
                       counted(certain, "generator") + (certain == 1 ? " is" : " are"));
  }
  return fmt::format("The data cannot decide; {} only a candidate.", count == 1 ? "this field is" : "each field is");
}

std::string next_step(const Symmetries& symmetries) {
  if (symmetries.verdict != Verdict::none) return {};
  if (is_by_finite_flows(symmetries)) {
    const bool is_one_curve = symmetries.evidence.space.independent_count() == 1;
    return fmt::format("--tolerance accepts a departure, and --where leaves rows out.{}",
                       is_one_curve ? " One curve alone cannot collapse: measure three or more, and add the variable "
                                      "that tells them apart to --independent."
                                    : "");
  }
  if (symmetries.whole && symmetries.whole->dimension.kind != Dimension::Kind::unknown) return {};
  const Question question = symmetries.evidence.question;
  if (question != Question::solution && question != Question::family) {
    return "A higher --ansatz-degree, or --ansatz-functions, would search more fields.";
  }
  return "Most solutions have no symmetry of their own, even when their equation has. To ask for the equation's, add "
         "--of equation. A higher --ansatz-degree would search more fields.";
}

std::string ansatz_phrase(const Symmetries& symmetries) {
  const Ansatz& ansatz = symmetries.ansatz;
  if (is_by_finite_flows(symmetries))
    return fmt::format("scalings and shifts of {}", fmt::join(ansatz.variables, ", "));
  if (const auto degree = full_degree(ansatz)) {
    return fmt::format("polynomials of degree {} in {}", *degree, fmt::join(ansatz.variables, ", "));
  }
  constexpr std::size_t most_listed = 12;
  if (ansatz.functions.size() <= most_listed)
    return fmt::format("combinations of {}", fmt::join(ansatz.functions, ", "));
  return fmt::format("combinations of {} functions of {}", ansatz.functions.size(), fmt::join(ansatz.variables, ", "));
}

std::string generator_phrase(const Generator& generator, Verdict verdict) {
  std::vector<std::string> parts = generator.marks;
  if (!generator.kind.empty()) parts.insert(parts.begin(), generator.kind);
  if (generator.certain && verdict == Verdict::ambiguous) parts.insert(parts.begin(), "certain");
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::vector<TidyTerm> measured_terms(const Generator& generator) {
  constexpr double six_digits = 1e-6;
  std::vector<TidyTerm> terms = generator.tidy_terms;
  std::erase_if(terms, [](const TidyTerm& term) { return term.error <= six_digits * std::abs(term.value); });
  return terms;
}

std::string resolution_sentence(const Evidence& evidence) {
  if (!evidence.resolution) return {};
  return fmt::format("A break of relative size {} would have shown.", brief_number(*evidence.resolution));
}

std::string closure_sentence(const std::vector<Bracket>& brackets) {
  const double residual = std::ranges::max(brackets, {}, &Bracket::residual).residual;
  return fmt::format("The generators {} {}.",
                     std::ranges::all_of(brackets, &Bracket::closes) ? "close under the bracket, to within"
                                                                     : "do not close under the bracket: they miss by",
                     brief_number(std::max(residual, std::numeric_limits<double>::epsilon())));
}

std::string fact_text(const Fact& fact) {
  if (const auto* text = std::get_if<std::string>(&fact.value)) return *text;
  const double value = std::get<double>(fact.value);
  if (!std::isfinite(value)) return "unknown";
  return with_digits(value, value == std::round(value) && std::abs(value) < 1e12 ? 12 : 3);
}

std::string brief_number(double value) { return with_digits(value, 2); }

}  // namespace jetflow
