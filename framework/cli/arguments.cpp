#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/console.hpp"
#include "jetflow/error.hpp"
#include "pipeline/description.hpp"
#include "pipeline/lookup.hpp"
#include "support/text.hpp"
#include "support/version.hpp"

namespace jetflow {
namespace {

struct ToolCommand {
  std::string_view name;
  Action action;
  std::string_view summary;
};

constexpr std::array<ToolCommand, 6> tool_commands{{
    {"run", Action::run, "Run any pipeline: a file, or a shipped one by name"},
    {"check", Action::check, "Validate a pipeline, without reading data"},
    {"graph", Action::graph, "Print a pipeline's wiring as Graphviz DOT"},
    {"stages", Action::stages, "List the stage types, or show one with its ports and options"},
    {"schema", Action::schema, "Print a JSON Schema for pipeline files, for editors"},
    {"batch", Action::batch, "Run a pipeline over many files, parameters or seeds"},
}};

constexpr int most_threads = 4096;

// Help shows the groups in the order of their first flags, and --help itself is a common one.
constexpr const char* common_flags = "Options";
constexpr const char* advanced_flags = "Advanced options";

std::string overview(const std::vector<PipelineCommand>& commands) {
  std::string text = "Usage: jetflow COMMAND [OPTIONS]\n\nCommands:\n";
  for (const PipelineCommand& command : commands) text += fmt::format("  {:<11} {}\n", command.name, command.summary);
  for (const ToolCommand& command : tool_commands) text += fmt::format("  {:<11} {}\n", command.name, command.summary);
  return text + fmt::format("\nExample:\n  {}\n\n`jetflow COMMAND --help` lists a command's options.\n",
                            commands.front().example);
}

std::string capitals(std::string text) {
  for (char& c : text) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return text;
}

std::string placeholder_of(const Parameter& parameter) {
  if (!parameter.rule.choices.empty()) return fmt::to_string(fmt::join(parameter.rule.choices, "|"));
  return parameter.placeholder.empty() ? capitals(parameter.name) : parameter.placeholder;
}

/// Whether a word such as "-u_t + u_xx" is a formula, though it starts like a flag.
bool is_negated_formula(const std::string& word) {
  return word.starts_with('-') && !word.starts_with("--") && word.find_first_of(" +-*/^=(", 1) != std::string::npos;
}

Setting setting_of(const Names& values) { return values.size() == 1 ? Setting(values.front()) : Setting(values); }

/// The flags of one command. Those that a pipeline declares depend on the other flags, so `parse` lets unknown ones
/// pass, and `conclude` refuses them.
class CommandLine {
 public:
  CommandLine(const std::string& name, const std::string& summary) : app_(summary, "jetflow " + name) {
    app_.allow_extras();
    app_.get_formatter()->column_width(36);
    app_.set_help_flag();
    app_.add_flag("-h,--help", wants_help_, "Show this help");
    add_repeatable("--plugin", arguments_.plugins, "Load the stages and readers of a shared library")
        ->type_name("FILE")
        ->group(advanced_flags);
  }

  void add_flags(const PipelineCommand& command) {
    arguments_.subject = command.pipeline;
    positional_name_ = command.positional;
    app_.footer("Example:\n  " + command.example);
    positional_option_ = app_.add_option(capitals(command.positional), positional_)->type_name("");
    app_.add_option("--pipeline", arguments_.subject,
                    "Another pipeline to run: a file, or a shipped one such as published")
        ->type_name("NAME|FILE")
        ->group(advanced_flags);
    add_run_flags();
  }

