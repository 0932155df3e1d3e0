#include "output/formats/text_layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "output/formats/wording.hpp"
#include "support/text.hpp"

namespace jetflow {

std::size_t characters_in(std::string_view text) {
  return std::ranges::count_if(text, [](unsigned char c) { return (c & 0xc0U) != 0x80; });
}

std::string labelled_items(std::string_view label, const std::vector<std::string>& items, std::string_view separator) {
  if (items.empty()) return {};
  std::string text = fmt::format("{:<{}}{}", label, label_width, items[0]);
  std::size_t used = characters_in(items[0]);
  for (std::size_t k = 1; k < items.size(); ++k) {
    const std::size_t length = characters_in(items[k]);
    const bool fits = used + separator.size() + length <= text_width;
    text += fits ? std::string(separator) : fmt::format("{}\n{:{}}", trimmed(separator), "", label_width);
    text += items[k];
    used = fits ? used + separator.size() + length : length;
  }
  return text + '\n';
}

std::string labelled_prose(std::string_view label, std::string_view prose) {
  std::vector<std::string> words;
  while (!prose.empty()) {
    // A flag stays with its value, so that it can be copied.
    const std::size_t end = prose.find(' ', prose.starts_with("--") ? prose.find(' ') + 1 : 0);
    words.emplace_back(prose.substr(0, end));
    prose.remove_prefix(std::min(prose.size(), words.back().size() + 1));
  }
  return labelled_items(label, words, " ");
}

std::string relation_lines(const std::vector<Relation>& relations, bool is_fitted) {
  std::string text;
  for (const Relation& relation : relations) {
    text += fmt::format("{:<{}}{}", relation.competing ? "Also holds" : "Equation", label_width, relation.text);
    text += is_fitted ? fmt::format("   (residual {})\n", brief_number(relation.residual)) : "\n";
  }
  return text;
}

}  // namespace jetflow
