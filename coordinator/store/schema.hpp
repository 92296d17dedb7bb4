#pragma once

#include <SQLiteCpp/Database.h>

#include <cstdint>
#include <span>

namespace primeherd {

/// "PHrd", in the header of every database of ours.
inline constexpr std::int32_t kApplicationId = 0x50487264;

/// It runs inside a transaction that also sets the new version, so a kill leaves the old one whole.
using Migration = void (*)(SQLite::Database& database);

/// Entry n takes a database from format version n to n+1; a new database starts at 0. Entries that were
/// released never change.
std::span<const Migration> migrations();

}  // namespace primeherd
