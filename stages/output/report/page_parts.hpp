#pragma once

#include <string>
#include <string_view>

#include "jetflow/context.hpp"
#include "jetflow/evidence.hpp"

// What all reports are made of. A `text` or `name` is escaped, and everything else is taken as markup.
namespace jetflow {

std::string element(std::string_view tag, std::string_view markup);
std::string table(const std::string& rows);
std::string entry(std::string_view name, std::string_view markup);
std::string math(const std::string& markup);

/// These three are empty when their content is.
std::string paragraph(std::string_view style, std::string_view text);
std::string section(std::string_view title, const std::string& markup);
std::string figure(const std::string& picture, std::string_view caption);

std::string verdict_line(Verdict verdict, std::string_view text);

/// The table of the equations.
std::string relations(const Evidence& evidence);

/// The command, the version, the input files and the pipeline.
std::string recipe(const Provenance& provenance);

std::string whole_page(const std::string& title, const std::string& body);

}  // namespace jetflow
