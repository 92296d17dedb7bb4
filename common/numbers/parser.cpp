#include "common/numbers/parser.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

#include "common/numbers/characters.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kMaxQuotedLength = 60;
constexpr std::string_view kBlanks = " \t\r\n";

std::string escaped(const char* format, unsigned code) {
  std::array<char, 16> text{};
  std::snprintf(text.data(), text.size(), format, code);
  return text.data();
}

/// Short, and with escapes for what would be invisible, break a log line or drive a terminal.
std::string quote(std::string_view text) {
  std::string shown = "'";
  for (std::size_t count = 0; count < kMaxQuotedLength && !text.empty(); ++count) {
    const Character next = first_character(text);
    if (is_plain(next.code)) {
      shown += text.substr(0, next.bytes);
    } else if (next.bytes == 1) {
      shown += escaped("\\x%02x", static_cast<unsigned char>(text.front()));
    } else {
      shown += escaped("\\u%04x", next.code);
    }
    text.remove_prefix(next.bytes);
  }
  return shown + (text.empty() ? "'" : "...'");
}

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kBlanks)));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

/// Whether the text goes on as `10^12` does: a plain number that is raised.
bool starts_with_power(std::string_view text) {
  text = trim(text);
  const std::size_t end = text.find_first_not_of("0123456789");
  return end != 0 && end != std::string_view::npos && text[end] == '^';
}

/// In lowest terms, with a positive denominator. Both parts can be negated without overflow.
struct Fraction {
  i128 numerator = 0;
  i128 denominator = 1;

  Fraction operator-() const { return {-numerator, denominator}; }
};

i128 gcd(i128 a, i128 b) {
  while (b != 0) a = std::exchange(b, a % b);
  return a < 0 ? -a : a;
}

/// Evaluates one expression by recursive descent, in exact fractions.
///
///   sum     = product ({("+" | "-") product} | {("<<" | ">>") factor})
///   product = factor {("*" | "/") factor | "x" power}
///   factor  = ("+" | "-") factor | primary ["!" | "#"] [("^" | "**") factor]
///   primary = literal | "(" sum ")" | "{" sum "}"
class Evaluator {
 public:
  /// `expression` is the part of `text` to evaluate, without typography; refusals quote `text` as it is.
  Evaluator(std::string_view text, std::string_view expression)
      : text_(text), expression_(expression), rest_(expression) {}

  Fraction evaluate() {
    if (text_.size() > kMaxExpressionLength) {
      refuse("is longer than " + to_string(kMaxExpressionLength) + " characters");
    }
    refuse_raised_decimal_point();
    const Fraction value = sum(0);
    if (!rest_.empty() && is_digit(rest_.front())) {
      refuse("has a space between digits; write 1000000 or 1_000_000");
    }
    if (!rest_.empty()) refuse_syntax();
    if (value.numerator < 0) refuse("is negative");
    return value;
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(quote(text_) + " " + std::string(cause));
  }

 private:
  [[noreturn]] void refuse_syntax() const {
    const std::string place = rest_.empty() ? "it ends too soon" : "cannot read " + quote(rest_);
    refuse("is not a number" + (rest_.size() == expression_.size() ? "" : ": " + place) +
           "; write it like 1000000, 1e12 or 2^64-1e9");
  }

  /// The dot multiplies in 3·10⁹, but in British print 2·5 is two and a half.
  void refuse_raised_decimal_point() const {
    constexpr std::string_view kDot = "·";
    for (std::size_t at = text_.find(kDot); at != std::string_view::npos; at = text_.find(kDot, at + 1)) {
      const std::string after = without_typography(std::string(text_.substr(at + kDot.size())));
      if (!after.empty() && is_digit(after.front()) && !starts_with_power(after)) {
        refuse("is ambiguous: the dot could multiply or start decimals; write * or a point");
      }
    }
  }

  [[noreturn]] void refuse_overflow() const { refuse("is too large: a step of it overflows 38 digits"); }

