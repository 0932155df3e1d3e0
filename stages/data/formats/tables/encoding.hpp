#pragma once

#include <string>

#include "data/formats/bytes.hpp"
#include "data/formats/reading.hpp"

namespace jetflow::input {

struct Text {
  Bytes bytes;
  std::string_view view;         ///< Valid UTF-8, without a byte-order mark.
  std::string guessed_encoding;  ///< The code page that was assumed, if one was.
};

/// UTF-8 is not copied. Refuses what is not text.
Text decoded_text(const Bytes& bytes, const Reading& reading);

}  // namespace jetflow::input
