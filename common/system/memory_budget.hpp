#pragma once
// How the --memory that people give relates to the budget that a kernel gets.

#include <cstdint>
#include <string>

namespace primeherd {

/// The program and its libraries, the database's cache, and a table's result on its way to the store.
inline constexpr std::uint64_t kMemoryOutsideKernel = std::uint64_t{48} << 20;

/// The least value of --memory, such as "300M" or "12G", that leaves a kernel this budget.
inline std::string memory_setting_for(std::uint64_t kernel_bytes) {
  const std::uint64_t mebibytes = (kernel_bytes + kMemoryOutsideKernel + (1 << 20) - 1) >> 20;
  return mebibytes < 10'240 ? std::to_string(mebibytes) + "M"
                            : std::to_string((mebibytes + 1023) >> 10) + "G";
}

}  // namespace primeherd
