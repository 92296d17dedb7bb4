#pragma once

#include <cstdint>
#include <span>

namespace primeherd {

/// "PHrd", in the header of every database of ours.
inline constexpr std::int32_t kApplicationId = 0x50487264;

/// Entry n takes a database from format version n to n+1; a new database starts at 0. Entries that were
/// released never change.
std::span<const char* const> migrations();

}  // namespace primeherd
