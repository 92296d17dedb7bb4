#pragma once
// The inner loops, compiled once for each vector target. In every bitmap a set bit is a composite.

#include <span>
#include <string>
#include <vector>

#include "common/sieve/wheel.hpp"

namespace primeherd::sieve {

/// The rows r with begin <= r < end, counted from the start of a bitmap.
struct RowRange {
  u32 begin = 0;
  u32 end = 0;

  [[nodiscard]] bool empty() const { return begin >= end; }
};

/// Within a plane, a number's class modulo 120 depends only on its row modulo 4.
inline constexpr u32 kPhases = 4;
using PhaseCounts = std::array<u64, kPhases>;

/// Where the survivors of a plane go in a table.
struct CellWalk {
  /// The cell of the first number; the next table row's is `columns` further.
  u64* cell;
  std::size_t columns;
  /// The integers from the first number to the end of its table row, and in each later one.
  u64 left_in_row;
  u64 step;
  u32 modulus;
};

struct SmallPrime {
  u32 prime;
  /// The byte, counted from the next block, whose bit 0 is the first hit of the prime's next round.
  std::int32_t next_round;
};

/// The primes that are 1, 3, 5 and 7 modulo 8.
using SmallPrimes = std::array<std::vector<SmallPrime>, 4>;

/// Ascending primes, each with the row of its next hit. Both arrays are padded by kMaxLanes.
struct Strides {
  const u32* primes;
  u32* offsets;
  std::size_t count;
};

/// The sieving primes `first_number + modulus * row`, for the rows of the range that survive in `words`.
/// All exceed 2^20.
struct PrimeRun {
  const u64* words;
  RowRange rows;
  u64 first_number;
};

/// The indexed tier's arithmetic is exact for chunks that begin below this row.
inline constexpr u128 kMaxIndexedRow = u128{1} << 66;

inline constexpr u32 kSurvivorRows = 16384;
inline constexpr u32 kOrderedRows = 512;

/// For each value of a byte whose bits stand for eight planes, the residues of its set bits, and then zeros.
using ResidueTable = std::array<std::array<u8, 8>, 256>;

/// The same rows of every plane of the wheel of 30 or of 210, by ascending residue.
struct AllPlanes {
  const u64* words;
  /// From one plane to the next.
  std::size_t stride_words;
  u32 count;
  u32 modulus;
  /// One for each eight planes.
  const ResidueTable* residues;
};

/// The strong test's arithmetic is exact for numbers of up to this many bits.
inline constexpr unsigned kMaxTestedBits = 82;

class BucketTier;
struct Candidates;
struct IndexedPlane;

struct Kernels {
  /// Sets each offset to the first hit, counted from `first_row`, in the plane of this residue.
  void (*find_first_hits)(Strides strides, const u32* shifts, u128 first_row, u32 residue);
  /// Writes the union of `start`, which may be null, and the patterns to whole tiles; advances `positions`.
  void (*lay_patterns)(u8* bitmap, u32 bytes, const u8* start, std::span<const Pattern> patterns,
                       u32* positions);
  /// Strikes a block, and up to p bytes on either side of it.
  void (*strike_small)(u8* block, u32 bytes, SmallPrimes& primes);
  /// Strikes the first `rows` rows, and then counts the offsets from there.
  void (*strike_medium)(u8* bitmap, u32 rows, Strides strides);
  /// Writes `bin << 16 | (row - first_place)` for each prime, then padding, and returns the number of primes.
  std::size_t (*find_phase_keys)(const PrimeRun& run, u32 modulus, u128 first_row, u32 first_place, u32 bins,
                                 u32* keys);
  /// Strikes with candidates that are all of one band, and returns the number of hits.
  u64 (*strike_candidates)(const IndexedPlane& plane, std::span<const Candidates> band);
  /// Files the hits of a run of primes in all planes of the tier.
  void (*file_run)(BucketTier& tier, const PrimeRun& run);
  /// Strikes rows that lie in one segment, which is not in the cache.
  void (*strike_bucket)(u8* bitmap, const u32* rows, const u32* end);
  /// Counts the rows that survive in both bitmaps, which may be the same.
  PhaseCounts (*count_survivors)(const u64* words, const u64* partner, RowRange rows);
  /// The same by table row, for the bits of each word that are set in `mask`.
  void (*count_cells)(const u64* words, const u64* partner, RowRange rows, u64 mask, CellWalk walk);
  /// Writes the rows of the range that survive, in no order, and returns how many. There are at most
  /// kSurvivorRows rows in the range.
  std::size_t (*find_survivors)(const u64* words, RowRange rows, u32* found);
  /// Sets `products[i]` to `number * factors[i] % moduli[i]`, for a number below 2^80 and moduli of at most
  /// 2^22. All three arrays are padded by kMaxLanes.
  void (*multiply_modulo)(u128 number, const u32* factors, const u32* moduli, std::size_t count,
                          u32* products);
  /// Writes `modulus * row + residue`, ascending, for each survivor among the first kOrderedRows rows of all
  /// planes, and returns how many. It may write kMaxLanes more.
  std::size_t (*order_survivors)(const AllPlanes& planes, u32* offsets);
  /// The largest difference between neighbours in an ascending list; 0 if there are none.
  u32 (*largest_step)(std::span<const u32> ascending);
  /// Moves to the front, and counts, the n for which `n + offset` is a strong probable prime to all the
  /// bases. The bases ascend and are below 64. Each `n + offset` is odd, above them, and at most `largest`.
  std::size_t (*keep_strong_probable_primes)(std::span<u128> numbers, u32 offset, std::span<const u32> bases,
                                             u128 largest);
  /// Whether that test uses AVX-512 IFMA, which makes it several times as quick.
  bool has_ifma;
  /// How many of a wheel's patterns are quicker to lay than their primes are to strike.
  std::size_t laid_patterns;
};

/// Those of the best target that the CPU has and `limit_vector_target` allows.
const Kernels& active_kernels();

/// The names of the targets that this CPU can run, best first.
std::vector<std::string> supported_vector_targets();

}  // namespace primeherd::sieve
