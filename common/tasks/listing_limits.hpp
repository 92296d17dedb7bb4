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

/// How many entries of a list are proved again on receipt: all of a short list, and of a longer one so many
/// at even distances.
inline constexpr std::size_t kProvedEntries = 32;

/// Whether the entry with this index is one of those.
constexpr bool is_proved_on_receipt(std::size_t index, std::size_t entries) {
  return index % ((entries + kProvedEntries - 1) / kProvedEntries) == 0;
}

/// Sorting, packing, signing, storing and sending an entry or a table's cell, on the reference core.
inline constexpr double kSecondsPerEntry = 1e-7;

}  // namespace primeherd
