#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace jetflow::input {

/// The attributes of one element. Their names, like those of elements, come without a namespace prefix.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  /// Empty if absent.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

/// `close` gets the text that has come since the last tag.
struct XmlVisitor {
  std::function<void(std::string_view name, const XmlAttributes& attributes)> open = [](auto, const auto&) {};
  std::function<void(std::string_view name, const std::string& text)> close = [](auto, const auto&) {};
};

/// Goes through a document with Expat. Refuses one that is damaged.
void visit_xml(std::string_view document, const XmlVisitor& visitor);

}  // namespace jetflow::input
