// Stages with a payload type of their own, which can be told to misbehave.
#include <jetflow/plugin.hpp>

#include <chrono>
#include <ostream>
#include <thread>

namespace jetflow {
namespace {

struct Greeting {
  static constexpr std::string_view payload_name = "tests.Greeting";
  std::string text;
};

class Greet final : public Stage {
  Output<Greeting> greeting{this, "greeting"};
  Option<std::string> name{this, "name", "Whom to greet", "world"};

  void run(Context& context) const override { context.put(greeting, {"hello " + *name}); }
};

class Say final : public Stage {
  Input<Greeting> greeting{this, "greeting"};
  Option<std::optional<std::string>> file{this, "file", "A file to write it to as well"};
  Option<double> pause{this, "pause", "Seconds to wait afterwards", 0};
  Option<std::string> then{this, "then", "How to end", "return", one_of({"return", "throw", "throw-int"})};

  void run(Context& context) const override {
    context.print(context.get(greeting).text + '\n');
    if (const auto path = *file) context.create_file(*path) << context.get(greeting).text << std::flush;
    std::this_thread::sleep_for(std::chrono::duration<double>(*pause));
    if (*then == "throw") throw std::runtime_error("told to throw");
    if (*then == "throw-int") throw 42;  // NOLINT(bugprone-std-exception-baseclass): what a careless plugin might do.
  }
};

JETFLOW_STAGE(Greet, "greet", "Makes a greeting.");
JETFLOW_STAGE(Say, "say", "Prints a greeting.");

}  // namespace
}  // namespace jetflow

JETFLOW_PLUGIN();