  void add_flags(Action action) {
    arguments_.action = action;
    if (action == Action::stages) {
      app_.add_option("TYPE", arguments_.subject, "A stage type")->type_name("");
      app_.add_flag("--json", arguments_.json, "As JSON");
      app_.add_flag("--markdown", arguments_.markdown, "As the manual's stage reference")->excludes("--json");
    } else if (action == Action::batch) {
      add_batch_flags();
    } else if (action != Action::schema) {
      needed_subject_ = "a pipeline";
      app_.add_option("PIPELINE", arguments_.subject,
                      fmt::format("A file, or one of {}", fmt::join(shipped_names(""), ", ")))
          ->type_name("");
      action == Action::run ? add_run_flags() : add_set_flag();
    }
  }

  void add_parameter_flags(const Description& description) {
    for (const Parameter& parameter : description.parameters) {
      if (parameter.name == positional_name_) {
        positional_option_->description(parameter.help);
      } else if (is_free_flag(parameter.name)) {
        add_parameter_flag(parameter)->group(parameter.advanced ? advanced_flags : common_flags);
      }
    }
  }

  const Arguments& parse(const Names& words) {
    try {
      app_.parse(Names(words.rbegin(), words.rend()));
    } catch (const CLI::ParseError& error) {
      refuse(error.what());
    }
    for (const auto& [name, values] : parameter_values_) {
      if (!values.empty()) arguments_.settings[name] = setting_of(values);
    }
    for (const std::string& assignment : assignments_) {
      const std::size_t equals = assignment.find('=');
      if (equals == std::string::npos) refuse(fmt::format("--set takes NAME=VALUE, not \"{}\"", assignment));
      arguments_.settings[assignment.substr(0, equals)] = assignment.substr(equals + 1);
    }
    return arguments_;
  }

  /// The arguments, once all flags are known and parsed.
  std::optional<Arguments> conclude() {
    if (wants_help_) {
      print_result(app_.help());
      return std::nullopt;
    }
    for (const std::string& word : app_.remaining()) {
      if (positional_option_ && is_negated_formula(word)) {
        positional_.push_back(word);
      } else if (word != "--") {
        refuse_extra(word);
      }
    }
    if (arguments_.subject.empty() && !needed_subject_.empty()) refuse("name " + needed_subject_);
    if (arguments_.action == Action::batch && arguments_.out.empty() && !arguments_.dry_run) {
      refuse("--out DIR is needed: the folder for the results");
    }
    if (!positional_.empty()) arguments_.settings[positional_name_] = setting_of(positional_);
    return arguments_;
  }

 private:
  CLI::Option* add_repeatable(const std::string& flag, Names& values, const std::string& help) {
    return app_.add_option(flag, values, help)->expected(1)->take_all()->allow_extra_args(false);
  }

  /// Any other parameter can still be given with --set.
  bool is_free_flag(const std::string& name) const {
    const auto fits_flag = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
    return !name.empty() && name.front() != '-' && std::ranges::all_of(name, fits_flag) &&
           !app_.get_option_no_throw("--" + name);
  }

  CLI::Option* add_parameter_flag(const Parameter& parameter) {
    Names& values = parameter_values_[parameter.name];
    const std::string flag = "--" + parameter.name;
    if (parameter.is_switch) return app_.add_flag(flag, values, parameter.help);
    const std::string fallback = setting_text(parameter.fallback);
    const bool shows_default = !fallback.empty() && fallback.find("${") == std::string::npos;
    return add_repeatable(flag, values, parameter.help + (shows_default ? " (default " + fallback + ")" : ""))
        ->type_name(placeholder_of(parameter));
  }

  void add_set_flag() {
    add_repeatable("--set", assignments_, "Set a pipeline parameter, or a stage.option")
        ->type_name("NAME=VALUE")
        ->group(advanced_flags);
  }

  void add_threads_flag() {
    app_.add_option("--threads", arguments_.threads, "Threads to use (default all cores); the result is the same")
        ->check(CLI::Range(1, most_threads).description(""))
        ->type_name("N")
        ->group(advanced_flags);
  }

  void add_run_flags() {
    add_set_flag();
    add_threads_flag();
    app_.add_flag("--timings", arguments_.timings, "Print the time in each stage to standard error")
        ->group(advanced_flags);
  }

