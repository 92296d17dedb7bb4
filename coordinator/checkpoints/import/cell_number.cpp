#include "coordinator/checkpoints/import/cell_number.hpp"

#include "common/numbers/input_error.hpp"
#include "common/numbers/parser.hpp"
#include "coordinator/checkpoints/import/ascii.hpp"

namespace primeherd::importing {
namespace {

using Kind = CellNumber::Kind;
constexpr std::size_t npos = std::string_view::npos;

/// digits / 10^decimals
struct Mantissa {
  std::string digits;
  std::size_t decimals = 0;
  bool may_be_decimal = false;
};

u128 capped_value(std::string_view digits) {
  u128 value = 0;
  for (const char digit : digits)
    value = std::min(kBeyondRange, value * 10 + static_cast<unsigned>(digit - '0'));
  return value;
}

std::string_view without_decoration(std::string_view cell) {
  cell = trim(cell.substr(0, cell.find(" #")));
  while (cell.ends_with(']') && cell.rfind('[') != npos && cell.rfind('[') > 0) {
    cell = trim(cell.substr(0, cell.rfind('[')));
  }
  while (!cell.empty() && is_one_of(cell.front(), "=\"'$`+")) cell.remove_prefix(1);
  while (!cell.empty() && is_one_of(cell.back(), "\"'$`")) cell.remove_suffix(1);
  return trim(cell);
}

/// The digits of `1234567`, `1,234,567` or the Indian `12,34,567`, with any one separator.
std::optional<std::string> ungrouped(std::string_view text) {
  const std::size_t leading = text.find_first_not_of("0123456789");
  if (leading == npos) return std::string(text);
  if (leading == 0 || leading > 3 || text.front() == '0') return std::nullopt;
  const char separator = text[leading];
  std::string digits(text.substr(0, leading));
  std::size_t inner_size = 0;
  for (text.remove_prefix(leading + 1); text.find(separator) != npos; text.remove_prefix(inner_size + 1)) {
    const std::string_view group = text.substr(0, text.find(separator));
    if (inner_size == 0) inner_size = separator == ',' && group.size() == 2 && leading <= 2 ? 2 : 3;
    if (group.size() != inner_size || !is_digits(group)) return std::nullopt;
    digits += group;
  }
  if (text.size() != 3 || !is_digits(text)) return std::nullopt;
  return digits.append(text);
}

/// A lone point or comma before three digits groups them, unless an exponent follows: as a decimal mark
/// it would leave no whole number, except in `.000`.
std::optional<Mantissa> read_mantissa(std::string_view text, bool before_exponent) {
  const std::size_t mark = text.find_last_of(".,");
  const bool is_lone = mark != npos && text.find(text[mark]) == mark;
  if (!is_lone || !before_exponent) {
    if (auto digits = ungrouped(text))
      return Mantissa{std::move(*digits), 0, is_lone && text.ends_with("000")};
  }
  if (!is_lone) return std::nullopt;
  const std::string_view decimals = text.substr(mark + 1);
  const std::optional<std::string> digits = ungrouped(text.substr(0, mark));
  if (!digits || !(is_digits(decimals) || text.ends_with('.'))) return std::nullopt;
  return Mantissa{*digits + std::string(decimals), decimals.size()};
}

CellNumber times_power_of_ten(const Mantissa& mantissa, i128 exponent) {
  std::string_view digits = mantissa.digits;
  exponent -= static_cast<i128>(mantissa.decimals);
  const bool omits_digits = exponent > 0;
  for (; exponent < 0 && digits.ends_with('0'); ++exponent) digits.remove_suffix(1);
  if (exponent < 0 && !digits.empty()) return {Kind::kNotWhole};
  const u128 value = capped_power(capped_value(digits), 10, std::max<i128>(exponent, 0));
  return {
      .kind = Kind::kWhole, .value = value, .is_floating = true, .omits_digits = omits_digits && value != 0};
}

/// `suffix` is in lower case and without spaces or braces.
CellNumber read_scaled(std::string_view digits, std::string_view suffix) {
  const bool times = consume(suffix, "*10") || consume(suffix, "x10") || consume(suffix, "\\times10");
  const bool raised = consume(suffix, "^") || consume(suffix, "**");
  if (times && !raised) return {};
  const bool decimal = times || (!raised && (consume(suffix, "e") || consume(suffix, "d")));
  const bool binary = !raised && !decimal && (consume(suffix, "b") || consume(suffix, "*2^"));
  const bool plus = decimal && consume(suffix, "+");
  const bool minus = decimal && !plus && consume(suffix, "-");
  const std::optional<Mantissa> mantissa = read_mantissa(digits, decimal);
  if (!mantissa || !is_digits(suffix)) return {};

  const u128 exponent = capped_value(suffix);
  if (decimal) {
    CellNumber number = times_power_of_ten(*mantissa, minus ? -static_cast<i128>(exponent) : exponent);
    number.is_machine_formatted = plus;
    return number;
  }
  if (mantissa->decimals != 0 || !(binary || raised)) return {};
  const u128 value = capped_value(mantissa->digits);
  return {Kind::kWhole, binary ? capped_power(value, 2, exponent) : capped_power(1, value, exponent)};
}

/// Only with a power in it, or the date 2024-03-01 would be a difference.
CellNumber read_expression(std::string_view text) {
  if (text.find_first_not_of("0123456789 +-*^eE") != npos || text.find_first_of("^eE*") == npos) return {};
  try {
    return {Kind::kWhole, parse_number(text, kBeyondRange)};
  } catch (const InputError&) {
    return {};
  }
}

CellNumber read_unsigned(std::string_view text) {
  if (!starts_with_digit(text)) return {};
  const std::string_view digits = trim(text.substr(0, text.find_first_not_of("0123456789.,'_ ")));
  if (digits.size() < text.size()) {
    const CellNumber number = read_scaled(digits, lower_case_without(text.substr(digits.size()), " {}"));
    return number.is_number() ? number : read_expression(text);
  }
  const std::optional<Mantissa> mantissa = read_mantissa(digits, false);
  if (!mantissa) return {};
  if (mantissa->decimals != 0) return times_power_of_ten(*mantissa, 0);
  return {Kind::kWhole, capped_value(mantissa->digits), mantissa->may_be_decimal};
}

}  // namespace

CellNumber read_cell_number(std::string_view cell) {
  if (cell.empty()) return {Kind::kEmpty};
  if (cell.size() > kMaxExpressionLength) return {};
  if (is_digits(cell)) return {Kind::kWhole, capped_value(cell)};
  cell = without_decoration(cell);
  const std::size_t size = cell.size();
  if (cell.starts_with('-') || cell.starts_with('~')) cell.remove_prefix(1);
  if (cell.ends_with("...")) cell.remove_suffix(3);
  const CellNumber number = read_unsigned(trim(cell));
  return number.is_number() && cell.size() < size ? CellNumber{Kind::kNotWhole} : number;
}

u128 capped_power(u128 factor, u128 base, u128 exponent) {
  if (base <= 1 || factor == 0) return base == 0 && exponent != 0 ? 0 : factor;
  for (; exponent > 0; --exponent) {
    if (__builtin_mul_overflow(factor, base, &factor) || factor > kBeyondRange) return kBeyondRange;
  }
  return factor;
}

unsigned digit_count(u128 value) {
  unsigned count = 1;
  for (u128 limit = 10; count < 38 && value >= limit; limit *= 10) ++count;
  return count;
}

unsigned trailing_zeros(u128 value) {
  unsigned count = 0;
  for (; value != 0 && value % 10 == 0; value /= 10) ++count;
  return count;
}

}  // namespace primeherd::importing
