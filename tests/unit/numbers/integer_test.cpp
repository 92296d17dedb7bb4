#include "common/numbers/integer.hpp"

#include <random>

#include "tests/support/catch.hpp"

namespace primeherd {
namespace {

TEST_CASE("the short form is exact") {
  CHECK(to_short_string(0) == "0");
  CHECK(to_short_string(100'000) == "100000");
  CHECK(to_short_string(1'234'000) == "1234000");
  CHECK(to_short_string(25 * power(10, 14)) == "2.5e15");
  CHECK(to_short_string(power(10, 15) + power(10, 9)) == "1e15+1e9");
  CHECK(to_short_string(u128{1} << 64) == "2^64");
  CHECK(to_short_string((u128{1} << 64) + 1) == "18446744073709551617");
}

TEST_CASE("from_decimal takes up to 38 digits and nothing else") {
  CHECK(from_decimal("007").value() == 7);
  CHECK(from_decimal(std::string(38, '9')).value() == power(10, 38) - 1);
  CHECK_FALSE(from_decimal(std::string(39, '9')).has_value());
  for (const char* text : {"", "-1", "+1", " 1", "1e3", "1.0", "1/", "1:"}) {
    CHECK_FALSE(from_decimal(text).has_value());
  }
}

TEST_CASE("isqrt is exact on both sides of a square") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 5000; ++round) {
    const std::uint64_t root = round == 0 ? UINT64_MAX : std::max<std::uint64_t>(1, random() >> (round % 64));
    const u128 square = u128{root} * root;
    REQUIRE(isqrt(square - 1) == root - 1);
    REQUIRE(isqrt(square) == root);
    REQUIRE(isqrt(square + 2 * u128{root}) == root);
  }
  CHECK(isqrt(0) == 0);
}

}  // namespace
}  // namespace primeherd
