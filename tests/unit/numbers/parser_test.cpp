#include "common/numbers/parser.hpp"

#include <random>

#include "common/numbers/input_error.hpp"
#include "tests/support/catch.hpp"

namespace primeherd {
namespace {

/// The value in decimal, or the refusal.
template <class Parser>
std::string outcome(Parser parse, std::string_view text) {
  try {
    return to_string(parse(text));
  } catch (const InputError& error) {
    return error.what();
  }
}

u128 parse_usual(std::string_view text) { return parse_number(text); }

void check_reads(std::string_view text, std::string_view value) {
  CHECK(outcome(parse_usual, text) == value);
}

template <class Parser = decltype(&parse_usual)>
void check_refuses(std::string_view text, std::string_view cause, Parser parse = parse_usual) {
  const std::string message = outcome(parse, text);
  CAPTURE(text, cause, message);
  CHECK(message.find(cause) != std::string::npos);
}

TEST_CASE("every spelling of a literal is read exactly") {
  for (const char* text :
       {"1000000", "1_000_000", "1,000,000", "1e6", "1E+06", "1d6", "0.001e9", ".1e7", "1.e6", "1000000.00",
        "1_000e3", "10000000e-1", " 1000000\n", "+1000000", "0001000000"}) {
    check_reads(text, "1000000");
  }
  check_reads("0", "0");
  check_reads("0e999999", "0");
  check_reads("010", "10");
  check_reads("2.5E+15", "2500000000000000");
  check_reads("1.000e3", "1000");
  check_reads("9007199254740993", "9007199254740993");
  check_reads("9.99999999999999999999999e23", "999999999999999999999999");
  check_reads("1e24", "1000000000000000000000000");
  check_reads("7." + std::string(100, '0'), "7");
}

TEST_CASE("numbers are read as a page prints them") {
  for (const char* text : {"10¹²", "1×10^12", "1 × 10¹²", "1·10¹²", "1⋅10^12", "1x10^12", "1 X 10^12",
                           "10^{12}", "1\u202f000\u202f000\u202f000\u202f000", "1’000’000’000’000",
                           "1'000'000'000'000", "\u00a01e12\u200b", "１０¹²", "10¹³÷10", "10¹³⁻¹"}) {
    check_reads(text, "1000000000000");
  }
  check_reads("2⁶⁴−1", "18446744073709551615");
  check_reads("2.5×10⁶", "2500000");
  check_refuses("2·5×10⁶", "ambiguous");
  check_refuses("10²3", "between digits");
  check_refuses("101₂", "grouping");
  CHECK(parse_size("2\u00a0GiB") == 1U << 31);
}

TEST_CASE("hexadecimal is read") {
  check_reads("0xFFFFFFFF", "4294967295");
  check_reads("0Xffff_ffff_ffff_ffff", "18446744073709551615");
  check_reads("0x1e+5", "35");
  check_reads("0x10^2-0xaB", "85");
  check_refuses("0x" + std::string(21, 'f'), "too large");
  check_refuses("0x1" + std::string(32, '0'), "too large");
}

TEST_CASE("the caller sets the limit") {
  const auto large = [](std::string_view text) { return parse_number(text, power(10, 30)); };
  CHECK(outcome(large, "10³⁰") == "1" + std::string(30, '0'));
  CHECK(outcome(large, "1e30/3+2e30/3-1") == std::string(30, '9'));
  CHECK(outcome(large, "9." + std::string(29, '9') + "e29") == std::string(30, '9'));
  CHECK(outcome(large, "2^99") == "633825300114114700748351602688");
  CHECK(outcome(large, "1e30+1") == "'1e30+1' is too large: the limit here is 1e30");
  CHECK(outcome(large, "1e40") == "'1e40' is too large: a step of it overflows 38 digits");
  check_refuses("1e25", "the limit here is 1e24");
}

TEST_CASE("operators have their usual precedence") {
  check_reads("10^2+3", "103");
  check_reads("2**40", "1099511627776");
  check_reads("3*10^15", "3000000000000000");
  check_reads("2^3^2", "512");
  check_reads("10-3-2", "5");
  check_reads("100/10/5", "2");
  check_reads("-2^2+5", "1");
  check_reads("(-2)^2", "4");
  check_reads("( 2^64 - 1e9 ) * 3", "55340232218128654848");
  check_reads("4294967291^2-100", "18446744030759878581");
  check_reads("1e12+1e10", "1010000000000");
}

TEST_CASE("primorials, factorials and shifts are read") {
  check_reads("23#", "223092870");
  check_reads("28#", "223092870");
  check_reads("1#", "1");
  check_reads("61#", "117288381359406970983270");
  check_reads("97#/89#", "97");
  check_reads("3*7#/2-1", "314");
  check_reads("0!", "1");
  check_reads("13!", "6227020800");
  check_reads("33!/32!", "33");
  check_reads("(2+1)!^2+2^3!", "100");
  check_reads("(3!)!", "720");
  check_reads("1<<32", "4294967296");
  check_reads("3 << 64 >> 63", "6");
  check_reads("(1<<32)-1", "4294967295");
  check_reads("1<<(32-1)", "2147483648");
  check_reads("7>>1", "3");
  check_reads("7>>1e30", "0");
  for (const char* text : {"25!", "34!", "1e30!", "67#", "1e30#", "1<<80", "1<<127", "1<<1e30"})
    check_refuses(text, "too large");
  for (const char* text : {"2.5!", "(-1)!", "(1/2)#", "1.5<<1", "1<<-1", "-8>>1"})
    check_refuses(text, "a fraction or a negative number");
  for (const char* text : {"5!!", "1<<32-1", "1<<4*2", "1+1<<4"}) check_refuses(text, "ambiguous");
  for (const char* text : {"!5", "#5", "5#!", "1<2", "1<<", "1<<<2"}) check_refuses(text, "is not a number");
}

TEST_CASE("steps may be fractional, negative or above the range") {
  check_reads("10^25/10", "1000000000000000000000000");
  check_reads("2^126/2^120", "64");
  check_reads("1e38-1e38+1", "1");
  check_reads("1.5*10^3", "1500");
  check_reads("1/3+2/3", "1");
  check_reads("7/2*2", "7");
  check_reads("2-3+5", "4");
  check_reads("-6/-2", "3");
  check_reads("10^-3*1e6", "1000");
  check_reads("1^1e30", "1");
  check_reads("0^1e30", "0");
}

TEST_CASE("values outside the range are refused with the cause") {
  for (const char* text :
       {"1e25", "1e24+1", "2^200", "9^9^9", "2^128", "2^127", "2^64*2^64", "2^126+2^126", "-2^126-2^126",
        "-2^126*2/-1", "1e99999999999999999999", "2^200-2^200", "340282366920938463463374607431768211457"}) {
    check_refuses(text, "too large");
  }
  for (const char* text : {"10.10", "1/3", "1e-1", "1.2345e3", "2^-1", "1e-99"})
    check_refuses(text, "fraction");
  for (const char* text : {"2-3", "-1", "(-2)^3"}) check_refuses(text, "negative");
  for (const char* text : {"1/0", "0^-1", "1/(2-2)"}) check_refuses(text, "divides by zero");
  check_refuses("4^0.5", "exponent");
  check_refuses("0^0", "0^0");
}

TEST_CASE("malformed and ambiguous text is refused with the cause") {
  for (const char* text :
       {"",   " ",   "ten",  "1e",   "1e+",   "e5",  ".",  "1+",    "*2",    "()", "1)", "2(3)",
        "0x", "0xg", "0x_1", "0x1_", "0x1.8", "2x3", "5k", "1e3.5", "2***3", "_1", "inf"}) {
    check_refuses(text, "is not a number");
  }
  for (const char* text :
       {"1,00", "1,0000", "1000,000", "0,100", "1,", "1__000", "1_0", "1,000_000", "2,5e3"}) {
    check_refuses(text, "grouping");
  }
  check_refuses("1.000", "ambiguous");
  check_refuses("1,001E+12", "ambiguous");
  check_refuses("1.000.000", "two decimal points");
  check_refuses("1 000", "space between digits");
  check_refuses("(1+2", "closing parenthesis");
}

TEST_CASE("length and depth are limited") {
  check_reads(std::string(kMaxExpressionLength - 1, '0') + "7", "7");
  check_refuses(std::string(kMaxExpressionLength, '0') + "7", "longer than 1000");
  const auto nested = [](int depth) { return std::string(depth, '(') + "7" + std::string(depth, ')'); };
  check_reads(nested(kMaxExpressionDepth), "7");
  check_refuses(nested(kMaxExpressionDepth + 1), "nested");
  check_refuses(std::string(200, '-') + "7", "nested");
  std::string tower = "1";
  for (int i = 0; i < 200; ++i) tower += "^1";
  check_refuses(tower, "nested");
}

TEST_CASE("a refusal quotes the text briefly and without control characters") {
  check_refuses("ten", "'ten'");
  check_refuses("10⁹⁹", "'10⁹⁹' is too large");
  check_refuses("5€", "'5€' is not a number: cannot read '€'");
  check_refuses(std::string{'\xE2', '\x80', '\xAE', 'x'}, R"('\u202ex')");
  check_refuses(std::string("1\x1b[2J\n\0\x9b", 8), R"('1\x1b[2J\x0a\x00\x9b')");
  CHECK(outcome(parse_usual, std::string(100'000, 'x')).size() < 120);
}

TEST_CASE("the parser reads back both printed forms") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 2000; ++round) {
    const u128 unit = power(10, static_cast<unsigned>(random() % 24));
    const u128 high = random();
    const u128 value = round < 80 ? u128{1} << round : (high << 64 | random()) % kMaxNumber / unit * unit;
    REQUIRE(parse_number(to_string(value)) == value);
    REQUIRE(parse_number(to_short_string(value)) == value);
  }
}

TEST_CASE("sizes are in powers of 1024") {
  CHECK(parse_size("1000000") == 1'000'000);
  CHECK(parse_size("2^30") == 1U << 30);
  CHECK(parse_size("100B") == 100);
  CHECK(parse_size("0.1k") == 102);
  CHECK(parse_size("256M") == 256U << 20);
  CHECK(parse_size("512mb") == 512U << 20);
  CHECK(parse_size("1.5G") == 3U << 29);
  CHECK(parse_size("2 GiB") == 1U << 31);
  CHECK(parse_size("1T") == 1ULL << 40);
  for (const char* text : {"", "G", "lots", "-1G", "1iB", "1GG", "1+1G", "2^3G", "50%"}) {
    check_refuses(text, "is not a size", parse_size);
  }
  for (const char* text : {"16777216T", "2^64", "99999999999999999999999999999999T"}) {
    check_refuses(text, "too large", parse_size);
  }
  check_refuses("1.5", "add a unit", parse_size);
  check_refuses("1,5G", "grouping", parse_size);
}

}  // namespace
}  // namespace primeherd
