#include "registry/registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace jetflow {
namespace {

/// Makes a stage once, so that a fault in its declarations shows when its library is loaded.
void try_out(const StageType& type) {
  const std::unique_ptr<Stage> stage = type.make();
  std::set<std::string> members;
  const auto declare = [&](std::string_view kind, const std::string& name) {
    const std::string member = fmt::format("{} \"{}\"", kind, name);
    if (!members.insert(member).second) throw std::logic_error("it declares the " + member + " twice");
  };
  for (const Port* port : stage->ports()) declare(port->role == Port::Role::output ? "output" : "input", port->name);
  for (const OptionSlot* option : stage->options()) declare("option", option->name);
}

}  // namespace

void Registry::add(const detail::StageEntry* first, const std::string& library, Problems& problems) {
  if (!lists_.insert(first).second) return;
  for (const detail::StageEntry* entry = first; entry; entry = entry->next) {
    const StageType type{entry->purpose, library, entry->make};
    if (const StageType* rival = find(entry->type)) {
      problems.add(fmt::format("{}: the stage type \"{}\" exists already ({}); rename one of them", type.origin(),
                               entry->type, rival->origin()));
      continue;
    }
    try {
      try_out(type);
      types_.emplace(entry->type, type);
    } catch (...) {
      problems.add(fmt::format("{}: cannot make a stage of type \"{}\": {}", type.origin(), entry->type,
                               current_exception_text()));
    }
  }
}

void Registry::add(const detail::ReaderEntry* first, const std::string& library, Problems& problems) {
  if (!lists_.insert(first).second) return;
  for (const detail::ReaderEntry* entry = first; entry; entry = entry->next) {
    const std::string name = entry->format;
    const auto place = std::ranges::lower_bound(formats_, name, {}, &detail::FileFormat::name);
    if (place != formats_.end() && place->name == name) {
      problems.add(fmt::format("{}: the file format \"{}\" exists already ({}); rename one of them", library, name,
                               place->library.empty() ? "built in" : place->library));
    } else {
      formats_.insert(place, {name, entry->purpose, library, entry->reader});
    }
  }
}

const StageType* Registry::find(const std::string& type) const {
  const auto found = types_.find(type);
  return found == types_.end() ? nullptr : &found->second;
}

std::vector<std::string> Registry::names() const {
  std::vector<std::string> all;
  all.reserve(types_.size());
  for (const auto& [name, type] : types_) all.push_back(name);
  return all;
}

}  // namespace jetflow
