#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/tidy_number.hpp"
#include "core/formulas/typeset.hpp"
#include "jetflow/stage.hpp"
#include "uses/reduction/residual.hpp"
#include "uses/reduction/saved_algebra.hpp"
#include "uses/reduction/typed_field.hpp"

namespace jetflow::reduction {
namespace {

/// Results show their coefficients to ten digits, and a generator may have been copied from one.
constexpr double typed_tolerance = 1e-9;

/// Errors beyond this would let any field pass.
constexpr double widest_tolerance = 0.05;

/// A measured law and its generators were each rounded within their errors, and so need not fit each other exactly.
double tolerance_for(const Symmetries& saved) {
  double error = 0;
  for (const Relation& relation : saved.evidence.relations) {
    for (const Relation::Summand& term : relation.terms) {
      if (term.coefficient != 0) error = std::max(error, term.error / std::abs(term.coefficient));
    }
  }
  return std::clamp(2 * tolerated_errors * error, typed_tolerance, widest_tolerance);
}

std::string choices_in(const Symmetries& saved) {
  std::string text =
      saved.generators.empty() ? ", as in --generator \"d_t + 2*d_x\"" : ", one of these or a sum of them:";
  for (std::size_t k = 0; k < saved.generators.size(); ++k)
    text += fmt::format("\n  X{} = {}", k + 1, saved.generators[k].text);
  return text;
}

std::string residual_clause(const VectorField& field, EquationSystem system) {
  constexpr double longest_shown = 100;
  const std::optional<Expression> formula = residual_formula(field, system);
  if (!formula || formula->length() > longest_shown) return {};
  return fmt::format(". It changes {} by {}", system.relation(system.equations.front()).text,
                     typeset(*formula, system.symbols.names(system.space), Notation::display));
}

class GivenSymmetry final : public Stage {
  Input<Normals> normals{this, "normals", "Of an equation, which their evidence holds"};
  Output<Symmetries> symmetries{this, "symmetries", "With the one generator, whose error is its residual"};
  Option<std::string> generator{this, "generator", "A field such as 2*t*d_t + x*d_x, or X1 + 2*X3 with a result", ""};
  Option<InputFiles> result{this, "result", "A result JSON, whose generators are X1, X2, …", InputFiles{}};
  Option<Names> constants{this, "constants", "Symbolic constants and values that the field holds, as in c,k=2",
                          Names{}};
  Option<std::optional<double>> tolerance{
      this, "tolerance", "The largest relative residual; when absent 1e-9, or what a result's errors explain",
      between(0, 1)};

  void check() const override {
    if (result->paths.size() > 1) throw UserError("give only one --result");
  }

  void run(Context& context) const override {
    const Symmetries saved = result->paths.empty() ? Symmetries{} : read_saved_algebra(result->paths.front());
    if (generator->empty()) throw UserError("name the generator" + choices_in(saved));
    Symmetries answer{context.get(normals).evidence};
    EquationSystem system = system_of(answer.evidence);
    if (system.space.order == 0) throw UserError("only a differential equation can be reduced");
    for (const std::string& letter : add_constants(*generator, *constants, system))
      context.warn(fmt::format("{0} is read as a constant; --constants {0} says so", letter));
    const JetSpace space = system.space.with_order(0);
    const VectorField field =
        read_field(*generator, vocabulary_of(space, system.symbols, *constants), space, saved.generators);

    const std::optional<double> residual = relative_residual(field, system, context.get(normals));
    if (!residual) throw UserError("the generator is zero, or not defined, wherever the equation holds");
    Generator& found = answer.generators.emplace_back(generator_of(field, system));
    found.error = *residual;
    if (const double allowed = (*tolerance).value_or(tolerance_for(saved)); *residual > allowed) {
      throw UserError(fmt::format("{} is no symmetry: its relative residual is {:.2g}, above the tolerance {:.2g}{}",
                                  found.text, *residual, allowed, residual_clause(field, system)));
    }
    if (*residual > typed_tolerance) {
      context.warn(fmt::format("the generator has the relative residual {:.2g}, so the reduction is only approximate",
                               *residual));
    }
    answer.verdict = saved.verdict == Verdict::ambiguous && answer.evidence.question == Question::fitted_equation
                         ? Verdict::ambiguous
                         : Verdict::clear;
    answer.evidence.constants = system.symbols.own_names();
    answer.ansatz = {space.names(), {"1"}};
    context.put(symmetries, std::move(answer));
  }
};

JETFLOW_STAGE(GivenSymmetry, "given_symmetry",
              "Reads a generator, and refuses it with its residual unless it is a symmetry of the equation.");

}  // namespace
}  // namespace jetflow::reduction
