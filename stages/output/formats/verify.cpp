#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "data/formats/table_writer.hpp"
#include "jetflow/stage.hpp"
#include "output/formats/wording.hpp"
#include "support/atomic_file.hpp"
#include "support/json.hpp"
#include "support/text.hpp"
#include "symmetry/nullspace/criterion_stage.hpp"
#include "symmetry/verification/guess.hpp"

namespace jetflow {
namespace {

std::string_view outcome_name(Verdict verdict) {
  if (verdict == Verdict::ambiguous) return "undecided";
  return verdict == Verdict::clear ? "holds" : "fails";
}

class Verify final : public CriterionStage {
  Input<Atlas> atlas{this, "atlas"};
  OptionalInput<Symmetries> flows{this, "flows", "The answer of `fit_collapse`, which decides where it is the sharper"};
  Option<Names> generators{this, "generator", "The fields to test, such as 2*t*d_t + x*d_x - u*d_u"};
  Option<bool> json{this, "json", "Write JSON, as an output name that ends in .json also does", false};
  Option<std::string> output{this, "output", "The file to write; - is standard output", "-"};

  void check() const override {
    if (generators->empty()) throw UserError("give a field to test, as in --generator \"x*d_x - u*d_u\"");
    if (*output != "-") require_writable(*output);
  }

  void run(Context& context) const override {
    const Evidence& evidence = context.get(atlas).evidence;
    for (const std::string& doubt : evidence.doubts) context.warn(doubt);
    std::vector<FieldTest> tests;
    context.set_aside(flows);
    for (const std::string& text : *generators) {
      const VectorField field = parse_generator(text, evidence.space.with_order(0).names());
      FieldTest& test = tests.emplace_back(test_field(context.get(atlas), field, criterion()));
      const Symmetries* const form = context.find(flows);
      if (test.verdict == Verdict::none || !form || !evidence.doubts.empty()) continue;
      const std::optional<FieldTest> other = test_by_form(*form, field, criterion().significance);
      if (other && other->resolution < test.resolution) test = *other;
    }
    const bool is_json = *json || has_extension(*output, ".json");
    const std::string text =
        is_json ? as_json(evidence, tests, context.notes()) : as_text(evidence, tests, context.notes());
    if (*output == "-") {
      context.print(text);
    } else {
      context.create_file(*output) << text;
    }
  }

  std::string as_text(const Evidence& evidence, const std::vector<FieldTest>& tests, const Notes& notes) const {
    std::string text = fmt::format("Question    {}\n", question_sentence(evidence.question));
    for (std::size_t k = 0; k < tests.size(); ++k) {
      text += fmt::format("{:<12}{}\n{:12}residual {}, which is {} times the error; resolution {}\n",
                          outcome_name(tests[k].verdict), (*generators)[k], "", brief_number(tests[k].residual),
                          brief_number(tests[k].ratio), brief_number(tests[k].resolution));
      if (!tests[k].exception.empty()) text += fmt::format("{:12}it fails only in {}\n", "", tests[k].exception);
    }
    for (const std::string& warning : notes.warnings) text += fmt::format("Warning     {}\n", warning);
    if (std::ranges::count(tests, Verdict::ambiguous, &FieldTest::verdict) > 0) {
      text += "Next        More points, less noise or a tighter solver tolerance would decide.\n";
    }
    return terminal_text(text);
  }

  std::string as_json(const Evidence& evidence, const std::vector<FieldTest>& tests, const Notes& notes) const {
    Json guesses = Json::array();
    Verdict all = Verdict::clear;
    for (std::size_t k = 0; k < tests.size(); ++k) {
      guesses.push_back({{"text", (*generators)[k]},
                         {"outcome", outcome_name(tests[k].verdict)},
                         {"residual", tests[k].residual},
                         {"ratio", tests[k].ratio},
                         {"resolution", tests[k].resolution}});
      if (!tests[k].exception.empty()) guesses.back()["fails_in"] = tests[k].exception;
      if (all != Verdict::none && tests[k].verdict != Verdict::clear) all = tests[k].verdict;
    }
    return json_text({{"format", 1},
                      {"question", question_name(evidence.question)},
                      {"independent", evidence.space.independent},
                      {"dependent", evidence.space.dependent},
                      {"order", evidence.space.order},
                      {"points", evidence.samples},
                      {"verdict", verdict_name(all)},
                      {"guesses", guesses},
                      {"warnings", notes.warnings}});
  }
};

JETFLOW_STAGE(Verify, "verify", "Tests whether given fields are symmetries, and writes the outcome.");

}  // namespace
}  // namespace jetflow
