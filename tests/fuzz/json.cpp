#include "support/json.hpp"

#include "support/encoding.hpp"
#include "target.hpp"

/// Pipeline and batch files: their encodings, comments and trailing commas. What is accepted must survive a round trip.
void jetflow::fuzz::try_input(std::string_view input) {
  const Json value = parse_json(decode_text(input, "fuzz.json"), "fuzz.json");
  require(parse_json(json_text(value), "again.json") == value);
}
