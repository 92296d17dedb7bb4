#pragma once
// Schoenfeld's bound leaves the lower half of the digits of π(x) free, so rounding needs checks of its own.

#include <span>

#include "coordinator/checkpoints/import/cell_number.hpp"
#include "coordinator/checkpoints/import/table_reader.hpp"

namespace primeherd::importing {

/// Throws InputError if the notation of either cell may have dropped digits.
void check_spelling_is_exact(const CellNumber& x, std::string_view x_cell, const CellNumber& pi,
                             std::string_view pi_cell, std::size_t line);

/// Throws InputError if values that are written in full end in more zeros, decimal or binary, than chance
/// explains. `rows` ascend. Those of `primeherd table` need stronger evidence, as they start out exact.
void check_digits_are_exact(std::span<const TableRow> rows, bool is_own_table);

/// False only for a number that is certainly not prime.
bool may_be_prime(u128 n);

}  // namespace primeherd::importing
