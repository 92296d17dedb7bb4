#include "common/tasks/encoding.hpp"

namespace primeherd {

u128 decode_number(std::string_view digits, u128 most) {
  const auto number = from_decimal(digits);
  require_form(number && *number <= most, "a number is not a decimal integer within range");
  return *number;
}

std::string to_signed_string(i128 value) {
  return value < 0 ? "-" + to_string(-static_cast<u128>(value)) : to_string(static_cast<u128>(value));
}

i128 decode_signed(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  const auto size = static_cast<i128>(decode_number(text.substr(is_negative ? 1 : 0), power(10, 38)));
  return is_negative ? -size : size;
}

std::string_view WordReader::next_word() {
  const std::string_view word = rest_.substr(0, rest_.find(' '));
  rest_.remove_prefix(std::min(word.size() + 1, rest_.size()));
  return word;
}

}  // namespace primeherd
