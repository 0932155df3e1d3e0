#include "equation/typed/notation/roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <set>

#include "core/formulas/lexemes.hpp"
#include "core/formulas/operations.hpp"
#include "core/formulas/tokens.hpp"
#include "equation/typed/notation/lexer.hpp"
#include "jetflow/error.hpp"
#include "support/text.hpp"

namespace jetflow::syntax {
namespace {

using NameSet = std::set<std::string>;

/// With no --independent, only these Latin letters are taken for a subscript's variables: `u_max` is no derivative.
constexpr std::string_view usual_independent = "txyzrs";

/// These are never guessed to be constants: one that has no role is more likely a variable that was left out.
constexpr std::string_view usual_variables = "txyzuvwde";

bool has(const std::vector<std::string>& names, std::string_view name) { return std::ranges::count(names, name) > 0; }

bool is_one_of(std::string_view name, std::string_view letters) {
  return name.size() == 1 && letters.find(name) != std::string_view::npos;
}

/// The variables of a subscript, when none were named.
std::vector<std::string> usual_subscript(std::string_view letters) {
  std::vector<std::string> names;
  while (!letters.empty()) {
    const std::size_t length = letter_length(letters);
    const bool is_greek = greek_name_length(letters) > 0 || character_length(letters) > 1;
    if (length == 0 || (!is_greek && !is_one_of(letters.substr(0, 1), usual_independent))) return {};
    names.emplace_back(letters.substr(0, length));
    letters.remove_prefix(length);
  }
  return names;
}

/// Whether `word` is two or more of `names` run together.
bool is_glued(std::string_view word, const NameSet& names) {
  std::vector<bool> is_reached(word.size() + 1);
  is_reached[0] = true;
  for (std::size_t k = 0; k < word.size(); ++k) {
    for (const std::string& name : names) {
      if (is_reached[k] && name != word && word.substr(k).starts_with(name)) is_reached[k + name.size()] = true;
    }
  }
  return is_reached.back() && !is_letter(word);
}

/// Like the `yy` of `yy'' = 1`, or the `xy` of `xy' = 1`.
bool is_letter_pair(const std::string& name, const Roles& roles) {
  return name.size() == 2 && !is_letter(name) && (name[0] == name[1] || has(roles.independent, name.substr(0, 1)));
}

/// A place where a name stands.
struct Mention {
  const Node* node = nullptr;
  std::string stem;  ///< Without the subscripts that are derivatives.
  bool is_differentiated = false;
  bool is_in_derivative = false;
  bool is_base = false;  ///< Of a power whose exponent is a formula.

  bool is_call() const { return node->kind == Node::Kind::call; }
};

class Inference {
 public:
  Inference(std::string_view text, Equations& equations, Roles given)
      : text_(text), equations_(&equations), roles_(std::move(given)), declared_(roles_.declared()) {
    for (const Node& side : equations.sides) collect(side, nullptr, false);
  }

  Roles roles() {
    const bool is_guessed = roles_.independent.empty();
    for (Mention& mention : mentions_) strip_subscripts(mention);
    const bool is_differential = !marks_.empty() || std::ranges::any_of(mentions_, &Mention::is_differentiated);
    if (is_guessed && is_differential) infer_independent();
    if (roles_.dependent.empty()) {
      const NameSet names = is_differential ? differentiated_names(is_guessed) : coordinates_of_set();
      roles_.dependent.assign(names.begin(), names.end());
    }
    for (const Mention& mention : mentions_) {
      if (is_free(mention.stem)) assign(mention, is_differential);
    }
    return roles_;
  }

 private:
  void collect(const Node& node, const Node* parent, bool is_in_derivative) {
    const bool is_derivative = node.kind == Node::Kind::derivative;
    if (is_derivative || !node.by.empty()) marks_.insert(node.by.begin(), node.by.end());
    if (node.kind == Node::Kind::function && node.name == "conj") roles_.is_complex = true;
    if (node.kind == Node::Kind::name || node.kind == Node::Kind::call) {
      const bool is_operand = parent && parent->kind == Node::Kind::derivative;
      const bool is_base = parent && parent->operation == Operation::power && &node == parent->operands.data() &&
                           parent->operands[1].kind != Node::Kind::number;
      mentions_.push_back({&node, node.name, is_operand || !node.by.empty(), is_in_derivative, is_base});
    }
    for (const Node& operand : node.operands) collect(operand, &node, is_in_derivative || is_derivative);
  }

