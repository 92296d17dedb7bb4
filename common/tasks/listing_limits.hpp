#pragma once
// What the kinds of task share whose outputs list things. An output must fit a message, so a dense listing
// is cut into narrow tasks.

#include <cstddef>

namespace primeherd {

/// A task is cut so that it is predicted to list no more entries than this.
inline constexpr double kUsualListEntries = 1 << 17;
/// A task that is predicted to list more is refused. The margin covers the pieces of a split task, and
/// predictions that round differently on another machine. Ledgers depend on it, so it never falls.
inline constexpr double kMostListEntries = 4 * kUsualListEntries;

/// Sorting, packing, signing, storing and sending an entry or a table's cell, on the reference core.
inline constexpr double kSecondsPerEntry = 1e-7;

}  // namespace primeherd
