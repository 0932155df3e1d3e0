#pragma once

#include <string_view>

namespace jetflow {

/// Uses the reader's own fonts, so that the page needs nothing else.
inline constexpr std::string_view report_style = R"(
body { margin: 0; background: #fff; color: #1c2128; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 1160px; margin: auto; padding: 16px 24px 48px; overflow-wrap: anywhere; }
h1 { margin: .6em 0 .1em; font-size: 1.7em; }
h2 { margin: 1.5em 0 .6em; padding-bottom: .2em; border-bottom: 1px solid #d8dee4; font-size: 1.15em; }
.question, .aside, figcaption, dt, th { color: #57606a; }
.question { margin-top: 0; font-size: 1.1em; }
.aside, figcaption { font-size: .9em; }
.verdict { font-size: 1.15em; }
.verdict strong { margin-right: .4em; padding: .15em .7em; border-radius: 1em; color: #fff; }
.clear { background: #1a7f37; }
.none { background: #57606a; }
.ambiguous { background: #9a6700; }
.warning, .remark { padding: .4em .8em; border-left: 4px solid #8c959f; background: #f6f8fa; }
.warning { border-color: #d4a72c; background: #fff8e1; }
.math { font-family: "STIX Two Text", Cambria, "Times New Roman", "Liberation Serif", serif; font-size: 1.2em; }
.math, figcaption .math { color: #1c2128; }
.generator { font-size: 1.55em; }
sub, sup { font-size: .7em; line-height: 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; overflow-wrap: normal; }
td, th { padding: .3em 1.6rem .3em 0; border-bottom: 1px solid #eaeef2; font-weight: normal; text-align: left; }
figure { display: inline-block; width: min(100%, 556px); margin: 0 0 16px; vertical-align: top; break-inside: avoid; }
figcaption { margin: 0 24px 0 68px; }
svg { max-width: 100%; height: auto; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2em 1.5em; }
dd { margin: 0; }
code { font-size: .9em; white-space: pre-wrap; }
)";

}  // namespace jetflow
