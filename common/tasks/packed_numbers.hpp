#pragma once
// Long lists of small numbers in few bytes: seven bits to a byte, the least first, with the top bit set in
// all bytes but a number's last. Each list has one spelling, so digests may be taken of the bytes.

#include <string>

#include "common/numbers/integer.hpp"

namespace primeherd {

void pack(u128 number, std::string& bytes);

/// What a number takes on average, if they are spread like the distances between random points.
double mean_packed_bytes(double mean);

class Unpacker {
 public:
  /// The bytes must outlive it.
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  /// Throws Malformed if the number is cut short, has a needless byte, or exceeds `most`.
  u128 next(u128 most);

 private:
  std::string_view rest_;
};

}  // namespace primeherd
