#include "data/selection/condition.hpp"

#include "core/formulas/parse.hpp"
#include "data/formats/names.hpp"

namespace jetflow::input {

Program compile_condition(const std::string& text, const Dataset& dataset, std::vector<Member>& members) {
  // The names stand for `known`, and after those for the file's variables.
  Names names;
  std::vector<Member> known;
  const auto offer = [&](const Member& member, const std::string& name, const Array& array) {
    names.push_back(name);
    known.push_back({name, Role::condition, member.source, member.axes, {array}});
  };
  for (const Member& member : members) {
    if (member.role >= Role::error) continue;
    offer(member, member.name, member.values.real);
    if (!member.values.imaginary) continue;
    offer(member, member.name + "_re", member.values.real);
    offer(member, member.name + "_im", *member.values.imaginary);
  }
  const auto in_file = [&](std::string_view word) -> std::optional<Expression> {
    const std::vector<const Variable*> found = variables_called(word, dataset);
    if (found.size() != 1) return std::nullopt;
    return Expression::variable(static_cast<int>(std::ssize(known) + (found.front() - dataset.variables.data())));
  };
  const Expression condition = within("--where", [&] { return parse_condition(text, names, in_file); });

  std::vector<Expression> renumbered(known.size() + dataset.variables.size());
  int count = 0;
  for (const std::size_t used : variables_in(condition)) {
    renumbered[used] = Expression::variable(count++);
    const Variable* const other = used < known.size() ? nullptr : &dataset.variables[used - known.size()];
    members.push_back(other ? load_member(other->name, Role::condition, *other) : known[used]);
  }
  return Program(std::vector{substitute(condition, renumbered)});
}

}  // namespace jetflow::input
