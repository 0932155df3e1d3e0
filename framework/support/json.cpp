#include "support/json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <system_error>
#include <utility>

#include "jetflow/error.hpp"
#include "support/encoding.hpp"
#include "support/text.hpp"

namespace jetflow {
namespace {

constexpr int deepest_json = 64;
constexpr std::size_t largest_json = std::size_t{16} << 20U;

/// The last position of the string or comment that starts at `start`, or `start` when none does.
std::size_t end_of_string_or_comment(const std::string& text, std::size_t start) {
  if (text.compare(start, 2, "//") == 0) return std::min(text.find_first_of("\r\n", start), text.size());
  if (text.compare(start, 2, "/*") == 0) return std::min(text.find("*/", start + 2), text.size()) + 1;
  if (text[start] != '"') return start;
  std::size_t end = start + 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return end;
}

void blank_trailing_commas(std::string& text) {
  std::size_t last_token = std::string::npos;
  for (std::size_t i = 0; i < text.size(); i = end_of_string_or_comment(text, i) + 1) {
    if (std::string_view(" \t\r\n/").find(text[i]) != std::string_view::npos) continue;
    const bool closes = text[i] == '}' || text[i] == ']';
    if (closes && last_token != std::string::npos && text[last_token] == ',') text[last_token] = ' ';
    last_token = i;
  }
}

/// The library's message without its identifier, such as "line 3, column 1: syntax error …".
std::string plain_message(const Json::exception& error) {
  std::string_view message = error.what();
  message.remove_prefix(message.find("] ") + 2);
  constexpr std::string_view preamble = "parse error at ";
  if (message.starts_with(preamble)) message.remove_prefix(preamble.size());
  constexpr std::size_t longest_message = 300;  // It quotes the token, which may be the whole file.
  return std::string(message.substr(0, longest_message));
}

const Json& empty_object() {
  static const Json empty = Json::object();
  return empty;
}

}  // namespace

Json parse_json(std::string text, const std::string& file) {
  blank_trailing_commas(text);
  std::istringstream in(text);
  const auto refuse = [&](const std::string& cause) {
    const std::streamoff position = in.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    throw UserError(
        fmt::format("{}: line {}: {}", file, 1 + std::count(text.begin(), text.begin() + position, '\n'), cause));
  };
  std::vector<std::set<std::string>> open_objects;
  const auto inspect = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > deepest_json) refuse(fmt::format("nested more than {} deep", deepest_json));
    if (event == Json::parse_event_t::object_start) open_objects.emplace_back();
    if (event == Json::parse_event_t::object_end) open_objects.pop_back();
    if (event == Json::parse_event_t::key && !open_objects.back().insert(parsed.get<std::string>()).second) {
      refuse(fmt::format("the key \"{}\" appears twice", parsed.get<std::string>()));
    }
    return true;
  };
  try {
    return Json::parse(in, inspect, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    throw UserError(fmt::format("{}: {}", file, plain_message(error)));
  }
}

std::string read_json_text(const std::string& file) {
  if (std::error_code ignored; std::filesystem::is_directory(file, ignored)) {
    throw UserError(fmt::format("{}: cannot read: it is a folder", file));
  }
  std::ifstream in(file, std::ios::binary);
  if (!in) throw UserError(fmt::format("{}: cannot read: {}", file, std::generic_category().message(errno)));
  std::string bytes;
  for (std::array<char, 8192> block{}; in.read(block.data(), block.size()) || in.gcount() > 0;) {
    bytes.append(block.data(), in.gcount());
    if (bytes.size() > largest_json) throw UserError(fmt::format("{}: over the limit of 16 MiB for a JSON file", file));
  }
  std::string text = decode_text(bytes, file);
  if (trimmed(text).empty()) throw UserError(fmt::format("{}: the file is empty", file));
  return text;
}

std::string json_text(const Json& value) { return value.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

JsonObject::JsonObject(const Json& value, std::string place, const std::vector<std::string>& keys, Problems& problems)
    : object_(value.is_object() ? value : empty_object()), place_(std::move(place)), problems_(problems) {
  if (!value.is_object()) complain(fmt::format("expected an object in braces, but found {}", value.type_name()));
  for (const auto& [key, ignored] : object_.items()) {
    if (std::ranges::find(keys, key) != keys.end()) continue;
    const std::string hint = suggestion(key, keys);
    complain(fmt::format("unknown key \"{}\"{}", key,
                         hint.empty() ? fmt::format("; the keys are {}", fmt::join(keys, ", ")) : hint));
  }
}

const Json& JsonObject::any(const std::string& key) const {
  static const Json null;
  return has(key) ? object_.at(key) : null;
}

bool JsonObject::has_like(const std::string& key, const Json& example) const {
  const Json& value = any(key);
  if (value.type() != example.type() && !value.is_null()) {
    complain(fmt::format("\"{}\" must be of type {}, not {}", key, example.type_name(), value.type_name()));
  }
  return value.type() == example.type();
}

const Json& JsonObject::object(const std::string& key) const {
  return has_like(key, empty_object()) ? any(key) : empty_object();
}

const Json& JsonObject::array(const std::string& key) const {
  static const Json empty = Json::array();
  return has_like(key, empty) ? any(key) : empty;
}

std::string JsonObject::text(const std::string& key) const {
  return has_like(key, "") ? any(key).get<std::string>() : "";
}

std::string JsonObject::required_text(const std::string& key) const {
  std::string value = text(key);
  if (value.empty() && (any(key).is_null() || any(key).is_string())) complain(fmt::format("\"{}\" is missing", key));
  return value;
}

std::vector<std::string> JsonObject::texts(const std::string& key) const {
  std::vector<std::string> all;
  for (const Json& item : array(key)) {
    if (item.is_string()) {
      all.push_back(item.get<std::string>());
    } else {
      complain(fmt::format("\"{}\" must list strings, not {}", key, item.type_name()));
    }
  }
  return all;
}

bool JsonObject::flag(const std::string& key) const { return has_like(key, false) && any(key).get<bool>(); }

}  // namespace jetflow
