#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "data/formats/dataset.hpp"

namespace jetflow::input {

/// The first three are the cloud's columns, in this order. An error has the name of its dependent variable.
enum class Role : std::uint8_t { independent, dependent, parameter, error, label, condition };

/// What the user asks of every file. Each variable is `name` or `name=source`, and a source may be a formula.
struct Request {
  Names independent;
  Names dependent;
  Names parameters;
  Names by;
  Names axes;
  std::optional<std::string> where;
  bool is_bare_cloud = false;
  Names errors;  ///< `source`, or `dependent=source`.
  Names inputs;
  std::optional<std::string> time;
  std::optional<std::string> from_name;

  /// The names that must be in the file.
  Names sources() const;
};

/// A variable of the file, and what it is used as.
struct Member {
  std::string name;
  Role role = Role::dependent;
  std::string source;  ///< Its name in the file.
  Names axes;
  Values values;
  Names ingredients;  ///< The variables of the file that it is computed from, or else its source alone.
  bool is_input = false;

  bool is_coordinate() const { return role == Role::independent || role == Role::parameter; }
};

Member load_member(std::string name, Role role, const Variable& variable);

/// Finds and loads the variables, in the order of their roles.
std::vector<Member> select_members(const Dataset& dataset, const Request& request, const Reading& reading);

}  // namespace jetflow::input
