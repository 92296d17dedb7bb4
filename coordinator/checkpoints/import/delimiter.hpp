#pragma once

#include <string_view>

namespace primeherd::importing {

/// The delimiter for TextRecords under which the first lines most resemble a table of π(x). Counting
/// characters would not do: commas and spaces also group digits.
char detect_delimiter(std::string_view text);

}  // namespace primeherd::importing
