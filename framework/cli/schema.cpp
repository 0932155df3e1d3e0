#include "cli/schema.hpp"

#include "cli/option_json.hpp"
#include "registry/setting.hpp"

namespace jetflow {
namespace {

/// The part that does not depend on the stages.
constexpr const char* fixed_schema = R"json({
  "$schema": "http://json-schema.org/draft-07/schema#",
  "title": "jetflow pipeline",
  "type": "object",
  "required": ["stages"],
  "additionalProperties": false,
  "properties": {
    "$schema": {"type": "string"},
    "description": {"type": "string"},
    "plugins": {"description": "Plugin files, relative to this one", "type": "array", "items": {"type": "string"}},
    "parameters": {"type": "object", "additionalProperties": {"$ref": "#/definitions/parameter"}},
    "stages": {"$ref": "#/definitions/entries"}
  },
  "definitions": {
    "reference": {"description": "A text with ${parameter} in it", "type": "string", "pattern": "\\$\\{.+\\}"},
    "condition": {"type": ["string", "boolean", "array"]},
    "parameter": {
      "additionalProperties": false,
      "properties": {
        "default": {}, "help": {"type": "string"}, "required": {"type": "boolean"},
        "placeholder": {"type": "string"}, "advanced": {"type": "boolean"},
        "choices": {"type": "array", "items": {"type": "string"}},
        "minimum": {"type": "number"}, "maximum": {"type": "number"}
      }
    },
    "entries": {
      "type": "array",
      "items": {
        "type": "object",
        "if": {"required": ["include"]},
        "then": {"$ref": "#/definitions/include"},
        "else": {
          "if": {"required": ["repeat"]},
          "then": {"$ref": "#/definitions/repeat"},
          "else": {"$ref": "#/definitions/stage"}
        }
      }
    },
    "include": {
      "additionalProperties": false,
      "properties": {"include": {"description": "A file relative to this one, or a shipped pipeline", "type": "string"}}
    },
    "repeat": {
      "required": ["stages"],
      "additionalProperties": false,
      "properties": {
        "repeat": {"anyOf": [{"type": "integer", "minimum": 0}, {"$ref": "#/definitions/reference"}]},
        "as": {"description": "The name of the counter, which starts at 0", "type": "string", "default": "k"},
        "stages": {"$ref": "#/definitions/entries"}
      }
    },
    "stage": {
      "required": ["type"],
      "additionalProperties": false,
      "properties": {
        "name": {"type": "string"},
        "replaces": {"description": "An earlier stage, whose name and inputs this one takes", "type": "string"},
        "intercepts": {"description": "An output whose earlier readers now read this stage", "type": "string"},
        "type": {"anyOf": [{"$ref": "#/definitions/reference"}]},
        "inputs": {"type": "object", "additionalProperties": {"type": "string"}},
        "options": {"type": "object"}
      }
    }
  }
})json";

Json value_schema(const OptionSlot& option) {
  Json schema = rule_json(option.rule, "enum");
  const std::string type = type_text(option.value);
  if (type == "list" || type == "files") return {{"type", Json::array({"array", "string"})}, {"items", schema}};
  schema["type"] = type == "text" ? Json::array({"string", "number"}) : Json(type);
  return schema;
}

Json closed_object() { return {{"properties", Json::object()}, {"additionalProperties", false}}; }

Json stage_schema(const StageType& type) {
  const std::unique_ptr<Stage> stage = type.make();
  Json inputs = closed_object();
  Json options = closed_object();
  for (const Port* port : stage->ports()) {
    if (port->role == Port::Role::output) continue;
    inputs["properties"][port->name]["description"] = port->payload + (port->help.empty() ? "" : ": " + port->help);
  }
  for (const OptionSlot* option : stage->options()) {
    Json& schema = options["properties"][option->name];
    schema["description"] = option->help;
    schema["anyOf"] = Json::array({value_schema(*option), {{"$ref", "#/definitions/reference"}}, {{"type", "null"}}});
    if (option->presence == OptionSlot::Presence::defaulted) schema["default"] = value_json(option->value);
    if (option->presence == OptionSlot::Presence::required) options["required"].push_back(option->name);
  }
  Json schema{{"description", type.purpose}, {"properties", {{"inputs", inputs}, {"options", options}}}};
  if (options.contains("required")) schema["required"].push_back("options");
  return schema;
}

}  // namespace

std::string pipeline_schema(const Registry& registry) {
  Json schema = Json::parse(fixed_schema);
  Json& definitions = schema["definitions"];
  for (const char* entry : {"include", "repeat", "stage"}) {
    for (const char* key : {"when", "unless"})
      definitions[entry]["properties"][key]["$ref"] = "#/definitions/condition";
  }
  Json& stage = definitions["stage"];
  stage["properties"]["type"]["anyOf"].push_back({{"enum", registry.names()}});
  for (const auto& [name, type] : registry.types()) {
    Json rule;
    rule["if"]["properties"]["type"]["const"] = name;
    rule["then"] = stage_schema(type);
    stage["allOf"].push_back(rule);
  }
  return json_text(schema);
}

}  // namespace jetflow
