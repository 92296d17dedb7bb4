#pragma once

#include "coordinator/checkpoints/import/columns.hpp"

namespace primeherd::importing {

/// The x and π(x) of a row; nothing if x is above 10^24. Throws InputError unless both are exact whole
/// numbers with just one reading that is within the bound.
std::optional<TableRow> read_row_values(const Record& record, const Columns& columns);

}  // namespace primeherd::importing
