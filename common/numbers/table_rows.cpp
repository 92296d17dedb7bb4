#include "common/numbers/table_rows.hpp"

namespace primeherd {
namespace {

/// The least e for which base^e is at least n.
unsigned exponent_reaching(u128 base, u128 n) {
  unsigned exponent = 0;
  for (u128 value = 1; value < n; value *= base) ++exponent;
  return exponent;
}

}  // namespace

u128 TableRows::row_of(u128 n) const {
  if (n == first) return 0;
  return are_powers ? exponent_reaching(step, n) - exponent_of(0) : (n - first - 1) / step;
}

u128 TableRows::x_of(u128 row) const {
  return are_powers ? power(step, exponent_of(row)) : first + (row + 1) * step;
}

unsigned TableRows::exponent_of(u128 row) const {
  return exponent_reaching(step, first + 1) + static_cast<unsigned>(row);
}

}  // namespace primeherd
