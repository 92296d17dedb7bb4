#pragma once

#include <optional>
#include <string_view>

#include "common/numbers/integer.hpp"

namespace primeherd::importing {

/// Stands for every value from here on, which is past any limit that an import can have.
inline constexpr u128 kBeyondRange = power(10, 37);

/// What a cell says as a number, and what its spelling tells about its precision.
struct CellNumber {
  enum class Kind { kEmpty, kText, kNotWhole, kWhole };

  Kind kind = Kind::kText;
  u128 value = 0;
  /// `25.000` is 25000, as `value` has it, or 25.
  bool may_be_decimal = false;
  /// Written with decimals or a decimal exponent.
  bool is_floating = false;
  /// The exponent supplies the last digits, as in `3.76e10`.
  bool omits_digits = false;
  /// The exponent has a plus sign, as when a spreadsheet or printf wrote it.
  bool is_machine_formatted = false;

  [[nodiscard]] bool is_number() const { return kind == Kind::kNotWhole || kind == Kind::kWhole; }
  [[nodiscard]] bool is_whole() const { return kind == Kind::kWhole; }
};

/// Reads digits grouped as in any locale, with a decimal point or comma, and `1e9`, `1d09`, `1b40`,
/// `3*10^9`, `2^32-1`. Footnote marks and a spreadsheet's guards (`'123`, `="123"`) are passed over.
CellNumber read_cell_number(std::string_view cell);

/// factor * base^exponent, or kBeyondRange.
u128 capped_power(u128 factor, u128 base, u128 exponent);

unsigned digit_count(u128 value);
unsigned trailing_zeros(u128 value);
inline unsigned significant_digits(u128 value) { return digit_count(value) - trailing_zeros(value); }

}  // namespace primeherd::importing
