#pragma once

#include "coordinator/checkpoints/import/table_reader.hpp"

namespace primeherd::importing {

/// Sorts by x and merges repeats. Throws InputError where two rows cannot both be true.
void sort_and_merge(std::vector<TableRow>& rows);

}  // namespace primeherd::importing
