#include "uses/collapse/generators.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/formulas/measured_number.hpp"
#include "core/formulas/tidy_number.hpp"
#include "core/formulas/typeset.hpp"
#include "support/text.hpp"
#include "uses/collapse/propagation.hpp"

namespace jetflow::scaling {
namespace {

/// Measured exponents are often near to a fraction without being one, so this is stricter than for other generators.
constexpr double errors_from_fraction = 2.5;

/// One generator, as a column of `fields_of` with its standard errors.
struct Field {
  Vector values;
  Vector errors;
  Vector centre_errors;  ///< Of the point that each scaled variable is scaled about.

  Index variables() const { return values.size() / 2; }

  /// The row of a variable's highest term.
  Index leading(Index variable) const { return 2 * variable + static_cast<Index>(values[2 * variable + 1] != 0); }

  std::optional<Fraction> fraction(Index row) const {
    return simple_fraction(values[row], errors_from_fraction * errors[row]);
  }
};

Field field_of(const Estimate& result, Index column) {
  const Form& form = result.fit.form;
  Field field{fields_of(form).col(column), Vector(2 * form.variables() + 2), Vector(form.variables() + 1)};
  for (Index row = 0; row < field.values.size(); ++row)
    field.errors[row] = error_of(result, [&](const Form& moved, double) { return fields_of(moved)(row, column); });
  field.centre_errors = result.deviations.middleRows(form.origin(0), form.variables() + 1).rowwise().norm();
  return field;
}

/// The factor that makes all leading coefficients whole numbers, or 1 if some are no fractions.
int common_denominator(const Field& field) {
  int denominator = 1;
  for (Index variable = 0; variable < field.variables(); ++variable) {
    const Index row = field.leading(variable);
    if (field.values[row] == 0) continue;
    const std::optional<Fraction> fraction = field.fraction(row);
    if (!fraction) return 1;
    denominator = std::lcm(denominator, fraction->denominator);
  }
  return denominator;
}

void add_tidy_terms(Generator& generator, const Field& field, Index variable, int factor, const Ansatz& ansatz) {
  const auto add = [&](Index row, std::string text) {
    generator.tidy_terms.push_back({ansatz.variables[variable], ansatz.functions[row % 2 == 0 ? 0 : variable + 1],
                                    std::move(text), factor * field.values[row], factor * field.errors[row]});
  };
  const Index row = field.leading(variable);
  if (field.values[row] == 0) return;
  std::string text = significant_number(field.values[row], field.errors[row]);
  double shown = parse_number(text).value_or(field.values[row]);
  if (const std::optional<Fraction> fraction = field.fraction(row)) {
    shown = static_cast<double>(factor * fraction->numerator) / fraction->denominator;
    text = shown == std::round(shown) ? fmt::format("{}", shown)
                                      : fmt::format("{}/{}", fraction->numerator, fraction->denominator);
  }
  add(row, text);
  if (row % 2 == 0 || field.values[row - 1] == 0) return;
  // A critical point is known far better than its exponent. Taking the rounded exponent here keeps their ratio true.
  const double ratio = field.values[row - 1] / field.values[row];
  add(row - 1, significant_number(shown * ratio, std::abs(shown) * field.centre_errors[variable]));
}

std::string kind_of(const Field& field) {
  std::vector<std::string> kinds;
  for (Index variable = 0; variable < field.variables(); ++variable) {
    const Index row = field.leading(variable);
    const std::string kind = row % 2 == 0 ? "translation" : "scaling";
    if (field.values[row] != 0 && std::ranges::count(kinds, kind) == 0) kinds.push_back(kind);
  }
  return kinds.size() == 1 ? kinds[0] : kinds[0] + " and " + kinds[1];
}

Generator generator_of(const Field& field, const Ansatz& ansatz) {
  const int factor = common_denominator(field);
  Generator generator{.kind = kind_of(field)};
  for (Index variable = 0; variable < field.variables(); ++variable) {
    add_tidy_terms(generator, field, variable, factor, ansatz);
    for (const std::string& function : ansatz.functions)
      generator.terms.push_back({ansatz.variables[variable], function});
    const auto terms = generator.terms.end() - std::ssize(ansatz.functions);
    terms[0].coefficient = factor * field.values[2 * variable] + 0.0;
    terms[variable + 1].coefficient = factor * field.values[2 * variable + 1] + 0.0;
  }
  generator.text = text_of(generator.tidy_terms);
  return generator;
}

}  // namespace

std::string text_of(const std::vector<TidyTerm>& terms) {
  std::vector<Multiple> multiples;
  multiples.reserve(terms.size());
  for (const TidyTerm& term : terms)
    multiples.push_back({term.coefficient, (term.function == "1" ? "" : term.function + ' ') + "∂" + term.direction});
  return typeset_sum(multiples, Notation::display);
}

std::vector<Generator> generators_of(const Estimate& result, const Ansatz& ansatz) {
  const Matrix fields = fields_of(result.fit.form);
  std::vector<Generator> generators;
  for (Index k = 0; k < fields.cols(); ++k) {
    const double error =
        error_of_distance(result, [&](const Form& moved) { return sine_to_span(fields_of(moved).col(k), fields); });
    generators.emplace_back(generator_of(field_of(result, k), ansatz)).error =
        std::clamp(error, std::numeric_limits<double>::epsilon(), 1.0);
  }
  return generators;
}

}  // namespace jetflow::scaling
