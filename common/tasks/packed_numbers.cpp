#include "common/tasks/packed_numbers.hpp"

#include <cmath>

#include "common/tasks/encoding.hpp"

namespace primeherd {
namespace {

constexpr unsigned kBitsPerByte = 7;
constexpr unsigned kMoreFollows = 1U << kBitsPerByte;

}  // namespace

void pack(u128 number, std::string& bytes) {
  for (; number >= kMoreFollows; number >>= kBitsPerByte)
    bytes += static_cast<char>(number % kMoreFollows + kMoreFollows);
  bytes += static_cast<char>(number);
}

double mean_packed_bytes(double mean) {
  // A number needs a byte more for each power of 128 that it reaches, and reaches n with a chance of
  // e^(-n/mean).
  constexpr int kLongest = 19;
  double bytes = 1;
  for (int exponent = 1; exponent < kLongest; ++exponent)
    bytes += std::exp(-std::pow(128.0, exponent) / mean);
  return bytes;
}

u128 Unpacker::next(u128 most) {
  u128 number = 0;
  for (unsigned shift = 0;; shift += kBitsPerByte) {
    require_form(!rest_.empty() && shift + kBitsPerByte <= 128, "a packed number does not end");
    const auto byte = static_cast<unsigned char>(rest_.front());
    rest_.remove_prefix(1);
    number |= u128{byte % kMoreFollows} << shift;
    if (byte >= kMoreFollows) continue;
    require_form(byte != 0 || shift == 0, "a packed number has a needless byte");
    require_form(number <= most, "a packed number is out of range");
    return number;
  }
}

}  // namespace primeherd
