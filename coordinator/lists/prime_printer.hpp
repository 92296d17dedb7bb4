#pragma once

#include <span>

#include "coordinator/jobs/lines.hpp"

namespace primeherd {

/// Writes ascending primes in decimal, each between `before` and `after`. Neighbours share all but their last
/// four digits, so the rest is converted once for hundreds of them.
class PrimePrinter {
 public:
  /// The two texts are at most 4 bytes each.
  PrimePrinter(std::string_view before, std::string_view after, TextSink sink);

  void add(u128 base, std::span<const std::uint32_t> offsets);
  void flush();

 private:
  static constexpr std::size_t kMostLineBytes = 48;

  void start_block(u128 prime);

  std::string before_;
  std::string after_;
  TextSink sink_;
  /// A whole line for the block of 10,000 integers from `block_`, whose last four digits are at `digits_at_`.
  std::array<char, kMostLineBytes> line_{};
  std::size_t line_size_ = 0;
  std::size_t digits_at_ = 0;
  u128 block_ = 0;
  std::vector<char> buffer_;
  std::size_t used_ = 0;
};

}  // namespace primeherd
