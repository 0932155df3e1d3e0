#include "data/formats/modules/workbook_xml.hpp"

#include <expat.h>

#include <exception>
#include <memory>
#include <new>

#include "data/formats/reading.hpp"

namespace jetflow::input {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

struct XmlWalk {
  XML_Parser parser;
  const XmlVisitor& visitor;
  std::string text;
  std::exception_ptr failure;

  /// No exception may pass through Expat, which is C.
  template <class Step>
  static void guarded(void* data, const Step& step) {
    auto& walk = *static_cast<XmlWalk*>(data);
    try {
      if (!walk.failure) step(walk);
    } catch (...) {
      walk.failure = std::current_exception();
      XML_StopParser(walk.parser, XML_FALSE);
    }
  }
};

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair; pair += 2) {
    if (local_name(pair[0]) == name) return pair[1];
  }
  return {};
}

void visit_xml(std::string_view document, const XmlVisitor& visitor) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  XmlWalk state{parser.get(), visitor};
  XML_SetUserData(parser.get(), &state);
  XML_SetStartElementHandler(parser.get(), [](void* data, const char* name, const char** pairs) {
    XmlWalk::guarded(data, [&](XmlWalk& walk) {
      walk.text.clear();
      walk.visitor.open(local_name(name), XmlAttributes(pairs));
    });
  });
  XML_SetEndElementHandler(parser.get(), [](void* data, const char* name) {
    XmlWalk::guarded(data, [&](XmlWalk& walk) {
      walk.visitor.close(local_name(name), walk.text);
      walk.text.clear();
    });
  });
  XML_SetCharacterDataHandler(parser.get(), [](void* data, const char* text, int size) {
    XmlWalk::guarded(data, [&](XmlWalk& walk) { walk.text.append(text, size); });
  });
  for (bool is_last = false; !is_last;) {
    const std::string_view piece = document.substr(0, 1 << 20);
    document.remove_prefix(piece.size());
    is_last = document.empty();
    if (XML_Parse(parser.get(), std::to_address(piece.begin()), static_cast<int>(piece.size()), is_last) ==
        XML_STATUS_OK)
      continue;
    if (state.failure) std::rethrow_exception(state.failure);
    refuse("the workbook is damaged: {}", XML_ErrorString(XML_GetErrorCode(parser.get())));
  }
}

}  // namespace jetflow::input
