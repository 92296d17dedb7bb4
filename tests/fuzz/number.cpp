// Links: herd_numbers
#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "tests/fuzz/require.hpp"

namespace primeherd {
namespace {

template <class Parser>
std::optional<u128> attempt(Parser parse, std::string_view text) {
  try {
    return parse(text);
  } catch (const InputError& error) {
    require_harmless_message(error.what());
    return std::nullopt;
  }
}

u128 parse_usual(std::string_view text) { return parse_number(text); }
u128 parse_large(std::string_view text) { return parse_number(text, power(10, 30)); }

void check(const std::string& text) {
  attempt(parse_size, text);
  const std::optional<u128> value = attempt(parse_usual, text);
  const std::optional<u128> large = attempt(parse_large, text);
  require(value == (large <= kMaxNumber ? large : std::nullopt), "the limit changes no value");
  const std::optional<u128> plain = from_decimal(text);
  if (plain && *plain <= kMaxNumber) require(value == plain, "plain digits mean themselves");
  if (!value) return;
  require(*value <= kMaxNumber, "a number is in range");
  require(parse_number(to_short_string(*value)) == *value, "the short form reads back");
  const std::optional<u128> rest = attempt(parse_usual, "1e24-(" + text + ")");  // may pass a limit
  require(!rest || *rest == kMaxNumber - *value, "a number keeps its value inside an expression");
}

}  // namespace
}  // namespace primeherd

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  primeherd::check({data, size});
  return 0;
}
