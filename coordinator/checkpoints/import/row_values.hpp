#pragma once
// The last stage of an import: the values of each row are read and checked, alone and against each other.

#include "coordinator/checkpoints/import/cell_number.hpp"
#include "coordinator/checkpoints/import/layout.hpp"

namespace primeherd::importing {

/// The x and π(x) of a row; nothing if x is above `limit`. Throws InputError unless both are exact whole
/// numbers with just one reading that is within the bound.
std::optional<TableRow> read_row_values(const Record& record, const Columns& columns, u128 limit);

/// Sorts by x and merges repeats. Throws InputError where two rows cannot both be true.
void sort_and_merge(std::vector<TableRow>& rows);

/// Throws InputError if the notation of either cell may have dropped digits.
void check_spelling_is_exact(const CellNumber& x, std::string_view x_cell, const CellNumber& pi,
                             std::string_view pi_cell, std::size_t line);

/// Throws InputError if values that are written in full end in more zeros, decimal or binary, than chance
/// explains. `rows` ascend. Those of `primeherd table` need stronger evidence, as they start out exact.
void check_digits_are_exact(std::span<const TableRow> rows, bool is_own_table);

/// False only for a number that is certainly not prime.
bool may_be_prime(u128 n);

}  // namespace primeherd::importing
