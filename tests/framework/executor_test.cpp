#include "pipeline/executor.hpp"

#include <catch2/catch.hpp>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "jetflow/declined.hpp"
#include "support/scratch_folder.hpp"

namespace jetflow {
namespace {

struct Token {
  static constexpr std::string_view payload_name = "Token";
  int value = 0;
};

/// What each stage of the running test does, by its label.
using Scripts = std::map<std::string, std::function<void(Context&, const Token*)>>;
Scripts scripts;
std::map<std::string, std::weak_ptr<const Token>> made_tokens;

/// Runs its script, and passes on its input plus one.
class Scripted final : public Stage {
  OptionalInput<Token> in{this, "in"};
  Output<Token> out{this, "out"};
  Option<std::string> label{this, "label", "Picks the script"};

  void run(Context& context) const override {
    const Token* const token = context.find(in);
    if (scripts.contains(*label)) scripts.at (*label)(context, token);
    if (*label == "lazy") return;
    auto next = std::make_shared<const Token>(Token{token ? token->value + 1 : 1});
    made_tokens.at(*label) = next;
    context.put(out, std::move(next));
  }
};

/// Passes on the first of its inputs that is there.
class Choose final : public Stage {
  OptionalInput<Token> first{this, "first"};
  OptionalInput<Token> second{this, "second"};
  Output<Token> out{this, "out"};

