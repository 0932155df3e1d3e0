#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "jetflow/stage.hpp"

namespace jetflow {

/// A stage that writes an answer in the format that its options choose.
class ResultWriter : public Stage {
 public:
  void check() const override;

 protected:
  template <class Answer>
  using Format = std::string (*)(const Answer&, const Notes&);

  template <class Answer>
  void write(Context& context, const Answer& answer, Format<Answer> as_text, Format<Answer> as_json,
             Format<Answer> as_latex, Format<Answer> as_sympy) const {
    Format<Answer> chosen = as_text;
    if (is_wanted("sympy", ".py")) chosen = as_sympy;
    if (is_wanted("latex", ".tex")) chosen = as_latex;
    if (*json || is_wanted("json", ".json")) chosen = as_json;
    publish(context, chosen(answer, context.notes()));
  }

 private:
  bool is_wanted(std::string_view name, std::string_view extension) const;
  void publish(Context& context, const std::string& text) const;

  Option<std::optional<std::string>> format{
      this, "format", "When absent, an output name that ends in .json, .tex or .py decides, and otherwise it is text",
      one_of({"text", "json", "latex", "sympy"})};
  Option<bool> json{this, "json", "Short for the format json", false};
  Option<std::string> output{this, "output", "The file to write; - is standard output", "-"};
};

}  // namespace jetflow