  [[nodiscard]] i128 times(i128 a, i128 b) const {
    i128 result = 0;
    if (__builtin_mul_overflow(a, b, &result) || result < -kLargest) refuse_overflow();
    return result;
  }

  [[nodiscard]] i128 plus(i128 a, i128 b) const {
    i128 result = 0;
    if (__builtin_add_overflow(a, b, &result) || result < -kLargest) refuse_overflow();
    return result;
  }

  [[nodiscard]] Fraction add(Fraction a, Fraction b) const {
    const i128 numerator = plus(times(a.numerator, b.denominator), times(b.numerator, a.denominator));
    const i128 denominator = times(a.denominator, b.denominator);
    const i128 common = gcd(numerator, denominator);
    return {numerator / common, denominator / common};
  }

  [[nodiscard]] Fraction multiply(Fraction a, Fraction b) const {
    const i128 first = gcd(a.numerator, b.denominator);
    const i128 second = gcd(b.numerator, a.denominator);
    return {times(a.numerator / first, b.numerator / second),
            times(a.denominator / second, b.denominator / first)};
  }

  [[nodiscard]] Fraction reciprocal(Fraction value) const {
    if (value.numerator == 0) refuse("divides by zero");
    return value.numerator > 0 ? Fraction{value.denominator, value.numerator}
                               : Fraction{-value.denominator, -value.numerator};
  }

  [[nodiscard]] Fraction raise(Fraction base, Fraction exponent) const {
    if (exponent.denominator != 1) refuse("has an exponent that is not a whole number");
    if (base.numerator == 0 && exponent.numerator == 0) refuse("holds 0^0, which has no agreed value");
    if (exponent.numerator < 0) return raise(reciprocal(base), -exponent);
    Fraction result{1};
    for (i128 bits = exponent.numerator; bits != 0; bits >>= 1) {
      if ((bits & 1) != 0) result = multiply(result, base);
      if (bits > 1) base = multiply(base, base);
    }
    return result;
  }

  /// `symbol` is the operator that needs a whole number from 0.
  [[nodiscard]] i128 natural(Fraction value, std::string_view symbol) const {
    if (value.denominator != 1 || value.numerator < 0)
      refuse("applies " + std::string(symbol) + " to a fraction or a negative number");
    return value.numerator;
  }

  [[nodiscard]] Fraction factorial(Fraction value) const {
    i128 result = 1;
    for (i128 factor = 2; factor <= natural(value, "!"); ++factor) result = times(result, factor);
    return {result};
  }

  /// The product of the primes up to the value. A number is prime if it shares no factor with those before.
  [[nodiscard]] Fraction primorial(Fraction value) const {
    i128 result = 1;
    for (i128 factor = 2; factor <= natural(value, "#"); ++factor) {
      if (gcd(result, factor) == 1) result = times(result, factor);
    }
    return {result};
  }

