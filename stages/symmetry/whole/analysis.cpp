#include "symmetry/whole/analysis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

#include "core/formulas/operations.hpp"
#include "core/formulas/parse.hpp"
#include "core/formulas/typeset.hpp"
#include "jetflow/error.hpp"
#include "symmetry/whole/basis_search.hpp"
#include "symmetry/whole/field_text.hpp"
#include "symmetry/whole/recognition.hpp"
#include "symmetry/whole/special_values.hpp"

namespace jetflow::exact {
namespace {

constexpr std::string_view budget_advice = "within the budget; --budget raises it";

void add_caveat(WholeAlgebra& whole, std::string_view sentence) {
  whole.caveat += fmt::format("{}{}", whole.caveat.empty() ? "" : " ", sentence);
}

bool has_kink(const EquationSystem& system) {
  return std::ranges::any_of(subexpressions(system.equations), [](const Expression& part) {
    if (part.operation() != Operation::call) return false;
    const std::string_view name = elementary_functions()[part.number()].name;
    return name == "abs" || name == "sign";
  });
}

/// The first name for an arbitrary function that is not taken.
std::string next_letter(const EquationSystem& system, std::size_t index) {
  std::vector<std::string> taken = system.space.with_order(0).names();
  for (const Symbol& symbol : system.symbols.all()) taken.push_back(symbol.head);
  const std::string_view letters = "fghk";
  for (std::size_t k = 0;; ++k) {
    std::string name = k < letters.size() ? std::string(1, letters[k]) : fmt::format("f{}", k + 1);
    if (std::ranges::count(taken, name) == 0 && index-- == 0) return name;
  }
}

Family superposition(const EquationSystem& system, std::size_t index) {
  const JetSpace& space = system.space;
  Family family;
  std::vector<std::string> names;
  for (const std::string& dependent : space.dependent) {
    names.push_back(next_letter(system, index) + (space.dependent.size() == 1 ? "" : "_" + dependent));
    family.terms.push_back({dependent, fmt::format("{}({})", names.back(), fmt::join(space.independent, ", ")), 1});
    family.text += fmt::format("{}{} ∂{}", family.text.empty() ? "" : " + ", family.terms.back().function, dependent);
  }
  family.condition = fmt::format("for any solution {} of the homogeneous equation", fmt::join(names, ", "));
  return family;
}

/// Each function in each direction, from the simplest up.
ExactField every_term(const std::vector<std::string>& functions, const EquationSystem& system) {
  const JetSpace space = system.space.with_order(0);
  const int independent = space.independent_count();
  std::vector<Expression> formulas;
  formulas.reserve(functions.size());
  for (const std::string& text : functions) formulas.push_back(parse_expression(text, system.symbols.names(space)));
  // Among equals ∂x goes before ∂t, so that scalings come out as textbooks write them.
  ExactField ansatz;
  for (int k = 0; k < space.dimension(); ++k) {
    for (const Expression& formula : formulas)
      ansatz.terms.push_back({k < independent ? independent - 1 - k : k, formula});
  }
  std::ranges::stable_sort(ansatz.terms, {}, [](const FieldTerm& term) { return term.function.length(); });
  return ansatz;
}

/// Whether the family could be written.
bool add_constrained(WholeAlgebra& whole, const ConstrainedFamily& family, const EquationSystem& system,
                     const Recognizer& recognizer) {
  std::vector<std::string> letters(family.directions.size());
  for (std::size_t k = 0; k < letters.size(); ++k) letters[k] = next_letter(system, k);
  const auto written = family_text(family, system, recognizer, letters);
  if (written) whole.families.push_back(*written);
  return written.has_value();
}

void add_basis(WholeAlgebra& whole, const DeterminingEquations& equations, const TaylorSolutions& settled,
               double operations) {
  const EquationSystem& system = equations.system();
  Budget search_budget(operations);
  const AlgebraBasis basis = search_basis(equations, settled, search_budget);
  const std::vector<std::string> names = system.symbols.source_names(system.space.with_order(0));
  for (const Expression& function : basis.functions)
    whole.functions.push_back(typeset(function, names, Notation::source));
  Budget budget(operations);
  for (const ExactField& family : basis.families) {
    for (const auto& field : symbolic_symmetries(equations, settled, family, budget)) {
      if (!field) continue;
      const std::string letter = next_letter(system, whole.families.size());
      whole.families.push_back(
          {field_text(*field, system, letter), "for any " + letter, field_terms(*field, system, letter)});
    }
  }
  bool is_written = whole.families.size() == basis.families.size();
  std::size_t letters = whole.families.size();
  if (basis.constrained) {
    is_written = add_constrained(whole, *basis.constrained, system, Recognizer(system, settled.point(), budget));
    letters = basis.constrained->directions.size();
  }
  if (basis.has_superposition) whole.families.push_back(superposition(system, letters));
  whole.is_spanned = basis.is_spanned && is_written;
  if (basis.was_cut_short) throw OverBudget();
  if (whole.functions.empty()) return;
  try {
    FieldSolver solver(equations, settled, settled.point(), budget);
    whole.generator_count = static_cast<int>(solver.symmetries(every_term(whole.functions, system)).size());
  } catch (const NoExactPoint&) {
    // A root among the functions has no value modulo the prime.
    whole.generator_count.reset();
  }
}

/// Runs a step that the result can do without, and says so when it fails.
template <class Step>
void attempt(WholeAlgebra& whole, std::string_view subject, const Step& step) {
  try {
    step();
  } catch (const OverBudget&) {
    add_caveat(whole, fmt::format("{} could not be settled {}.", subject, budget_advice));
  } catch (const NoExactPoint&) {
    add_caveat(whole,
               fmt::format("{} could not be settled: the equation could not be solved for a derivative.", subject));
  }
}

/// Of equations that tie the variables themselves together.
WholeAlgebra constrained_algebra() {
  return {{Dimension::Kind::infinite}, "Any field that is zero where the equations hold is a symmetry.", true};
}

void analyze(WholeAlgebra& whole, const EquationSystem& system, bool all, double operations) {
  Budget budget(operations);
  const DeterminingEquations equations(system, budget);
  if (equations.system().has_constraint()) {
    whole = constrained_algebra();
    return;
  }
  const TaylorSolutions settled = settled_solutions(equations, budget);
  whole.dimension = settled.dimension();
  if (has_kink(system)) add_caveat(whole, "The dimension is that where the arguments of abs and sign are positive.");
  if (system.symbols.constants().size() < system.symbols.all().size()) {
    add_caveat(whole, "It is what all choices of the arbitrary functions share; any one choice may have more.");
  }
  if (all) attempt(whole, "The generators", [&] { add_basis(whole, equations, settled, operations); });

  const std::vector<int> constants = system.symbols.constants();
  if (constants.size() != 1) return;
  const std::string& name = system.symbols.of_variable(constants[0]).name;
  attempt(whole, "The special values of " + name, [&] {
    Budget sweep_budget(operations);
    for (const auto& [value, dimension] : special_values(system, equations, settled, constants[0], sweep_budget)) {
      whole.special_cases.push_back({name, exact_text(value), dimension});
    }
  });
}

bool adds_solution(const SymbolicField& field, const EquationSystem& system) {
  const int independent = system.space.independent_count();
  return std::ranges::all_of(field.terms, [&](const SymbolicTerm& one) {
    const std::vector<int> coordinates = system.symbols.coordinates_in(one.term.function);
    return one.term.direction >= independent && (coordinates.empty() || coordinates.back() < independent);
  });
}

/// A generator takes its name from the one for a single value of the constants that has the same terms.
std::string kind_of_like(const SymbolicField& field, const Symmetries& instance, const EquationSystem& system) {
  const std::vector<std::string> names = system.symbols.names(system.space.with_order(0));
  std::set<std::pair<std::string, std::string>> own;
  for (const SymbolicTerm& one : field.terms) {
    own.emplace(names[one.term.direction], typeset(one.term.function, names, Notation::source));
  }
  if (std::ranges::all_of(own, [](const auto& term) { return term.first == term.second; })) return "scaling";
  for (const Generator& other : instance.generators) {
    std::set<std::pair<std::string, std::string>> theirs;
    for (const TidyTerm& term : other.tidy_terms) theirs.emplace(term.direction, term.function);
    if (theirs == own) return other.kind;
  }
  return {};
}

Generator generator_of(const SymbolicField& field, const EquationSystem& system) {
  Generator generator{field_text(field, system), std::numeric_limits<double>::epsilon(), field_terms(field, system)};
  for (const auto& [direction, function, number] : generator.terms) {
    generator.tidy_terms.push_back({direction, function, exact_text(number), number});
  }
  generator.certain = true;
  return generator;
}

}  // namespace

WholeAlgebra analyze_algebra(const Evidence& evidence, bool all, double operations) {
  WholeAlgebra whole{.was_sought = all};
  try {
    const EquationSystem system = system_of(evidence);
    if (system.equations.empty()) return {.caveat = "The law has no formula."};
    // A parameter among those would pass for a free function.
    if (evidence.question == Question::fitted_equation &&
        std::ssize(system.equations) < system.space.dependent_count()) {
      return {.caveat = "Some variables have no law of their own."};
    }
    if (system.has_constraint()) return constrained_algebra();
    attempt(whole, "It", [&] { analyze(whole, system, all, operations); });
  } catch (const UserError& error) {
    return {.caveat = fmt::format("It could not be settled: {}.", error.what())};
  }
  return whole;
}

void write_exactly(Symmetries& symmetries, const WholeAlgebra& whole, double operations) {
  const EquationSystem system = system_of(symmetries.evidence);
  const std::vector<std::string> functions = whole.functions.empty() ? symmetries.ansatz.functions : whole.functions;
  std::vector<std::optional<SymbolicField>> fields(1);
  WholeAlgebra failure;
  attempt(failure, "The exact generators", [&] {
    if (system.has_constraint()) throw NoExactPoint();
    Budget budget(2 * operations);
    const DeterminingEquations equations(system, budget);
    fields =
        symbolic_symmetries(equations, settled_solutions(equations, budget), every_term(functions, system), budget);
  });

  const bool is_superposable = is_linear(system);
  std::vector<Generator> generators;
  bool is_same = symmetries.verdict != Verdict::ambiguous && fields.size() == symmetries.generators.size() &&
                 functions == symmetries.ansatz.functions;
  for (const auto& field : fields) {
    is_same = is_same && field &&
              std::ranges::all_of(field->terms, [](const auto& one) { return one.constants.constant().has_value(); });
    if (!field) continue;
    generators.push_back(generator_of(*field, system));
    generators.back().kind =
        is_superposable && adds_solution(*field, system) ? "superposition" : kind_of_like(*field, symmetries, system);
  }
  // Where no generator holds a constant, all that was worked out for one value holds for all.
  if (is_same) return;
  const bool is_short = generators.size() < fields.size();
  if (is_short && symmetries.evidence.constants.empty()) return;
  const std::vector<std::string> variables = system.space.with_order(0).names();
  std::ranges::stable_sort(generators, {}, [&](const Generator& one) {
    const bool is_shift = one.terms.size() == 1 && one.terms[0].function == "1";
    return std::pair(one.kind == "superposition",
                     is_shift ? std::ranges::find(variables, one.terms[0].direction) : variables.end());
  });
  const bool was_ambiguous = symmetries.verdict == Verdict::ambiguous;
  symmetries.verdict = generators.empty() ? Verdict::none : Verdict::clear;
  symmetries.remarks.clear();
  if (was_ambiguous && !is_short) {
    symmetries.remarks.emplace_back(
        "These generators come from exact arithmetic, so a warning about round-off does not bear on them.");
  }
  if (is_short) {
    symmetries.verdict = generators.empty() ? Verdict::ambiguous : Verdict::clear;
    symmetries.remarks.push_back((failure.caveat.empty()
                                      ? "Some generators are left out: their coefficients are too long to recognise."
                                      : failure.caveat) +
                                 " Write the constants as numbers to see them all.");
  }
  symmetries.generators = std::move(generators);
  symmetries.ansatz.functions = functions;
  symmetries.brackets.clear();
  symmetries.nearest.clear();
  symmetries.singular_values.clear();
  symmetries.error_floor.clear();
}

}  // namespace jetflow::exact
