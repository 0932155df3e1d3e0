#include "equation/typed/notation/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "core/formulas/lexemes.hpp"
#include "core/formulas/tokens.hpp"
#include "support/text.hpp"

namespace jetflow::syntax {
namespace {

/// What the formulas of the other commands do not have. Each comes before its own beginnings.
constexpr auto marks = std::to_array<Spelling>(
    {{"'", "'"},      {"′", "'"},       {"’", "'"},    {"″", "''"},       {"\"", "''"}, {"‴", "'''"},
     {"\u0307", "."}, {"\u0308", ".."}, {"∂", "∂"},    {"∇", "∇"},        {"√", "√"},   {"⋅", "*"},
     {"[", "["},      {"]", "]"},       {"{", "{"},    {"}", "}"},        {"|", "|"},   {"$", "$"},
     {";", ";"},      {"\n", ";"},      {"\\\\", ";"}, {".diff", ".diff"}});

constexpr auto dotted_letters =
    std::to_array<Spelling>({{"ẋ", "x."}, {"ẍ", "x.."}, {"ẏ", "y."}, {"ÿ", "y.."}, {"ż", "z."}});

constexpr auto commands = std::to_array<Spelling>({{"cdot", "*"},
                                                   {"times", "*"},
                                                   {"partial", "∂"},
                                                   {"nabla", "∇"},
                                                   {"Delta", "∇"},
                                                   {"prime", "'"},
                                                   {"lvert", "|"},
                                                   {"rvert", "|"},
                                                   {"vert", "|"},
                                                   {"frac", "\\frac"},
                                                   {"dfrac", "\\frac"},
                                                   {"tfrac", "\\frac"},
                                                   {"sqrt", "√"},
                                                   {"dot", "\\dot"},
                                                   {"ddot", "\\ddot"},
                                                   {"dddot", "\\dddot"},
                                                   {"bar", "\\bar"},
                                                   {"overline", "\\bar"}});

/// These only arrange what is printed.
constexpr auto silent_commands = std::to_array<std::string_view>(
    {"left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "quad", "qquad", "displaystyle"});
constexpr auto font_commands = std::to_array<std::string_view>({"mathrm", "operatorname", "text", "mathit"});

template <std::size_t Size>
const Spelling* spelling_at(std::string_view text, const std::array<Spelling, Size>& spellings) {
  for (const Spelling& spelling : spellings) {
    if (text.starts_with(spelling.written)) return &spelling;
  }
  return nullptr;
}

/// Of a word up to its first underscore or mark.
std::size_t stem_length(std::string_view text) {
  std::size_t length = 0;
  for (auto rest = text; continues_word(rest) && rest[0] != '_' && !spelling_at(rest, marks);
       rest = text.substr(length)) {
    length += character_length(rest);
  }
  return length;
}

class Lexer {
 public:
  Lexer(std::string_view text, const std::vector<std::string>& declared)
      : text_(text), declared_(&declared), is_latex_(text.find('\\') != std::string_view::npos) {}

  std::vector<Lexeme> all() {
    const bool is_in_dollars = trimmed(text_).starts_with('$');
    while (!rest().empty()) {
      start_ = cursor_;
      if (std::string_view(" \t\r").find(rest()[0]) != std::string_view::npos || (is_latex_ && rest()[0] == '&') ||
          (is_in_dollars && rest()[0] == '$')) {
        ++cursor_;
        is_spaced_ = true;
      } else {
        scan();
      }
    }
    lexemes_.push_back({.position = text_.size()});
    return std::move(lexemes_);
  }

 private:
  std::string_view rest() const { return text_.substr(cursor_); }

  std::string_view take(std::size_t length) {
    cursor_ += length;
    return text_.substr(cursor_ - length, length);
  }

  bool skip(std::string_view beginning) { return rest().starts_with(beginning) && !take(beginning.size()).empty(); }

  void add(Lexeme::Kind kind, std::string_view text, double value = 0) {
    lexemes_.push_back({kind, std::string(text), value, start_, std::exchange(is_spaced_, false)});
  }

  void add_symbols(std::string_view usual) {
    const bool is_repeated = usual.find_first_not_of("'.") == std::string_view::npos;
    for (std::size_t k = 0; k < (is_repeated ? usual.size() : 1); ++k) {
      add(Lexeme::Kind::symbol, is_repeated ? usual.substr(0, 1) : usual);
    }
  }

  void scan() {
    const auto [name, name_size] = declared_name();
    if (const std::size_t length = number_length(rest()); length > 0 && length >= name_size) {
      const auto value = parse_number(take(length));
      if (!value) refuse_text(text_, start_, "the number is out of range");
      add(Lexeme::Kind::number, text_.substr(start_, length), *value);
    } else if (name_size > 0) {
      take(name_size);
      add_word(name);
      lexemes_.back().is_declared = true;
    } else if (const Spelling* mark = spelling_at(rest(), marks)) {
      take(mark->written.size());
      add_symbols(mark->usual);
    } else if (const Spelling* dotted = spelling_at(rest(), dotted_letters)) {
      take(dotted->written.size());
      add_word(dotted->usual.substr(0, 1));
      add_symbols(dotted->usual.substr(1));
    } else if (const Spelling* symbol = symbol_at(rest())) {
      take(symbol->written.size());
      add_symbols(symbol->usual);
    } else if (const auto [size, exponent] = raised_number_at(rest()); size > 0) {
      add(Lexeme::Kind::superscript, take(size), exponent);
    } else if (skip("\\")) {
      scan_command();
    } else if (skip("_")) {
      add(Lexeme::Kind::subscript, subscript());
    } else {
      scan_word();
    }
  }

  /// The longest that stands here, and its length. A subscript may follow it.
  std::pair<std::string_view, std::size_t> declared_name() const {
    std::pair<std::string_view, std::size_t> longest;
    for (const std::string& name : *declared_) {
      const bool has_room = rest().starts_with(name) && stem_length(rest().substr(name.size())) == 0;
      const std::size_t length = has_room ? name.size() : name_length(rest(), name);
      if (length > longest.second) longest = {name, length};
    }
    return longest;
  }

  void scan_word() {
    const std::string_view stem = rest().substr(0, stem_length(rest()));
    if (stem.empty())
      refuse_text(text_, cursor_, fmt::format("unexpected \"{}\"", rest().substr(0, character_length(rest()))));
    add_word(take(is_latex_ && function_named(stem).empty() ? letter_length(stem) : stem.size()));
  }

  void add_word(std::string_view stem) {
    std::string word(stem);
    while (skip("_")) word += '_' + subscript();
    add(Lexeme::Kind::word, word);
  }

  std::string_view command_name() {
    const auto is_alphabetic = [](unsigned char c) { return c < 0x80 && std::isalpha(c) != 0; };
    return take(std::ranges::find_if_not(rest(), is_alphabetic) - rest().begin());
  }

  std::string subscript() {
    std::string letters;
    if (skip("{")) {
      letters = take(std::min(rest().find('}'), rest().size()));
      if (!skip("}")) refuse_text(text_, cursor_, "expected \"}\"");
      std::erase_if(letters, [](char c) { return c == ' ' || c == ',' || c == '\\'; });
    } else {
      letters = skip("\\") ? command_name() : take(stem_length(rest()));
    }
    if (letters.empty()) refuse_text(text_, cursor_, "expected a subscript");
    return letters;
  }

  void scan_command() {
    const std::string_view name = command_name();
    const auto command = std::ranges::find(commands, name, &Spelling::written) - commands.begin();
    if (name.empty()) {
      // The spaces \, \; \! and the delimiters \( \) \[ \] \{ \}.
      const std::string_view sign = take(character_length(rest()));
      if (sign == "{" || sign == "}") add_symbols(sign);
      is_spaced_ = true;
    } else if (command < std::ssize(commands)) {
      add_symbols(commands[command].usual);
    } else if (std::ranges::count(font_commands, name) > 0 && skip("{")) {
      const std::string_view word = take(stem_length(rest()));
      if (word.empty() || !skip("}")) refuse_text(text_, cursor_, "expected a name and \"}\"");
      add_word(word);
    } else if (greek_name_length(name) == name.size() || !function_named(name).empty()) {
      add_word(name);
      lexemes_.back().is_declared = std::ranges::count(*declared_, name) > 0;
    } else if (std::ranges::count(silent_commands, name) == 0) {
      refuse_text(text_, start_, fmt::format(R"(unknown command "\{}")", name));
    }
  }

  std::string_view text_;
  const std::vector<std::string>* declared_;
  bool is_latex_;
  std::vector<Lexeme> lexemes_;
  std::size_t cursor_ = 0;
  std::size_t start_ = 0;
  bool is_spaced_ = false;
};

}  // namespace

std::vector<Lexeme> lexemes_of(std::string_view text, const std::vector<std::string>& declared) {
  return Lexer(text, declared).all();
}

std::size_t letter_length(std::string_view text) {
  if (!continues_word(text) || text[0] == '_' || number_length(text) > 0) return 0;
  const std::size_t length = std::max(greek_name_length(text), character_length(text));
  return std::min(text.find_first_not_of("0123456789", length), text.size());
}

}  // namespace jetflow::syntax