  void add_batch_flags() {
    needed_subject_ = "a batch file";
    app_.add_option("BATCH", arguments_.subject,
                    fmt::format("A file, or one of {}", fmt::join(shipped_names("batches"), ", ")))
        ->type_name("");
    app_.add_option("--out", arguments_.out, "The folder for the results; runs that it has already are kept")
        ->type_name("DIR");
    app_.add_flag("--dry-run", arguments_.dry_run, "List the runs, and do none");
    app_.add_option("--shard", arguments_.shard, "Do only part I of N, for job arrays")->type_name("I/N");
    app_.add_option("--memory", arguments_.memory, "Memory for the runs in flight (default half of what is available)")
        ->transform(CLI::AsSizeValue(/*kb_is_1000=*/true).description(""))
        ->type_name("SIZE");
    add_set_flag();
    add_threads_flag();
  }

  [[noreturn]] void refuse_extra(const std::string& word) const {
    if (!word.starts_with('-')) refuse(fmt::format("unexpected argument \"{}\"", word));
    Names flags;
    for (const CLI::Option* option : app_.get_options()) flags.push_back(option->get_name());
    const std::string flag = word.substr(0, word.find('='));
    refuse(fmt::format("unknown option \"{}\"{}", flag, suggestion(flag, flags)));
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw UserError(fmt::format("{0}: {1}\n`{0} --help` lists the options.", app_.get_name(), cause));
  }

  CLI::App app_;
  Arguments arguments_;
  bool wants_help_ = false;
  Names assignments_;
  std::map<std::string, Names> parameter_values_;
  std::string positional_name_;
  Names positional_;
  CLI::Option* positional_option_ = nullptr;
  std::string needed_subject_;
};

template <class Kind>
std::optional<Arguments> parse_command(const std::string& name, const std::string& summary, const Kind& kind,
                                       const Names& words) {
  const auto fresh = [&] {
    auto line = std::make_unique<CommandLine>(name, summary);
    line->add_flags(kind);
    return line;
  };
  std::unique_ptr<CommandLine> line = fresh();
  Arguments arguments = line->parse(words);
  const bool has_pipeline = arguments.action <= Action::graph && !arguments.subject.empty();
  // A parameter can choose an include that declares more of them, so go on until no new setting turns up.
  for (std::optional<std::size_t> known; has_pipeline && known < arguments.settings.size();) {
    known = arguments.settings.size();
    line = fresh();
    line->add_parameter_flags(describe(arguments.subject, arguments.settings));
    arguments = line->parse(words);
  }
  return line->conclude();
}

}  // namespace

std::optional<Arguments> parse_arguments(const Names& words, const std::vector<PipelineCommand>& commands) {
  if (words.empty()) throw UserError(std::string(trimmed(overview(commands))));
  const std::string& name = words.front();
  if (name == "help" && words.size() > 1) return parse_arguments({words[1], "--help"}, commands);
  if (name == "--help" || name == "-h" || name == "help" || name == "--version") {
    print_result(name == "--version" ? fmt::format("jetflow {}\n", version()) : overview(commands));
    return std::nullopt;
  }
  const Names rest(words.begin() + 1, words.end());
  if (const auto command = std::ranges::find(commands, name, &PipelineCommand::name); command != commands.end()) {
    return parse_command(name, command->summary, *command, rest);
  }
  Names known = names_of(commands);
  for (const ToolCommand& tool : tool_commands) {
    if (tool.name == name) return parse_command(name, std::string(tool.summary), tool.action, rest);
    known.emplace_back(tool.name);
  }
  throw UserError(fmt::format("jetflow: unknown command \"{}\"{}\n`jetflow --help` lists the commands.", name,
                              suggestion(name, known)));
}

std::string command_text(const Names& words) {
  std::string command = "jetflow";
  for (const std::string& word : words) command += ' ' + shell_word(word);
  return command;
}

}  // namespace jetflow
