#pragma once

#include <nlohmann/json.hpp>

#include <string>
#include <vector>

#include "support/problems.hpp"

namespace jetflow {

using Json = nlohmann::ordered_json;

/// Parses JSON as people write it, with comments and trailing commas. Refuses repeated keys and deep nesting.
/// Errors name `file` and the line.
Json parse_json(std::string text, const std::string& file);

/// The text of a JSON file in UTF-8, whatever encoding it was saved in.
std::string read_json_text(const std::string& file);

/// Indented, with a final line end. Bytes that are not UTF-8 become U+FFFD.
std::string json_text(const Json& value);

/// A JSON object from a user's file. Whatever is missing, unknown or of the wrong type becomes a problem that begins
/// with `place`, and reads as empty.
class JsonObject {
 public:
  JsonObject(const Json& value, std::string place, const std::vector<std::string>& keys, Problems& problems);

  bool has(const std::string& key) const { return object_.contains(key); }
  const Json& any(const std::string& key) const;
  const Json& object(const std::string& key) const;
  const Json& array(const std::string& key) const;
  std::string text(const std::string& key) const;
  std::string required_text(const std::string& key) const;
  std::vector<std::string> texts(const std::string& key) const;
  bool flag(const std::string& key) const;

  const std::string& place() const { return place_; }
  void complain(const std::string& message) const { problems_.add(place_ + ": " + message); }

 private:
  /// Whether the key has a value of the example's type. Any other but null is a problem.
  bool has_like(const std::string& key, const Json& example) const;

  const Json& object_;
  std::string place_;
  Problems& problems_;
};

}  // namespace jetflow
