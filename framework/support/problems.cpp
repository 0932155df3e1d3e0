#include "support/problems.hpp"

#include <algorithm>
#include <new>
#include <utility>

#include "jetflow/error.hpp"

namespace jetflow {
namespace {

constexpr std::size_t most_problems = 100;

}  // namespace

void Problems::add(std::string message) {
  if (messages_.size() > most_problems || std::ranges::find(messages_, message) != messages_.end()) return;
  messages_.push_back(messages_.size() < most_problems ? std::move(message) : "and more");
}

void Problems::raise() const {
  if (messages_.empty()) return;
  std::string text;
  for (const std::string& message : messages_) text += (text.empty() ? "" : "\n") + message;
  throw UserError(text);
}

std::string current_exception_text() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "an exception that is no std::exception";
  }
}

}  // namespace jetflow