  /// Skips blanks, then consumes `symbol` if it is next.
  bool accept(std::string_view symbol) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(symbol)) return false;
    rest_.remove_prefix(symbol.size());
    return true;
  }

  /// The x of `3x10^9`. Before anything but a power it is likelier a slip.
  bool accept_letter_as_times() {
    return !rest_.empty() && starts_with_power(rest_.substr(1)) && take_one_of("xX") != 0;
  }

  /// Consumes the next letter and returns it if it is one of `letters`; otherwise returns 0.
  char take_one_of(std::string_view letters) {
    if (rest_.empty() || letters.find(rest_.front()) == std::string_view::npos) return 0;
    return std::exchange(rest_, rest_.substr(1)).front();
  }

  std::string_view take_digits() {
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    return digits;
  }

  [[nodiscard]] i128 value_of(std::string_view digits) const {
    i128 value = 0;
    for (const char digit : digits) value = plus(times(value, 10), digit - '0');
    return value;
  }

  Fraction sum(int depth) {
    Fraction value = product(depth);
    if (is_shift_next()) return shifts(value, depth);
    while (true) {
      if (is_shift_next()) refuse_mixed_shift();
      if (accept("+")) {
        value = add(value, product(depth));
      } else if (accept("-")) {
        value = add(value, -product(depth));
      } else {
        return value;
      }
    }
  }

  [[nodiscard]] bool is_shift_next() const { return rest_.starts_with("<<") || rest_.starts_with(">>"); }

  /// C and Python read 1<<32-1 as 1<<31, but Go and PARI/GP as 2^32-1.
  [[noreturn]] void refuse_mixed_shift() const {
    refuse("is ambiguous: languages differ on what a shift applies to; write parentheses, as in (1<<32)-1");
  }

  /// Bits that are shifted out to the right are dropped.
  Fraction shifts(Fraction value, int depth) {
    while (is_shift_next()) {
      const std::string_view symbol = std::exchange(rest_, rest_.substr(2)).substr(0, 2);
      const i128 shifted = natural(value, symbol);
      const i128 bits = std::min<i128>(natural(factor(depth), symbol), 127);
      value = symbol == ">>" ? Fraction{shifted >> bits} : multiply(value, raise({2}, {bits}));
    }
    if (take_one_of("+-*/") != 0) refuse_mixed_shift();
    return value;
  }

  Fraction product(int depth) {
    Fraction value = factor(depth);
    while (true) {
      if (accept("*") || accept_letter_as_times()) {
        value = multiply(value, factor(depth));
      } else if (accept("/")) {
        value = multiply(value, reciprocal(factor(depth)));
      } else {
        return value;
      }
    }
  }

  Fraction factor(int depth) {
    if (depth > kMaxExpressionDepth)
      refuse("is nested more than " + to_string(kMaxExpressionDepth) + " deep");
    if (accept("-")) return -factor(depth + 1);
    if (accept("+")) return factor(depth + 1);
    Fraction base = accept("(")   ? enclosed(depth + 1, ")")
                    : accept("{") ? enclosed(depth + 1, "}")
                                  : literal();
    if (accept("!!")) refuse("is ambiguous: !! could be a double factorial; write (n!)! or the product");
    if (accept("!")) {
      base = factorial(base);
    } else if (accept("#")) {
      base = primorial(base);
    }
    return accept("^") || accept("**") ? raise(base, factor(depth + 1)) : base;
  }

  Fraction enclosed(int depth, std::string_view closing) {
    const Fraction value = sum(depth);
    if (accept(closing)) return value;
    if (rest_.empty()) refuse("lacks a closing parenthesis");
    refuse_syntax();
  }

  Fraction literal() { return accept("0x") || accept("0X") ? hexadecimal() : decimal(); }

  /// Underscores may stand between any two digits, as in 0xFFFF_FFFF.
  Fraction hexadecimal() {
    constexpr std::string_view kDigits = "0123456789abcdefABCDEF";
    i128 value = 0;
    do {
      char digit = take_one_of(kDigits);
      if (digit == 0) refuse_syntax();
      for (; digit != 0; digit = take_one_of(kDigits)) {
        const auto index = static_cast<int>(kDigits.find(digit));
        value = plus(times(value, 16), index < 16 ? index : index - 6);
      }
    } while (take_one_of("_") != 0);
    return {value};
  }

  Fraction decimal() {
    std::string digits(take_digits());
    if (digits.empty() && !rest_.starts_with('.')) refuse_syntax();
    const std::size_t leading = digits.size();
    const bool could_lead_groups = leading >= 1 && leading <= 3 && digits.front() != '0';

    const char separator = take_one_of(",_'");
    for (char next = separator; next != 0; next = take_one_of(",_'")) {
      const std::string_view group = take_digits();
      if (!could_lead_groups || group.size() != 3 || next != separator) {
        refuse("has bad digit grouping; group by threes, as in 1,000,000 or 1_000_000");
      }
      digits += group;
    }

    const bool has_point = take_one_of(".") != 0;
    const std::string_view decimals = has_point ? take_digits() : "";
    digits += decimals;
    if (digits.empty()) refuse_syntax();
    if (rest_.starts_with('.')) refuse("has two decimal points; group digits as in 1,000,000 or 1_000_000");

    // Much of the world swaps the roles of point and comma, so two spellings have two readings each.
    const bool has_exponent = take_one_of("eEdD") != 0;
    if (has_exponent && separator == ',' && !has_point && digits.size() == leading + 3) {
      refuse("is ambiguous: the comma could be a decimal comma; write a point or leave it out");
    }
    if (!has_exponent && could_lead_groups && separator == 0 && decimals == "000") {
      refuse("is ambiguous: the point could group thousands; write the number without it");
    }
    return scaled(digits, plus(has_exponent ? decimal_exponent() : 0, -static_cast<i128>(decimals.size())));
  }

  i128 decimal_exponent() {
    const bool negative = take_one_of("+-") == '-';
    const std::string_view digits = take_digits();
    if (digits.empty()) refuse_syntax();
    return negative ? -value_of(digits) : value_of(digits);
  }

  /// digits * 10^exponent. Trailing zeros move to the exponent first, so that they cannot overflow.
  [[nodiscard]] Fraction scaled(std::string_view digits, i128 exponent) const {
    const std::size_t significant = digits.find_last_not_of('0') + 1;
    if (significant == 0) return {};
    exponent = plus(exponent, static_cast<i128>(digits.size() - significant));
    if (exponent < -38) refuse("has a fraction of more than 38 decimal places");
    return multiply({value_of(digits.substr(0, significant))}, raise({10}, {exponent}));
  }

  static constexpr i128 kLargest = static_cast<i128>(~u128{0} >> 1);

  std::string_view text_;
  std::string_view expression_;
  std::string_view rest_;
};

