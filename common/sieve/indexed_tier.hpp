#pragma once

#include "common/sieve/large_primes.hpp"

namespace primeherd::sieve {

/// The primes `first_prime + modulus * place` for some places of one band and class, aimed at one plane.
struct Candidates {
  /// Readable for kMaxLanes entries beyond `count`.
  const u16* places;
  u32 count;
  /// The t for which p·t is in the plane.
  u32 cofactor;
  u64 first_prime;
};

/// One plane of a chunk.
struct IndexedPlane {
  u8* bitmap;
  u32 modulus;
  u32 residue;
  u128 first_row;
  u32 rows;
};

/// Strikes with primes that miss most planes, and visits only those that are about to hit.
///
/// Take the primes p of one class modulo the wheel W, and the t for which p·t lies in a given plane. The
/// first hit is `(p·t/W - first_row) mod p` rows into the chunk, so p hits a plane of K rows only if its
/// phase, `(first_row mod p) / p`, is at most K/p below t/W, modulo 1. With each class cut into bands of
/// similar size and sorted into bins by phase, those primes are neighbours.
class IndexedTier {
 public:
  /// The table must serve the plan, and outlive the tier.
  IndexedTier(const Plan& plan, const PrimeTable& table, Meter& meter);

  static bool suits(const Plan& plan, u128 end);
  static u64 shared_footprint(const Plan& plan);
  static u64 thread_footprint(const Plan& plan);
  /// How many bands each class is cut into.
  static double band_count(const Plan& plan);

  /// Sorts the primes for the chunk that begins at this row.
  void sort(u128 first_row);

  /// Strikes one plane of that chunk. The residue may exceed the modulus, by less than 2^16. Thread-safe.
  void strike(u32 residue, u32 rows, u8* bitmap, Ticker& ticker) const;

 private:
  /// The same rows of every plane of the table.
  struct Band {
    RowRange rows;
    u32 bins;
    /// Where the first class's entries are in `bin_starts_`, which has `bins + 1` for each class.
    std::size_t first_bin;
  };

  static std::vector<Band> cut_bands(const Plan& plan);
  [[nodiscard]] PrimeRun run_of(const Band& band, std::size_t prime_class) const;
  void sort_block(std::size_t block, u32* keys);
  void find_candidates(std::size_t band_index, u32 residue, u32 rows, std::vector<Candidates>& found) const;

  const Kernels& kernels_ = active_kernels();
  const Plan& plan_;
  const PrimeTable& table_;
  Meter& meter_;
  const Wheel& wheel_;
  std::vector<Band> bands_;
  /// Where each block begins in `places_`, and where the last ends. A block is one class of one band.
  std::vector<u64> block_starts_;
  /// For each prime, its row within its band.
  Buffer places_;
  /// For each bin, its first entry within its block.
  Buffer bin_starts_;
  u128 first_row_ = 0;
};

}  // namespace primeherd::sieve