  void strip_subscripts(Mention& mention) {
    std::string& stem = mention.stem;
    for (std::size_t mark = stem.rfind('_'); mark != std::string::npos && !has(declared_, stem);
         mark = stem.rfind('_')) {
      const std::string letters = stem.substr(mark + 1);
      if (roles_.independent.empty() ? usual_subscript(letters).empty() : !roles_.subscript(letters)) return;
      marks_.insert('_' + letters);
      stem.resize(mark);
      mention.is_differentiated = true;
    }
  }

  bool is_free(const std::string& name) const {
    return !has(roles_.independent, name) && !has(roles_.dependent, name) && !has(roles_.constants, name) &&
           !has(roles_.functions, name) && !roles_.numbers.contains(name) && name != roles_.imaginary_unit;
  }

  static bool is_pi(std::string_view name) { return name == "pi" || name == "Pi" || name == "π"; }

  template <class Test>
  NameSet free_names(const Test& test) const {
    NameSet names;
    for (const Mention& mention : mentions_) {
      if (is_free(mention.stem) && !is_pi(mention.stem) && test(mention)) names.insert(mention.stem);
    }
    return names;
  }

  void infer_independent() {
    NameSet unknowns = free_names([](const Mention& one) { return one.is_differentiated; });
    unknowns.insert(roles_.dependent.begin(), roles_.dependent.end());
    NameSet names;
    for (const std::string& mark : marks_) {
      if (mark.starts_with('_')) std::ranges::copy(usual_subscript(mark.substr(1)), std::inserter(names, names.end()));
      if (mark != "'" && mark != "." && !mark.starts_with('_')) names.insert(mark);
    }
    for (const Mention& mention : mentions_) {
      for (const Node& argument : mention.node->operands) {
        const bool is_variable =
            argument.kind == Node::Kind::name && is_letter(argument.name) && !unknowns.contains(argument.name);
        if (is_variable && unknowns.contains(mention.stem) && is_free(argument.name)) names.insert(argument.name);
      }
    }
    if (marks_.contains(".") && !unknowns.contains("t")) names.insert("t");
    if (names.empty()) names.insert(variable_of_primes(unknowns));
    roles_.independent.assign(names.begin(), names.end());
    std::ranges::stable_sort(roles_.independent, {}, [](const std::string& name) { return name != "t"; });
  }

  std::string variable_of_primes(const NameSet& unknowns) const {
    const NameSet others = free_names([&](const Mention& one) {
      const bool is_number = (one.is_base && is_one_of(one.stem, "eE")) || is_one_of(one.stem, "iI");
      return !unknowns.contains(one.stem) && !one.is_call() && is_letter(one.stem) && !is_number;
    });
    if (others.contains("x") != others.contains("t")) return others.contains("x") ? "x" : "t";
    for (const char* name : {"x", "t"}) {
      if (others.empty() && marks_.contains("'") && !unknowns.contains(name) && is_free(name)) return name;
    }
    throw UserError(
        fmt::format("in \"{}\", the independent variable is not clear{}; name it, as in --independent {}", text_,
                    others.empty() ? "" : fmt::format(": it may be {}, or not appear", fmt::join(others, " or ")),
                    others.size() == 1 ? fmt::format("{0}, or declare --constants {0}", *others.begin()) : "t"));
  }

  bool has_independent_arguments(const Mention& mention) const {
    return std::ranges::all_of(mention.node->operands, [&](const Node& argument) {
      return argument.kind == Node::Kind::name && has(roles_.independent, argument.name);
    });
  }

