#pragma once

#include "common/crypto/crypto.hpp"
#include "common/sieve/sieve.hpp"
#include "common/system/descriptor.hpp"

namespace primeherd {

enum class JobId : std::uint32_t {};
enum class LeaseId : std::uint64_t {};

inline std::string to_string(JobId id) { return std::to_string(static_cast<std::uint32_t>(id)); }

/// The numbers are stored.
enum class Engine { sieve = 0, paper = 1 };

/// So that every count of a task fits 64 bits.
inline constexpr u128 kMaxTaskWidth = (u128{1} << 62) - 1;
/// So that a result fits a message.
inline constexpr std::size_t kMaxTaskCells = 1 << 18;

/// What there is to compute.
struct Work {
  Interval interval;
  std::optional<Grid> grid;
  Engine engine = Engine::sieve;

  bool operator==(const Work&) const = default;
};

struct Assignment {
  JobId job{};
  LeaseId lease{};
  Work work;
};

/// What a worker says, and signs, about an assignment.
struct Claim {
  PublicKey coordinator{};
  Assignment assignment;
  Counts counts;
};

/// A claim in the exact bytes that were signed.
struct SignedClaim {
  std::string bytes;
  Signature signature{};
};

/// Nothing if stopped.
std::optional<Counts> compute(const Work& work, Sieve& sieve, Progress& progress);

/// The time that one reference core needs.
Seconds cost_of(const Work& work, std::uint64_t memory_bytes = SieveOptions{}.memory_bytes);

/// The furthest end that one task which starts at `begin` may have.
u128 furthest_end(u128 begin, const std::optional<Grid>& grid);

/// Equal exactly for equal counts, however they were serialised.
Hash digest_of(const Counts& counts);

}  // namespace primeherd
