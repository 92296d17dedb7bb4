#pragma once
// Every set of numbers in the count has the same layout: a byte for each 30 numbers, with a bit for each of
// the 8 that are prime to 30. The bits are in the order of their numbers, so counting the members up to a
// point takes one stored count and one popcount.

#include <array>
#include <bit>

#include "common/combinatorial/arithmetic.hpp"

namespace primeherd::combinatorial {

inline constexpr std::array<u32, 8> kResidues{1, 7, 11, 13, 17, 19, 23, 29};
inline constexpr u32 kByteSpan = 30;
inline constexpr u32 kWordSpan = 120;

/// Vector loops go over a bitmap in steps of this many bytes.
inline constexpr u32 kStepBytes = 256;
/// Vectors may read this far beyond the last step of a bitmap, its counts, or a list of entries.
inline constexpr u32 kPaddingBytes = 1024;

/// For an offset below kWordSpan, the bits of a word that stand for offsets up to it. The last entry is for
/// the offset -1, modulo 128.
inline constexpr auto kBitsUpTo = [] {
  std::array<u32, 128> masks{};
  for (u32 offset = 0; offset < kWordSpan; ++offset) {
    for (u32 bit = 0; bit < 32; ++bit) {
      if (bit / 8 * kByteSpan + kResidues[bit % 8] <= offset) masks[offset] |= u32{1} << bit;
    }
  }
  return masks;
}();

/// For a residue modulo 30 that is prime to it, its bit in a byte.
inline constexpr auto kBitOfResidue = [] {
  std::array<u8, kByteSpan> bits{};
  for (u8 bit = 0; bit < 8; ++bit) bits[kResidues[bit]] = bit;
  return bits;
}();

/// The set bits of a word. Outside the vector kernels std::popcount is a library call, which is slower.
constexpr u32 ones(u32 word) {
  word -= word >> 1 & 0x55555555;
  word = (word & 0x33333333) + (word >> 2 & 0x33333333);
  return ((word + (word >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

/// A view of a set whose first word begins at `low`, a multiple of 30.
struct Bitmap {
  u64 low = 0;
  u32* words = nullptr;
  /// For each word, and for the one after the last, the members in earlier words. `Kernels::rank` fills it.
  u32* before = nullptr;

  [[nodiscard]] u8* bytes() const { return reinterpret_cast<u8*>(words); }

  [[nodiscard]] u32 count_up_to(u64 n) const {
    const u64 word = (n - low) / kWordSpan;
    return before[word] + ones(words[word] & kBitsUpTo[(n - low) % kWordSpan]);
  }

  /// For an n that is prime to 30.
  void insert(u64 n) const { bytes()[(n - low) / kByteSpan] |= bit_of(n); }
  void erase(u64 n) const { bytes()[(n - low) / kByteSpan] &= static_cast<u8>(~bit_of(n)); }

  /// Clears the bits outside the range, which begins in the first word and ends within `size` bytes, and the
  /// word after those bytes.
  void keep_only(Range range, std::size_t size) const {
    if (range.begin > low) words[0] &= ~kBitsUpTo[range.begin - 1 - low];
    const u64 last = (range.end - 1 - low) / kWordSpan;
    words[last] &= kBitsUpTo[(range.end - 1 - low) % kWordSpan];
    std::fill(words + last + 1, words + size / 4 + 1, 0);
  }

 private:
  static u8 bit_of(u64 n) { return static_cast<u8>(1U << kBitOfResidue[n % kByteSpan]); }
};

/// The bytes, in whole steps, of a bitmap that covers this many numbers.
constexpr u64 bitmap_bytes(u64 numbers) {
  return round_up<u64>(divide_up<u64>(numbers, kByteSpan), kStepBytes);
}

/// The memory of a bitmap and its counts.
class BitmapBuffer {
 public:
  BitmapBuffer() = default;
  explicit BitmapBuffer(u64 bytes) : half_(bytes + kPaddingBytes), memory_(2 * half_) {}

  static u64 footprint(u64 bytes) { return Buffer::footprint(2 * (bytes + kPaddingBytes)); }

  [[nodiscard]] Bitmap at(u64 low) const { return {low, memory_.at<u32>(), memory_.at<u32>(half_)}; }

 private:
  u64 half_ = 0;
  Buffer memory_;
};

}  // namespace primeherd::combinatorial