bool remove_last_if_one_of(std::string_view& text, std::string_view letters) {
  if (text.empty() || letters.find(text.back()) == std::string_view::npos) return false;
  text.remove_suffix(1);
  return true;
}

/// Removes a trailing `B`, `M`, `MB` or `MiB` and returns the unit's power of two.
unsigned remove_size_unit(std::string_view& text) {
  remove_last_if_one_of(text, "bB");
  std::string_view amount = text;
  remove_last_if_one_of(amount, "iI");
  unsigned shift = 0;
  for (const std::string_view prefix : {"kK", "mM", "gG", "tT"}) {
    shift += 10;
    if (remove_last_if_one_of(amount, prefix)) {
      text = amount;
      return shift;
    }
  }
  return 0;
}

}  // namespace

u128 parse_number(std::string_view text, u128 limit) {
  const std::string typed = without_typography(std::string(text));
  Evaluator evaluator(text, typed);
  const Fraction value = evaluator.evaluate();
  if (value.denominator != 1) evaluator.refuse("is a fraction, not a whole number");
  const auto number = static_cast<u128>(value.numerator);
  if (number > limit) evaluator.refuse("is too large: the limit here is " + to_short_string(limit));
  return number;
}

std::uint64_t parse_size(std::string_view text) {
  const std::string typed = without_typography(std::string(text));
  std::string_view amount = trim(typed);
  const unsigned shift = remove_size_unit(amount);
  Evaluator evaluator(text, amount);
  // A unit after an expression would seem to bind to its last term alone.
  if (amount.empty() || amount.find_first_not_of(shift == 0 ? "0123456789.,_ eE^*" : "0123456789.,_ ") !=
                            std::string_view::npos) {
    evaluator.refuse("is not a size; write it like 256M, 1.5G or 2GiB");
  }
  const Fraction value = evaluator.evaluate();
  if (shift == 0 && value.denominator != 1)
    evaluator.refuse("is a fraction of a byte; add a unit, as in 1.5G");
  i128 bytes = 0;
  if (__builtin_mul_overflow(value.numerator, i128{1} << shift, &bytes) ||
      bytes / value.denominator > UINT64_MAX) {
    evaluator.refuse("is too large for a size");
  }
  return static_cast<std::uint64_t>(bytes / value.denominator);
}

}  // namespace primeherd
