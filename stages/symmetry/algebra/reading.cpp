#include "symmetry/algebra/reading.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/formulas/monomial.hpp"
#include "core/formulas/typeset.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"
#include "symmetry/algebra/brackets.hpp"
#include "symmetry/algebra/kinds.hpp"
#include "symmetry/algebra/marks.hpp"

namespace jetflow {
namespace {

/// The table grows as the cube of the count, and nobody reads a larger one.
constexpr int most_bracketed_generators = 60;

/// An error that would worry a reader, and is so many times that of the field itself, needs an explanation.
constexpr double noticeable_error = 1e-4;
constexpr double lopsided_error_ratio = 300;

/// Writes fields in the user's names, in a way that the generator parser reads back.
class FieldWriter {
 public:
  FieldWriter(const Ansatz& ansatz, const WorkingBasis& basis) : ansatz_(&ansatz), basis_(&basis) {
    for (int v = 0; v < basis.direction_count(); ++v) names_.push_back(monomial_text({v}, ansatz.variables));
  }

  std::string function_text(Index function) const {
    return typeset_factor(basis_->sources()[function], names_, Notation::display);
  }

  Generator generator(const TidyField& field, const Vector& measured) const {
    Generator result;
    std::vector<Multiple> multiples;
    for (const TidyField::Part& part : field.parts) {
      const std::string& direction = ansatz_->variables[part.direction];
      const std::string function = function_text(part.function);
      multiples.push_back({part.text, fmt::format("{}{}∂{}", function, function.empty() ? "" : " ", direction)});
      result.tidy_terms.push_back(
          {direction, ansatz_->functions[basis_->position(part.function)], part.text, part.estimate, part.error});
    }
    result.text = typeset_sum(multiples, Notation::display);
    for (Index row = 0; row < measured.size(); ++row) {
      const Index count = basis_->function_count();
      result.terms.push_back({ansatz_->variables[row / count], ansatz_->functions[row % count], measured[row]});
    }
    return result;
  }