  NameSet differentiated_names(bool is_guessed) {
    const std::size_t wanted = equations_->sides.size();
    NameSet names =
        free_names([&](const Mention& one) { return one.is_differentiated && has_independent_arguments(one); });
    NameSet variables = names;
    variables.insert(declared_.begin(), declared_.end());
    variables.insert(roles_.independent.begin(), roles_.independent.end());
    const auto is_product = [&](const std::string& name) {
      return is_letter_pair(name, roles_) || is_glued(name, variables);
    };
    std::erase_if(names, is_product);
    if (names.size() > wanted) drop_coefficients(names);
    if (names.size() < wanted) {
      NameSet more = free_names([&](const Mention& one) {
        return one.is_call() ? has_independent_arguments(one)
                             : one.is_in_derivative && one.stem.find('_') == std::string::npos;
      });
      std::erase_if(more, is_product);
      more.insert(names.begin(), names.end());
      if (more.size() <= wanted) names = more;
    }
    if (names.size() <= wanted) return names;
    const std::string doubt =
        fmt::format("{} have derivatives in {}", fmt::join(names, ", "), counted(wanted, "equation"));
    if (is_guessed || !std::ranges::all_of(names, is_letter) ||
        free_names(std::mem_fn(&Mention::is_call)).contains(*names.begin())) {
      throw UserError(
          fmt::format("in \"{}\", {}; name the unknowns with --dependent and the variables with "
                      "--independent, and declare the rest with --constants",
                      text_, doubt));
    }
    equations_->warnings.push_back(doubt + ", and all are read as dependent variables");
    return names;
  }

  /// Leaves out the `nuu` of `nuu_xx`, and the `f` of `f'(x)*y'` where the others are written with no arguments.
  void drop_coefficients(NameSet& names) const {
    const NameSet all = names;
    const NameSet bare = free_names([&](const Mention& one) { return !one.is_call() && all.contains(one.stem); });
    std::erase_if(names, [&](const std::string& name) {
      const auto is_ending = [&](const std::string& other) { return other != name && name.ends_with(other); };
      return std::ranges::any_of(all, is_ending) || (!bare.empty() && !bare.contains(name));
    });
  }

  /// Of equations with no derivatives.
  NameSet coordinates_of_set() const {
    NameSet names = free_names([](const Mention& one) { return !one.is_call() && !(one.is_base && one.stem == "e"); });
    NameSet variables = names;
    variables.insert(declared_.begin(), declared_.end());
    std::erase_if(names, [&](const std::string& name) {
      const std::string rest = name.substr(character_length(name));
      const bool lacks_underscore = !rest.empty() && rest.find_first_not_of("txyz") == std::string::npos;
      const std::size_t mark = name.find('_');
      const bool has_subscript =
          mark != std::string::npos && name.find_first_not_of("0123456789", mark + 1) != std::string::npos;
      const std::size_t after_order = std::min(name.find_first_not_of("0123456789", 1), name.size());
      const bool is_differential = is_one_of(name.substr(0, 1), "dD") && variables.contains(name.substr(after_order));
      return is_differential || lacks_underscore || has_subscript || name.ends_with("dot") || is_glued(name, variables);
    });
    return names;
  }

  void assign(const Mention& mention, bool is_differential) {
    const std::string& name = mention.stem;
    const auto is_always = [&](const auto& test) {
      return std::ranges::all_of(mentions_, [&](const Mention& other) { return other.stem != name || test(other); });
    };
    // A name of several Latin letters may be a slip, such as `ux`, or a product.
    const bool is_one_letter =
        is_letter(name) && (greek_name_length(name) == 0 || text_[mention.node->position] == '\\');
    const bool may_be_guessed = is_differential && is_one_letter && roles_.dependent.size() >= equations_->sides.size();
    if (is_pi(name)) {
      roles_.numbers[name] = std::numbers::pi;
    } else if (is_one_of(name, "eE") && is_always(std::mem_fn(&Mention::is_base))) {
      roles_.numbers[name] = std::numbers::e;
    } else if (mention.is_call()) {
      if (!may_be_guessed || !is_always(std::mem_fn(&Mention::is_call)) || looks_like_product(*mention.node)) return;
      roles_.functions.push_back(name);
      equations_->warnings.push_back(
          fmt::format("{0} is read as an arbitrary function; --constants {0} says so", name));
    } else if (is_differential && is_one_of(name, "iI") && roles_.imaginary_unit.empty()) {
      roles_.imaginary_unit = name;
      roles_.is_complex = true;
    } else if (may_be_guessed && !is_one_of(name, usual_variables) && !mention.is_differentiated) {
      roles_.constants.push_back(name);
      equations_->warnings.push_back(fmt::format("{0} is read as a constant; --constants {0} says so", name));
    }
  }

