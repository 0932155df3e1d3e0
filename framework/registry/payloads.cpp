#include "registry/payloads.hpp"

#include <map>
#include <string_view>
#include <vector>

namespace jetflow {
namespace {

std::vector<std::pair<detail::PayloadType, PayloadCheck::Guard>>& payload_guards() {
  static std::vector<std::pair<detail::PayloadType, PayloadCheck::Guard>> guards;
  return guards;
}

std::vector<std::pair<detail::PayloadType, CarryOver::Step>>& carry_over_steps() {
  static std::vector<std::pair<detail::PayloadType, CarryOver::Step>> steps;
  return steps;
}

std::map<std::string_view, const PayloadConversion*>& payload_conversions() {
  static std::map<std::string_view, const PayloadConversion*> conversions;
  return conversions;
}

}  // namespace

void check_from(const std::string& origin, const std::function<void()>& check) {
  try {
    check();
  } catch (const UserError& error) {
    throw UserError(fmt::format("{}: {}", origin, error.what()));
  }
}

void PayloadCheck::enlist(const detail::PayloadType& type, Guard guard) {
  payload_guards().emplace_back(type, std::move(guard));
}

AnyPayload checked(const AnyPayload& value, const detail::PayloadType& type, const std::string& origin) {
  AnyPayload result = value;
  for (const auto& [guarded, guard] : payload_guards()) {
    if (guarded == type) result = guard(result, origin);
  }
  return result;
}

void CarryOver::enlist(const detail::PayloadType& type, Step step) {
  carry_over_steps().emplace_back(type, std::move(step));
}

AnyPayload CarryOver::apply(const detail::PayloadType& type, const AnyPayload& made, const AnyPayload& input,
                            const Warn& warn) {
  for (const auto& [mended, step] : carry_over_steps()) {
    if (mended == type) return step(made, input, warn);
  }
  return made;
}

void PayloadConversion::enlist() const { payload_conversions()[type.name] = this; }

const PayloadConversion* conversion_for(const Port& port) {
  if (detail::DescribedPort::type_of(port)) return nullptr;
  const auto found = payload_conversions().find(port.payload);
  return found == payload_conversions().end() ? nullptr : found->second;
}

detail::PayloadType type_on(const Port& port) {
  if (const detail::PayloadType* const type = detail::DescribedPort::type_of(port)) return *type;
  const PayloadConversion* const conversion = conversion_for(port);
  return conversion ? conversion->type : detail::PayloadType{port.payload};
}

}  // namespace jetflow
