// Weka's ARFF: a line "@attribute NAME TYPE" for each column, then "@data" and the rows. "%" begins a comment, and "?"
// is a missing value.
#include <jetflow/plugin.hpp>

#include <cctype>
#include <charconv>
#include <iomanip>
#include <limits>
#include <sstream>

using namespace jetflow;

namespace {

struct Attribute {
  std::string name;
  bool is_numeric = false;
  std::vector<double> numbers;
  std::vector<std::string> labels;
};

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

/// Words are separated by blanks or a comma, and may stand in either kind of quotes.
std::vector<std::string> words_of(const std::string& line) {
  std::vector<std::string> words;
  std::istringstream rest(line);
  for (char next = 0; rest >> next && next != '%';) {
    std::string& word = words.emplace_back();
    rest.unget();
    if (next == '\'' || next == '"') {
      if (!(rest >> std::quoted(word, next))) throw UserError("a quote is not closed");
    } else {
      while (rest.peek() != EOF && !std::isspace(rest.peek()) && rest.peek() != ',' && rest.peek() != '%') {
        word += static_cast<char>(rest.get());
      }
    }
    if (rest >> next && next != ',') rest.unget();
  }
  return words;
}

double number_of(const std::string& word) {
  double number = std::numeric_limits<double>::quiet_NaN();
  if (word == "?") return number;
  const char* const end = word.data() + word.size();
  const auto [stop, fault] = std::from_chars(word.data() + word.starts_with('+'), end, number);
  if (fault != std::errc() || stop != end) throw UserError('"' + word + "\" is not a number");
  return number;
}

Attribute attribute_of(const std::vector<std::string>& words) {
  if (words.size() < 3) throw UserError("an attribute needs a name and a type");
  const std::string type = lower_case(words[2]);
  return {words[1], type == "numeric" || type == "real" || type == "integer"};
}

void add_row(const std::vector<std::string>& words, std::vector<Attribute>& attributes) {
  if (words.front().starts_with('{')) throw UserError("sparse rows are not supported");
  if (words.size() != attributes.size()) {
    throw UserError(std::to_string(words.size()) + " values for " + std::to_string(attributes.size()) + " attributes");
  }
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (attributes[i].is_numeric) {
      attributes[i].numbers.push_back(number_of(words[i]));
    } else {
      attributes[i].labels.push_back(words[i] == "?" ? "" : words[i]);
    }
  }
}

std::vector<Attribute> parse_arff(std::string_view content) {
  if (constexpr std::string_view mark = "\uFEFF"; content.starts_with(mark)) content.remove_prefix(mark.size());
  std::vector<Attribute> attributes;
  bool is_in_data = false;
  std::istringstream lines{std::string(content)};
  std::string line;
  for (std::size_t number = 1; std::getline(lines, line); ++number) {
    try {
      const std::vector<std::string> words = words_of(line);
      if (words.empty()) continue;
      if (is_in_data) {
        add_row(words, attributes);
      } else if (const std::string keyword = lower_case(words.front()); keyword == "@attribute") {
        attributes.push_back(attribute_of(words));
      } else if (keyword == "@data") {
        is_in_data = true;
      } else if (keyword != "@relation") {
        throw UserError("expected @relation, @attribute or @data");
      }
    } catch (const UserError& error) {
      throw UserError("line " + std::to_string(number) + ": " + error.what());
    }
  }
  if (!is_in_data) throw UserError("there is no line @data");
  return attributes;
}

class Arff final : public Reader {
  bool recognizes(const DataFile& file) const override {
    // A pipe has no name.
    return lower_case(std::string(file.name())).ends_with(".arff") ||
           lower_case(std::string(file.content().substr(0, 9))) == "@relation";
  }

  void read(DataFile& file) const override {
    for (Attribute& attribute : parse_arff(file.content())) {
      if (attribute.is_numeric) {
        file.add_column(attribute.name, std::move(attribute.numbers));
      } else {
        file.add_labels(attribute.name, attribute.labels);
      }
    }
  }
};

JETFLOW_READER(Arff, "arff", "Weka's attribute-relation files.");

}  // namespace

JETFLOW_PLUGIN();