  std::string_view text_;
  Equations* equations_;
  Roles roles_;
  std::vector<std::string> declared_;
  std::vector<Mention> mentions_;
  NameSet marks_;  ///< Each entry of a Node's `by`, and each subscript that is a derivative.
};

bool is_known(std::string_view word, const Roles& roles) {
  return roles.derivative(word) || has(roles.declared(), word);
}

/// `u*u_x` for `uu_x`. What comes first need not be known.
std::string as_product(std::string_view word, const Roles& roles) {
  constexpr std::size_t longest_product = 40;
  for (std::size_t k = 1; k < word.size() && word.size() < longest_product; ++k) {
    const std::string_view front = word.substr(0, k);
    if (front.ends_with('_') || !is_known(word.substr(k), roles)) continue;
    if (front.find('_') != std::string_view::npos && !is_known(front, roles)) continue;
    const std::string factors =
        is_known(front, roles) || is_letter(front) ? std::string(front) : as_product(front, roles);
    if (!factors.empty()) return fmt::format("{}*{}", factors, word.substr(k));
  }
  return {};
}

std::string advice_for(const Node& node, const Roles& roles) {
  const std::string& word = node.name;
  if (node.kind == Node::Kind::call) {
    std::vector<std::string> functions;
    for (const ElementaryFunction& function : elementary_functions()) functions.emplace_back(function.name);
    return fmt::format("write * for a product, or declare an arbitrary function with --constants \"{}()\"{}", word,
                       is_letter(word) ? "" : suggestion(word, functions));
  }
  if (roles.dependent.empty() && is_letter_pair(word.substr(0, word.find('_')), roles)) {
    return fmt::format("for a product write {}*{}; or name the unknown with --dependent", word[0], word.substr(1));
  }
  for (std::size_t k = 1; k < word.size(); ++k) {
    const std::string spelled = word.substr(0, k) + '_' + word.substr(k);
    const bool has_letter = k == 1 && roles.subscript(word.substr(k));
    if (roles.derivative(spelled) || (has_letter && roles.dependent.empty()))
      return fmt::format("for a derivative write {}", spelled);
  }
  const std::string product = as_product(word, roles);
  const bool is_name = word.find('_') == std::string::npos || product.empty();
  const std::string declare = fmt::format(
      "declare a constant with --constants {}, or name the variables with --independent and --dependent", word);
  return product.empty() || is_letter(word)
             ? declare
             : fmt::format("for a product write {}{}", product, is_name ? "; or " + declare : "");
}

}  // namespace

std::vector<std::string> Roles::declared() const {
  std::vector<std::string> names = independent;
  for (const auto* more : {&dependent, &constants, &functions}) names.insert(names.end(), more->begin(), more->end());
  for (const auto& number : numbers) names.push_back(number.first);
  return names;
}

std::optional<MultiIndex> Roles::subscript(std::string_view letters) const {
  MultiIndex by;
  while (!letters.empty()) {
    const auto match = [&](const std::string& name) { return letters.starts_with(name) ? name.size() : 0; };
    const auto longest = std::ranges::max_element(independent, {}, match);
    if (longest == independent.end() || match(*longest) == 0) return std::nullopt;
    by.push_back(static_cast<int>(longest - independent.begin()));
    letters.remove_prefix(longest->size());
    if (letters.starts_with('_')) letters.remove_prefix(1);
  }
  return by.empty() ? std::nullopt : std::optional(by);
}

std::optional<Derivative> Roles::derivative(std::string_view word) const {
  const auto itself = std::ranges::find(dependent, word);
  if (itself != dependent.end()) return Derivative{static_cast<int>(itself - dependent.begin())};
  for (int u = 0; u < std::ssize(dependent); ++u) {
    if (!word.starts_with(dependent[u] + '_')) continue;
    if (auto by = subscript(word.substr(dependent[u].size() + 1))) return Derivative{u, *std::move(by)};
  }
  return std::nullopt;
}

Roles infer_roles(std::string_view text, Equations& equations, Roles given) {
  return Inference(text, equations, std::move(given)).roles();
}

bool looks_like_product(const Node& call) {
  const Node::Kind kind = call.operands[0].kind;
  return call.operands.size() == 1 && call.by.empty() && (kind == Node::Kind::sum || kind == Node::Kind::number);
}

std::string unknown_name_message(const Node& node, const Roles& roles) {
  const auto listed = [](const std::vector<std::string>& names) {
    return names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "));
  };
  return fmt::format("unknown name \"{}\" (read so far: independent {}; dependent {}; constants {}); {}", node.name,
                     listed(roles.independent), listed(roles.dependent), listed(roles.constants),
                     advice_for(node, roles));
}

}  // namespace jetflow::syntax
