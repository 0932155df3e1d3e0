#pragma once

#include <string>
#include <string_view>

#include "jetflow/context.hpp"
#include "jetflow/symmetries.hpp"

// The words in which every format states a result.
namespace jetflow {

/// `clear`, `none` or `ambiguous`.
std::string_view verdict_name(Verdict verdict);
std::string_view question_name(Question question);

/// Which question was asked, as a sentence.
std::string_view question_sentence(Question question);

/// The answer to it, as a sentence.
std::string verdict_sentence(const Symmetries& symmetries);

/// What to try after this answer, as a sentence. Empty when there is nothing to suggest.
std::string next_step(const Symmetries& symmetries);

/// The fields that were tried, such as `polynomials of degree 2 in t, x, u`.
std::string ansatz_phrase(const Symmetries& symmetries);

/// A generator's kind and marks, between commas. Under `ambiguous` it also tells a certain one from a candidate.
std::string generator_phrase(const Generator& generator, Verdict verdict);

/// The tidy terms whose refitted value differs enough from its reading, or is unsure enough, to be worth showing.
std::vector<TidyTerm> measured_terms(const Generator& generator);

/// How small a break the data would have shown, as a sentence. Empty when that is unknown.
std::string resolution_sentence(const Evidence& evidence);

/// How well the brackets close, as a sentence. There must be at least one.
std::string closure_sentence(const std::vector<Bracket>& brackets);

/// A fact's value, to three digits unless it is whole.
std::string fact_text(const Fact& fact);

/// Two digits, such as `0.31` or `2.2e-9`.
std::string brief_number(double value);

}  // namespace jetflow