  void run(Context& context) const override {
    const bool has_first = context.find(first) != nullptr;
    context.set_aside(has_first ? second : first);
    context.put(out, *context.find(has_first ? first : second));
  }
};

/// Runs scripted stages, each given with the name of the one that feeds it. "choose" reads "first" and "second".
RunResult run_wired(const std::vector<std::pair<std::string, std::string>>& wiring, Scripts given, int threads = 2) {
  static const detail::StageEntry last{"choose", "", [] { return std::unique_ptr<Stage>(new Choose); }, nullptr};
  static const detail::StageEntry entry{"scripted", "", [] { return std::unique_ptr<Stage>(new Scripted); }, &last};
  scripts = std::move(given);
  Description description;
  for (const auto& [name, source] : wiring) {
    description.stages.push_back({name, "scripted", "test", {{"in", source}}, {{"label", {name}}}});
    if (name == "choose") description.stages.back() = {name, name, "test", {{"first", "first"}, {"second", "second"}}};
    made_tokens[name].reset();
  }
  Registry registry;
  registry.add(&entry, "", description.problems);
  const Plan plan = make_plan(description, registry, Purpose::run);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  return tbb::task_arena(threads).execute([&] { return execute(plan, {}); });
}

void print_value(Context& context, const Token* token) { context.print(std::to_string(token->value)); }

TEST_CASE("stages run after their producers, and every sink runs", "[executor]") {
  const RunResult result = run_wired({{"c", "b"}, {"b", "a"}, {"a", ""}, {"d", "a"}},
                                     {{"c", print_value}, {"d", print_value}}, GENERATE(1, 2, 4));
  CHECK(result.printed == "21");
}

TEST_CASE("independent branches are at work at the same time", "[executor]") {
  std::atomic<int> present = 0;
  const auto meet = [&](Context& context, const Token*) {
    ++present;
    constexpr int patience = 60'000;  // Only so that a failure ends.
    for (int i = 0; i < patience && present < 2; ++i) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    context.print(present == 2 ? "met " : "alone ");
  };
  CHECK(run_wired({{"a", ""}, {"b", "a"}, {"c", "a"}}, {{"b", meet}, {"c", meet}}).printed == "met met ");
}

TEST_CASE("a payload is freed after its last reader", "[executor]") {
  const auto report = [](Context& context, const Token*) {
    context.print(made_tokens.at("a").expired() ? "freed " : "alive ");
  };
  CHECK(run_wired({{"a", ""}, {"b", "a"}, {"c", "b"}}, {{"b", report}, {"c", report}}).printed == "alive freed ");
}

TEST_CASE("a failure names its stage, stops those after it and leaves files as they were", "[executor]") {
  const ScratchFolder folder;
  const std::string file = folder.write("result.txt", "old");
  bool went_on = false;
  const Scripts failing{{"a", [&](Context& context, const Token*) { context.create_file(file) << "new"; }},
                        {"b", [](Context&, const Token*) { throw UserError("first"); }},
                        {"c", [&](Context&, const Token*) { went_on = true; }},
                        {"d", [](Context&, const Token*) { throw UserError("second"); }}};
  CHECK_THROWS_MATCHES(run_wired({{"a", ""}, {"b", "a"}, {"c", "b"}, {"d", ""}}, failing, GENERATE(1, 2)), UserError,
                       Catch::Message("stage \"b\": first"));
  CHECK_FALSE(went_on);
  CHECK(folder.read("result.txt") == "old");
  CHECK(folder.file_count() == 1);

  run_wired({{"a", ""}}, failing);
  CHECK(folder.read("result.txt") == "new");
}

TEST_CASE("a run whose only branch declines fails with that cause, and writes nothing", "[executor]") {
  const ScratchFolder folder;
  const std::string file = folder.write("result.txt", "old");
  const Scripts declining{{"a", [&](Context& context, const Token*) { context.create_file(file) << "new"; }},
                          {"b", [](Context&, const Token*) { throw Declined("too few rows"); }},
                          {"c", [](Context&, const Token*) { throw UserError("it ran"); }}};
  CHECK_THROWS_MATCHES(run_wired({{"a", ""}, {"b", "a"}, {"c", "b"}}, declining), UserError,
                       Catch::Message("stage \"b\": too few rows"));
  CHECK(folder.read("result.txt") == "old");
}

TEST_CASE("the result has the notes of the branch that was chosen, and not of the other", "[executor]") {
  const bool declines = GENERATE(false, true);
  const auto warn = [](const std::string& text) {
    return [text](Context& context, const Token*) { context.warn(text); };
  };
  const auto attempt = [&](Context& context, const Token*) {
    context.warn("attempt");
    if (declines) throw Declined("too few rows");
  };
  const RunResult result =
      run_wired({{"a", ""}, {"attempt", "a"}, {"first", "attempt"}, {"second", "a"}, {"choose", ""}, {"end", "choose"}},
                {{"a", warn("shared")}, {"attempt", attempt}, {"second", warn("second")}, {"end", print_value}});
  CHECK(result.printed == (declines ? "2" : "3"));
  CHECK(result.notes.warnings == Names{"shared", declines ? "second" : "attempt"});
  CHECK(result.notes.facts.empty());
}

TEST_CASE("a stage that leaves an output empty fails", "[executor]") {
  CHECK_THROWS_WITH(run_wired({{"lazy", ""}, {"b", "lazy"}}, {}), "stage \"lazy\": it left its output \"out\" empty");
}

TEST_CASE("a stage sees the notes of those upstream, and of no others", "[executor]") {
  const auto note = [](const std::string& text) {
    return [text](Context& context, const Token*) {
      context.warn(text);
      context.record({"last", text});
    };
  };
  const auto show = [](Context& context, const Token*) {
    const Notes notes = context.notes();
    for (const std::string& warning : notes.warnings) context.print(warning + ' ');
    for (const Fact& fact : notes.facts) context.print(fact.name + '=' + std::get<std::string>(fact.value));
  };
  const RunResult result = run_wired({{"a", ""}, {"aside", "a"}, {"b", "a"}, {"c", "b"}},
                                     {{"a", note("A")}, {"aside", note("X")}, {"b", note("B")}, {"c", show}});
  CHECK(result.printed == "A B last=B");
  CHECK(result.unprinted_warnings == Names{"X"});
}

TEST_CASE("work that cannot fit in memory is refused", "[executor]") {
  const auto greedy = [](Context& context, const Token*) { context.require_memory(2e15, "the table"); };
  CHECK_THROWS_WITH(run_wired({{"a", ""}}, {{"a", greedy}}),
                    Catch::Contains("the table would take 2e+03 TB of memory"));
}

}  // namespace
}  // namespace jetflow
