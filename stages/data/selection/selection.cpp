#include "data/selection/selection.hpp"

#include <algorithm>
#include <memory>

#include "core/numerics/limits.hpp"
#include "data/formats/names.hpp"
#include "data/selection/formula_variable.hpp"
#include "data/selection/suggestion.hpp"
#include "support/text.hpp"
#include "support/unicode.hpp"

namespace jetflow::input {
namespace {

struct Choice {
  std::string name;
  Role role;
  const Variable* variable;
  std::shared_ptr<const FormulaVariable> formula;  ///< Holds `variable`, if that is not in the file.
  bool is_input = false;

  std::vector<const Variable*> ingredients() const { return formula ? formula->sources : std::vector{variable}; }
  bool uses(const Variable& other) const { return std::ranges::count(ingredients(), &other) > 0; }
};

std::string_view source_in(std::string_view entry) { return trimmed(entry.substr(entry.find('=') + 1)); }

[[noreturn]] void refuse_unknown(std::string_view wanted, const Dataset& dataset, std::string_view addition = {}) {
  if (!dataset.has_names) {
    refuse("its {} columns have no names; give them in order, as in --columns t,x,u", dataset.variables.size());
  }
  if (dataset.variables.size() == 1) {
    refuse("it holds only {}, of type {}; save one point a row, or a field together with its coordinates",
           contents_of(dataset), dataset.variables.front().type);
  }
  Names names;
  for (const Variable& variable : dataset.variables) names.push_back(clean_name(variable.name, !dataset.is_table));
  std::string hint = suggestion(wanted, names);
  if (hint.empty()) hint = fmt::format("; to rename one, write {}=NAME", wanted);
  if (!dataset.guessed_encoding.empty()) {
    hint = fmt::format("; if these look wrong, the file is not in {} and needs --encoding", dataset.guessed_encoding);
  }
  refuse("no {} is called {}; there are {}{}{}", dataset.is_table ? "column" : "array", excerpt(wanted),
         contents_of(dataset), hint, addition);
}

Choice formula_choice(std::string name, std::string_view text, Role role, const Dataset& dataset) {
  try {
    const bool is_coordinate = role == Role::independent || role == Role::parameter;
    const auto formula = std::make_shared<const FormulaVariable>(formula_variable(text, dataset, is_coordinate));
    return {std::move(name), role, &formula->variable, formula};
  } catch (const UserError& error) {
    refuse_unknown(text, dataset, fmt::format(". It is no formula either: {}", error.what()));
  }
}

/// Names match without their hyphens, but `-u` is not the column u, nor is `T-c` the column Tc beside T and c.
bool is_subtraction(std::string_view text, const Variable& match, const Dataset& dataset) {
  const auto is_variable = [&](const std::string& word) { return !variables_called(word, dataset).empty(); };
  return text.find('-') != std::string_view::npos && match.name.find('-') == std::string::npos &&
         std::ranges::all_of(words_of_formula(text), is_variable);
}

Choice choice_for(const std::string& entry, Role role, const Dataset& dataset) {
  std::string name = entry;
  std::string_view source = entry;
  std::vector<const Variable*> found = variables_called(entry, dataset);
  // A header may itself hold the sign, as in "u (x=0)".
  if (entry.find('=') != std::string::npos && (found.size() != 1 || found.front()->name != entry)) {
    name = trimmed(source.substr(0, entry.find('=')));
    source = source_in(entry);
    found = variables_called(source, dataset);
  } else if (!dataset.is_table) {
    name.erase(0, name.find_last_of('/') + 1);
  }
  if (name.empty() || source.empty()) refuse("{} lacks a name; write NAME or NAME=SOURCE", excerpt(entry));
  if (found.size() == 1 && is_subtraction(source, *found.front(), dataset)) found.clear();
  if (found.empty() && may_be_formula(source))
    return formula_choice(valid_utf8(source == entry ? name_of_formula(source) : name), source, role, dataset);
  if (found.empty()) refuse_unknown(source, dataset);
  if (found.size() > 1) {
    const std::string by_position = positional_name(found[0] - dataset.variables.data());
    refuse("{} fits both {} and {}; be exact, as in {}", excerpt(source), excerpt(found[0]->name),
           excerpt(found[1]->name), shell_word(name + '=' + (dataset.is_table ? by_position : found[0]->name)));
  }
  return {valid_utf8(name), role, found.front()};
}

/// Whether the array has an axis for each of the coordinate's.
bool spans(const Variable& array, const Variable& coordinate) {
  Shape outer = squeezed(array.shape);
  Shape inner = squeezed(coordinate.shape);
  std::ranges::sort(outer);
  std::ranges::sort(inner);
  return std::ranges::includes(outer, inner);
}

/// The arrays that could be fields over the chosen coordinates.
std::vector<const Variable*> other_fields(const Dataset& dataset, const std::vector<Choice>& chosen) {
  std::vector<const Variable*> fields;
  for (const Variable& variable : dataset.variables) {
    const auto allows = [&](const Choice& choice) {
      return !choice.uses(variable) && spans(variable, *choice.variable);
    };
    const bool is_field = may_be_field(variable) || (dataset.is_table && variable.kind == Variable::Kind::number);
    if (is_field && !variable.is_auxiliary && std::ranges::all_of(chosen, allows)) fields.push_back(&variable);
  }
  if (dataset.is_table || fields.size() < 2) return fields;
  std::erase_if(fields, [](const Variable* field) { return is_meshgrid(*field); });
  const auto differs = [&](const Variable* field) { return !spans(*field, *fields[0]) || !spans(*fields[0], *field); };
  if (std::ranges::any_of(fields, differs)) {
    refuse("arrays of several shapes could be the solution; choose with --dependent among {}", contents_of(dataset));
  }
  return fields;
}

std::string typed_contents(const Dataset& dataset) {
  Names entries;
  for (const Variable& variable : dataset.variables) {
    entries.push_back(fmt::format("{} ({} {})", excerpt(variable.name), shape_text(variable.shape), variable.type));
  }
  return listed(entries);
}

/// Leaves out what serves as an input or an error. The u of the error `0.01*u` stays, if nothing else would.
void drop_auxiliary(std::vector<const Variable*>& fields, const std::vector<Choice>& auxiliary) {
  const auto is_taken = [&](const Variable* field) {
    return std::ranges::count(auxiliary, field, &Choice::variable) > 0;
  };
  const auto is_used = [&](const Variable* field) {
    return std::ranges::any_of(auxiliary, [&](const Choice& choice) {
      return choice.uses(*field) && (choice.role != Role::error || choice.name != clean_name(field->name));
    });
  };
  std::erase_if(fields, is_taken);
  if (!std::ranges::all_of(fields, is_used)) std::erase_if(fields, is_used);
}

void add_default_dependents(std::vector<Choice>& chosen, const std::vector<Choice>& inputs,
                            const std::vector<Choice>& errors, const Dataset& dataset, const Reading& reading) {
  Names doubts;
  for (const Variable& variable : dataset.variables) {
    if (variable.doubt.empty() || std::ranges::count(chosen, &variable, &Choice::variable) > 0) continue;
    doubts.push_back(
        fmt::format("column {} is taken for text and not used: {}", excerpt(variable.name), variable.doubt));
    reading.warn(doubts.back());
  }
  std::vector<const Variable*> fields = other_fields(dataset, chosen);
  drop_auxiliary(fields, inputs);
  drop_auxiliary(fields, errors);
  if (fields.empty()) {
    refuse("no numbers are left that could depend on the independent variables; {}",
           doubts.empty() ? "the file has " + typed_contents(dataset) : doubts.front());
  }
  for (const Variable* const field : fields) {
    std::string name = clean_name(field->name, !dataset.is_table);
    if (name.empty()) name = positional_name(field - dataset.variables.data());
    if (!dataset.guessed_encoding.empty() && std::ranges::any_of(name, [](unsigned char c) { return c >= 0x80; })) {
      reading.warn(fmt::format("the name {} was read as {}; if it looks wrong, give --encoding", excerpt(name),
                               dataset.guessed_encoding));
    }
    chosen.push_back({std::move(name), Role::dependent, field});
  }
}

/// An input that is not among the dependent variables yet becomes one.
void add_inputs(std::vector<Choice>& chosen, const std::vector<Choice>& inputs) {
  for (const Choice& input : inputs) {
    const auto same = std::ranges::find_if(chosen, [&](const Choice& choice) {
      return choice.role == Role::dependent && choice.variable == input.variable;
    });
    (same == chosen.end() ? chosen.emplace_back(input) : *same).is_input = true;
  }
}

/// Gives each error the name of its dependent variable. Those without one go to the variables in their order.
void add_errors(std::vector<Choice>& chosen, std::vector<Choice> errors, const Names& entries) {
  Names dependent;
  for (const Choice& choice : chosen) {
    if (choice.role == Role::dependent) dependent.push_back(choice.name);
  }
  const auto responses = std::ranges::count_if(
      chosen, [](const Choice& choice) { return choice.role == Role::dependent && !choice.is_input; });
  Names done;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    if (entries[k].find('=') == std::string::npos || entries[k] == errors[k].variable->name) {
      if (errors.size() != dependent.size() && std::ssize(errors) != responses) {
        refuse("--errors does not say which of {} it is for; write it as in {}", listed(dependent),
               shell_word(dependent.front() + '=' + entries[k]));
      }
      errors[k].name = dependent[k];
    }
    if (std::ranges::count(dependent, errors[k].name) == 0)
      refuse("--errors names {}, but the dependent variables are {}", excerpt(errors[k].name), listed(dependent));
    if (std::ranges::count(done, errors[k].name) > 0) refuse("--errors names {} twice", excerpt(errors[k].name));
    done.push_back(errors[k].name);
    chosen.push_back(errors[k]);
  }
}

void require_distinct(const std::vector<Choice>& chosen) {
  const auto columns = std::ranges::count_if(chosen, [](const Choice& choice) { return choice.role < Role::error; });
  if (columns > jetflow::limits::variables) {
    refuse("{} variables are past the limit of {}; choose some with --dependent", columns, jetflow::limits::variables);
  }
  for (auto a = chosen.begin(); a != chosen.end(); ++a) {
    for (auto b = chosen.begin(); b != a; ++b) {
      // A constant of the family may label its solutions as well.
      if (a->role == Role::label && b->role == Role::parameter) continue;
      if (a->role == Role::error && b->role == Role::error) continue;
      if (a->variable == b->variable) refuse("{} is used twice; give it one role", excerpt(a->variable->name));
      if (a->name != b->name || a->role == Role::error) continue;
      refuse("both {} and {} would be called {}; choose or rename them with --dependent, as in v=SOURCE",
             excerpt(b->variable->name), excerpt(a->variable->name), excerpt(a->name));
    }
  }
}

}  // namespace

