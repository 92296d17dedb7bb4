#include "common/tasks/list_checks.hpp"

#include <algorithm>
#include <numeric>

#include "common/crypto/crypto.hpp"

namespace primeherd {
namespace {

constexpr std::uint64_t kScreenModulus = 2UL * 3 * 5 * 7 * 11;

constexpr auto kSharesFactor = [] {
  std::array<bool, kScreenModulus> table{};
  for (std::uint64_t residue = 0; residue < kScreenModulus; ++residue)
    table.at(residue) = std::gcd(residue, kScreenModulus) > 1;
  return table;
}();

}  // namespace

ProofSample::ProofSample(std::size_t entries) {
  const std::size_t parts = std::min(entries, kProvedEntries);
  for (std::size_t part = parts; part > 0; --part) {
    const std::size_t begin = entries * (part - 1) / parts;
    const std::size_t width = entries * part / parts - begin;
    drawn_.push_back(begin + (width > 1 ? random_number() % width : 0));
  }
}

bool ProofSample::takes_next() {
  const bool is_drawn = !drawn_.empty() && drawn_.back() == next_;
  if (is_drawn) drawn_.pop_back();
  ++next_;
  return is_drawn;
}

bool has_small_factor(u128 number) {
  // A remainder of 128 bits would be a call into the runtime library.
  constexpr auto kWordResidue = static_cast<std::uint64_t>((u128{1} << 64) % kScreenModulus);
  const std::uint64_t high = static_cast<std::uint64_t>(number >> 64) % kScreenModulus;
  const std::uint64_t low = static_cast<std::uint64_t>(number) % kScreenModulus;
  return number > 11 && kSharesFactor[(high * kWordResidue + low) % kScreenModulus];
}

}  // namespace primeherd
