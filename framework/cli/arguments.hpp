#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "registry/setting.hpp"

namespace jetflow {

/// A command that is `run` of one pipeline, with that pipeline's parameters as its flags.
struct PipelineCommand {
  std::string name;
  std::string summary;
  std::string pipeline;
  std::string positional;  ///< The parameter that takes the arguments that are no flags.
  std::string example;
};

enum class Action : std::uint8_t { run, check, graph, stages, schema, batch };

/// What the command line asks for.
struct Arguments {
  Action action = Action::run;
  std::string subject;  ///< The pipeline, stage type or batch file.
  Settings settings;
  std::vector<std::string> plugins;
  int threads = 0;  ///< 0 for all cores.
  bool timings = false;
  bool json = false;
  bool markdown = false;

  std::string out;
  std::string shard;
  std::uint64_t memory = 0;  ///< In bytes; 0 when not given.
  bool dry_run = false;
};

/// Nothing when the arguments asked for help or the version, which has then been printed.
std::optional<Arguments> parse_arguments(const std::vector<std::string>& words,
                                         const std::vector<PipelineCommand>& commands);

/// The command as one would type it into a shell.
std::string command_text(const std::vector<std::string>& words);

}  // namespace jetflow