Names Request::sources() const {
  Names all;
  for (const Names* const list : {&independent, &dependent, &parameters, &by, &errors, &inputs}) {
    for (const std::string& entry : *list) {
      all.emplace_back(source_in(entry));
      if (may_be_formula(all.back())) std::ranges::copy(words_of_formula(all.back()), std::back_inserter(all));
    }
  }
  return all;
}

Member load_member(std::string name, Role role, const Variable& variable) {
  const auto& load = role == Role::label && variable.load_labels ? variable.load_labels : variable.load;
  if (!load) refuse("{} holds no numbers: it is {}", excerpt(variable.name), variable.type);
  // A table's messages name their column themselves.
  Values values = variable.load_labels ? load() : within(excerpt(variable.name), load);
  return {std::move(name), role, variable.name, variable.axes, std::move(values)};
}

std::vector<Member> select_members(const Dataset& dataset, const Request& request, const Reading& reading) {
  if (request.independent.empty() && !request.is_bare_cloud) {
    refuse("say which of {} are the independent variables, as in {}; for a bare point cloud give its --dimension",
           contents_of(dataset), suggest_request(dataset).flags());
  }
  std::vector<Choice> chosen;
  const auto choose = [&](const Names& entries, Role role) {
    for (const std::string& entry : entries) chosen.push_back(choice_for(entry, role, dataset));
  };
  choose(request.independent, Role::independent);
  choose(request.dependent, Role::dependent);
  choose(request.parameters, Role::parameter);
  choose(request.by, Role::label);
  std::vector<Choice> inputs;
  for (const std::string& entry : request.inputs) {
    const auto named = std::ranges::find(chosen, entry, &Choice::name);
    const bool is_known = named != chosen.end() && named->role == Role::dependent;
    inputs.push_back(is_known ? *named : choice_for(entry, Role::dependent, dataset));
  }
  std::vector<Choice> errors;
  errors.reserve(request.errors.size());
  for (const std::string& entry : request.errors) errors.push_back(choice_for(entry, Role::error, dataset));
  if (request.dependent.empty()) add_default_dependents(chosen, inputs, errors, dataset, reading);
  add_inputs(chosen, inputs);
  add_errors(chosen, std::move(errors), request.errors);
  std::ranges::stable_sort(chosen, {}, &Choice::role);
  require_distinct(chosen);

  std::vector<Member> members;
  members.reserve(chosen.size());
  for (const Choice& choice : chosen) {
    Member& member = members.emplace_back(load_member(choice.name, choice.role, *choice.variable));
    for (const Variable* const ingredient : choice.ingredients()) member.ingredients.push_back(ingredient->name);
    member.is_input = choice.is_input;
  }
  return members;
}

}  // namespace jetflow::input
