#include "support/text.hpp"

#include <catch2/catch.hpp>

#include "support/digest.hpp"

namespace jetflow {

TEST_CASE("lists split at commas outside brackets", "[text]") {
  CHECK(split_list(" 1, atan2(y, x) ,u[m,s]") == std::vector<std::string>{"1", "atan2(y, x)", "u[m,s]"});
  CHECK(split_list("  ").empty());
}

TEST_CASE("only a whole text that is a finite number parses", "[text]") {
  CHECK(parse_number("+1.5e3") == 1500);
  CHECK_FALSE(parse_number(GENERATE("", "1.5x", "nan", "inf", "1e999", "+-1", "1 2")));
}

TEST_CASE("near spellings are suggested, and far ones are not", "[text]") {
  const std::vector<std::string> known{"count", "degree", "k"};
  CHECK(suggestion(GENERATE("cuont", "COUNT", "cont", "counts"), known) == "; did you mean \"count\"?");
  CHECK(suggestion(GENERATE("order", "x"), known).empty());
}

TEST_CASE("users' text stays text", "[text]") {
  CHECK(shell_word("a/b-1.csv") == "a/b-1.csv");
  CHECK(shell_word("it's $(x)") == R"('it'\''s $(x)')");
  CHECK(markup_text("<b a=\"'&\">") == "&lt;b a=&quot;&#39;&amp;&quot;&gt;");
  CHECK(terminal_text("a\033[2J") == "a\\x1b[2J");
  CHECK(csv_text("=1+1") == "'=1+1");
  CHECK(csv_text(" @x,\"y\"") == R"("' @x,""y""")");
  CHECK(csv_text("-1.5") == "-1.5");
}

TEST_CASE("the digest is SHA-256", "[text]") {
  CHECK(digest("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

}  // namespace jetflow
