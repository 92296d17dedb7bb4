#pragma once

#include "common/sieve/parts.hpp"

namespace primeherd::sieve {

/// A row of this wheel's 48 planes fits a word, and it sieves a seventh fewer bits than the wheel of 30.
inline constexpr u32 kLargestOrderedModulus = 210;

/// The primes `base + offset`, ascending.
struct PrimeBatch {
  u128 base;
  std::span<const u32> offsets;
};

/// All planes of a sieved interval, from which threads can read the primes in order, a batch at a time.
class OrderedPrimes {
 public:
  /// What the planes of an interval of this width need, with either wheel.
  static u64 bytes_for(u64 width);

  /// Sieves the interval into the memory, which must outlive the object. The plan's modulus is at most
  /// kLargestOrderedModulus. Throws Stopped.
  OrderedPrimes(Engine& engine, Plan plan, Interval interval, const Buffer& memory, Meter& meter);

  [[nodiscard]] u64 batch_count() const { return batch_count_; }
  /// The integers that a batch covers.
  [[nodiscard]] u32 batch_width() const { return kOrderedRows * planes_.modulus; }

  /// Room for any batch.
  static constexpr std::size_t kMostOffsets = kOrderedRows * plane_count(kLargestOrderedModulus) + kMaxLanes;

  /// Writes the offsets to `room`. Thread-safe.
  PrimeBatch batch(u64 index, std::span<u32, kMostOffsets> room) const;

 private:
  const Kernels* kernels_ = &active_kernels();
  Interval interval_;
  /// The multiple of the modulus at which row 0 begins.
  u128 base_;
  u64 batch_count_;
  AllPlanes planes_;
};

/// Sieves one part after another into the same memory.
class OrderedSieve {
 public:
  /// The engine must outlive it. Each thread that reads the primes may allocate `reader_bytes`.
  OrderedSieve(Engine& engine, SieveOptions options, u64 reader_bytes)
      : engine_(engine), options_(options), reader_bytes_(reader_bytes) {}

  /// The width of a part at this height, given a bound on it. It repays the part's start-up and is no wider,
  /// since the part is held in memory whole, and fresh memory can cost as much as sieving it.
  static u64 part_width(u128 height, u128 most_width, SieveOptions options);

  /// The predicted seconds of sieving one part on a reference core.
  static double part_seconds(u128 height, u64 width, SieveOptions options);

  /// The first of the equal parts into which `rest` is cut. Equal widths spare a short last part its
  /// start-up.
  [[nodiscard]] Interval first_part(Interval rest, u128 most_width) const;

  /// Chooses the part's plan, and makes room for it. The primes of the part before are lost.
  Plan prepare(Interval part);

  /// For the part that was prepared last. Throws Stopped.
  OrderedPrimes sieve(const Plan& plan, Interval part, Meter& meter) {
    return {engine_, plan, part, planes_, meter};
  }

 private:
  Engine& engine_;
  SieveOptions options_;
  u64 reader_bytes_;
  Buffer planes_;
  u64 plane_bytes_ = 0;
};

}  // namespace primeherd::sieve
