#pragma once

#include "coordinator/jobs/sieve/question.hpp"

namespace primeherd {

/// Nothing unless the question is a table. Without π(A) the `pi` column stays empty. `format` overrides the
/// question's own; throws InputError if it cannot.
std::optional<Lines> rows_of(const SieveQuestion& question, std::optional<u128> pi_at_first,
                             std::optional<TableFormat> format);

/// A line `n π(step^n)` for each power in the table's range, as the OEIS wants them. `pi_beyond` is asked for
/// those that are not built in.
void write_b_file(const SieveQuestion& table, const TextSink& sink,
                  const std::function<u128(u128)>& pi_beyond = nullptr);

}  // namespace primeherd
