#include "output/formats/collapse_format.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formulas/derivative.hpp"
#include "core/formulas/evaluate.hpp"
#include "core/formulas/measured_number.hpp"
#include "core/formulas/monomial.hpp"
#include "core/formulas/parse.hpp"
#include "jetflow/error.hpp"
#include "output/formats/wording.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

/// The constants are the variables that follow the result's own.
Expression with_constants(const Symmetries& result, const std::string& formula) {
  std::vector<std::string> names = result.ansatz.variables;
  for (const Collapse::Constant& constant : result.collapse->constants) names.push_back(constant.name);
  return parse_expression(formula, names);
}

Expression with_values(const Symmetries& result, const std::string& formula) {
  std::vector<Expression> values(result.ansatz.variables.size());
  for (int k = 0; k < std::ssize(values); ++k) values[k] = Expression::variable(k);
  for (const Collapse::Constant& constant : result.collapse->constants) values.emplace_back(constant.value);
  return substitute(with_constants(result, formula), values);
}

/// Turns `+ −` into `−`, and `− −` into `+`.
std::string with_single_signs(std::string text, std::string_view minus) {
  for (const std::string_view sign : {std::string_view("+"), minus}) {
    const std::string doubled = fmt::format(" {} {}", sign, minus);
    for (std::size_t at = text.find(doubled); at != std::string::npos; at = text.find(doubled))
      text.replace(at, doubled.size(), fmt::format(" {} ", sign == minus ? "+" : minus));
  }
  return text;
}

}  // namespace

std::string measured_formula(const Symmetries& result, const std::string& formula, std::vector<std::string> names,
                             Notation notation) {
  for (const Collapse::Constant& constant : result.collapse->constants)
    names.push_back(typeset_sum({{measured_number(constant.value, constant.error), ""}}, notation));
  return with_single_signs(typeset(with_constants(result, formula), names, notation),
                           notation == Notation::display ? "−" : "-");
}

std::string numeric_formula(const Symmetries& result, const std::string& formula) {
  std::vector<std::string> names(result.ansatz.variables.size());
  for (int k = 0; k < std::ssize(names); ++k) names[k] = monomial_text({k}, result.ansatz.variables);
  return typeset(with_values(result, formula), names, Notation::source);
}

std::vector<std::string> collapse_statements(const Symmetries& result, const std::vector<std::string>& names,
                                             Notation notation) {
  const Collapse& form = *result.collapse;
  const auto text = [&](const std::string& formula) { return measured_formula(result, formula, names, notation); };
  const bool is_latex = notation == Notation::latex;
  std::vector<std::string> statements;
  if (form.is_proportional && form.abscissa != "1") {
    statements.push_back(text(form.ordinate) + (is_latex ? R"( \propto )" : " ∝ ") + text(form.abscissa));
  }
  if (!form.law.empty()) statements.push_back(names.back() + " = " + text(form.law));
  if (statements.empty()) {
    statements.push_back(text(form.ordinate) + (is_latex ? R"( \quad\text{against}\quad )" : "  against  ") +
                         text(form.abscissa));
  }
  return statements;
}

std::string_view form_label(const Symmetries& result) {
  return result.verdict == Verdict::clear ? "Form" : "Best form";
}

std::string fit_sentences(const Collapse& collapse) {
  const double ratio = collapse.chi_squared / static_cast<double>(collapse.degrees_of_freedom);
  std::string against = "their stated errors";
  if (collapse.scatter != Scatter::stated) {
    against = fmt::format("their {} scatter of {}", scatter_name(collapse.scatter), brief_number(collapse.noise));
  }
  std::string text = fmt::format("χ²/f = {} with f = {}, for {} and {}.",
                                 ratio < 10 ? fmt::format("{:.2f}", ratio) : fmt::format("{:.3g}", ratio),
                                 collapse.degrees_of_freedom, counted(collapse.rows, "row"), against);
  if (collapse.outliers > 0) text += fmt::format(" Left out: {}.", counted(collapse.outliers, "outlier"));
  if (collapse.is_thinned) text += " The rows are a random part of the table.";
  return text;
}

std::string range_sentence(const Collapse& collapse) {
  std::vector<std::string> bounds;
  bounds.reserve(collapse.range.size());
  for (const auto& [variable, low, high] : collapse.range)
    bounds.push_back(fmt::format("{} from {:.6g} to {:.6g}", variable, low, high));
  return bounds.empty() ? "" : fmt::format("The form holds only for {}.", fmt::join(bounds, " and "));
}

std::string_view scatter_name(Scatter scatter) {
  if (scatter == Scatter::stated) return "stated";
  return scatter == Scatter::absolute ? "absolute" : "relative";
}

CollapsedRows collapsed_rows(const Symmetries& result, const PointCloud& cloud) {
  const Collapse& form = *result.collapse;
  const std::vector<std::string>& variables = result.ansatz.variables;
  if (cloud.space.names() != variables) throw UserError("the cloud must have the variables of the scaling form");
  const int y = static_cast<int>(variables.size()) - 1;
  const Expression ordinate = with_values(result, form.ordinate);
  const Matrix values = evaluate(
      Program(std::vector{with_values(result, form.abscissa), ordinate, derivative(ordinate, y)}), cloud.points);
  CollapsedRows rows{values.col(0), values.col(1), Vector::Constant(cloud.size(), form.noise)};
  if (form.scatter == Scatter::relative) rows.errors = form.noise * cloud.points.col(y).cwiseAbs();
  if (form.scatter == Scatter::stated && cloud.errors.size() > 0) rows.errors = cloud.errors.col(0);
  rows.ordinate_errors = rows.errors.cwiseProduct(values.col(2).cwiseAbs());
  rows.in_range.setOnes(cloud.size());
  for (const auto& [variable, low, high] : form.range) {
    const auto x = cloud.points.col(std::ranges::find(variables, variable) - variables.begin()).array();
    rows.in_range.array() *= (x >= low && x <= high).cast<double>();
  }
  return rows;
}

}  // namespace jetflow