 private:
  const Ansatz* ansatz_;
  const WorkingBasis* basis_;
  std::vector<std::string> names_;
};

void mark_effects(std::vector<Generator>& generators, const std::vector<Effect>& effects) {
  for (Index k = 0; k < std::ssize(generators); ++k) {
    if (effects[k].slides) {
      std::vector<Multiple> parts = effects[k].partners;
      parts.push_back({"1", generator_name(k)});
      const std::string subject = parts.size() == 1 ? "" : typeset_sum(parts, Notation::display) + ' ';
      generators[k].marks.push_back(subject + "slides along each solution");
    }
    if (!effects[k].vanishes) continue;
    generators[k].marks.emplace_back("vanishes on the data");
    generators[k].kind.clear();
  }
}

void mark_multiples(std::vector<Generator>& generators, const std::vector<TidyField>& fields, const WorkingBasis& basis,
                    const FieldWriter& writer) {
  const auto multiples = find_multiples(fields, basis);
  for (std::size_t k = 0; k < generators.size(); ++k) {
    const std::optional<FieldMultiple>& multiple = multiples[k];
    if (!multiple) continue;
    // That the scaling x ∂x is a multiple of ∂x is no news.
    if (fields[k].parts.size() == 1 && !generators[k].kind.empty()) continue;
    generators[k].kind.clear();
    generators[k].marks.push_back(
        fmt::format("multiple {}·{}", writer.function_text(multiple->function), generator_name(multiple->field)));
  }
}

/// Names the fields f(x) ∂u of a linear equation. Returns how many at the end are a mere sample of infinitely many.
int mark_superpositions(Symmetries& answer, const std::vector<TidyField>& fields, const WorkingBasis& basis) {
  const JetSpace& space = answer.evidence.space;
  if (!has_linear_equations(answer.evidence)) return 0;
  int count = 0;
  int trailing = 0;
  for (std::size_t k = 0; k < fields.size(); ++k) {
    trailing = adds_fixed_function(fields[k], basis, space) ? trailing + 1 : 0;
    if (trailing == 0) continue;
    answer.generators[k].kind = "superposition";
    std::erase_if(answer.generators[k].marks, [](const std::string& mark) { return mark.starts_with("multiple"); });
    ++count;
  }
  const bool are_infinite = space.independent_count() > 1;
  const std::string listing =
      fmt::format("Those in the ansatz are listed last{}.", are_infinite ? ", and left out of the brackets" : "");
  answer.remarks.push_back(fmt::format(
      "The equation is linear, so {} is a symmetry for every solution f of its homogeneous part{}. {}",
      space.dependent_count() == 1 ? "f ∂" + space.dependent[0] : "adding f",
      are_infinite ? ": there are infinitely many" : "", count == 0 ? "The ansatz holds none of them." : listing));
  return are_infinite ? trailing : 0;
}

/// Adds the brackets of the first `count` generators.
void add_brackets(Symmetries& answer, const ReadableBasis& readable, const WorkingBasis& basis, int count) {
  if (count > most_bracketed_generators) {
    answer.remarks.push_back(
        fmt::format("Brackets are not worked out for more than {} generators.", most_bracketed_generators));
    return;
  }
  if (count > 1) answer.brackets = lie_brackets(readable, answer.ansatz, basis, count);
  if (std::ranges::all_of(answer.brackets, &Bracket::closes)) return;
  answer.remarks.emplace_back(
      "A bracket of two symmetries is a symmetry, so those outside the span point to generators beyond this ansatz, or "
      "to a wrong count.");
}

void remark_on_units(Symmetries& answer, const ReadableBasis& readable) {
  const double over_box = readable.working_errors.maxCoeff();
  if (readable.errors.maxCoeff() < std::max(noticeable_error, lopsided_error_ratio * over_box)) return;
  answer.remarks.push_back(
      fmt::format("The errors compare coefficients in the data's own units and origin, which inflate them. Over the "
                  "range of the data, the generators are accurate to {:.1g}.",
                  over_box));
}

}  // namespace

Symmetries read_symmetries(const Nullspace& nullspace, const Normals* normals) {
  Symmetries answer{.evidence = nullspace.evidence,
                    .ansatz = nullspace.ansatz,
                    .verdict = nullspace.verdict,
                    .singular_values = nullspace.singular_values,
                    .error_floor = nullspace.error_floor};
  if (nullspace.basis.cols() == 0) return answer;

  const WorkingBasis basis(nullspace.ansatz);
  const ReadableBasis readable = readable_basis(nullspace, basis);
  if (!readable.measured.allFinite())
    throw UserError("the generators overflow in the data's units; rescale the columns");
  const Index unlisted = nullspace.basis.cols() - std::ssize(readable.fields);
  if (unlisted > 0) {
    answer.remarks.push_back(fmt::format("Not listed: {} that the data neither rule out nor support.",
                                         counted(unlisted, readable.fields.empty() ? "field" : "further field")));
  }
  if (readable.fields.empty()) return answer;
  const FieldWriter writer(nullspace.ansatz, basis);
  for (Index k = 0; k < std::ssize(readable.fields); ++k) {
    Generator& generator =
        answer.generators.emplace_back(writer.generator(readable.fields[k], readable.measured.col(k)));
    generator.error = readable.errors[k];
    generator.certain = k < readable.certain;
    generator.kind = kind_of(readable.fields[k], basis, nullspace.evidence.space);
  }
  if (normals) mark_effects(answer.generators, effects_on_data(readable, basis, *normals));
  mark_multiples(answer.generators, readable.fields, basis, writer);
  const int unbounded = mark_superpositions(answer, readable.fields, basis);
  const bool has_candidates = readable.certain < std::ssize(readable.fields) && !nullspace.list_all;
  if (unlisted == 0 && !has_candidates)
    add_brackets(answer, readable, basis, static_cast<int>(answer.generators.size()) - unbounded);
  remark_on_units(answer, readable);
  return answer;
}

}  // namespace jetflow
