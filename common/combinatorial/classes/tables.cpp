#include "common/combinatorial/classes/tables.hpp"

#include <numeric>

#include "common/combinatorial/prime_segments.hpp"

namespace primeherd::combinatorial::classes {

ClassRanks::ClassRanks(const Bitmap& bitmap, u64 end)
    : bitmap_(bitmap), before_line_((end - 1 - bitmap.low) / kWordSpan / kLineWords + 1) {
  for (std::size_t line = 1; line < before_line_.size(); ++line) {
    before_line_[line] = before_line_[line - 1];
    before_line_[line] += kernels_->count(bitmap.words + (line - 1) * kLineWords, kLineWords, 0);
  }
}

ByClass<u32> ClassRanks::up_to(u64 n) const {
  const u64 word = (n - bitmap_.low) / kWordSpan;
  ByClass<u32> members = before_line_[word / kLineWords];
  return members += kernels_->count(bitmap_.words + word / kLineWords * kLineWords, word % kLineWords,
                                    kBitsUpTo[(n - bitmap_.low) % kWordSpan]);
}

SmallClasses::SmallClasses(const SmallPrimes& primes, u32 last)
    : primes_(primes), before_step_(last / kStep + 1) {
  ByClass<u32> counts;
  for (u32 b = kWheelPrimes + 1; b <= last; ++b) {
    ++counts[class_of(primes[b])];
    if (b % kStep == 0) before_step_[b / kStep] = counts;
  }
}

Counts SmallClasses::first(u32 b) const {
  Counts counts;
  counts += before_step_[b / kStep];
  for (u32 i = std::max(b / kStep * kStep, kWheelPrimes) + 1; i <= b; ++i) ++counts[class_of(primes_[i])];
  return counts;
}

FirstPhi::FirstPhi(const SmallPrimes& primes, u32 k) {
  for (u32 b = kWheelPrimes + 1; b <= k; ++b) period_ *= static_cast<u32>(primes[b]);
  before_.assign(2 * std::size_t{period_} + 1, 1);
  for (u32 b = kWheelPrimes + 1; b <= k; ++b) {
    for (u64 multiple = 0; multiple < before_.size(); multiple += primes[b]) before_[multiple] = 0;
  }
  std::exclusive_scan(before_.begin(), before_.end(), before_.begin(), 0U);
  for (Class of = 0; of < kClassCount; ++of) {
    // The multiple of 120 that is r modulo Q.
    u64 multiple = residue_of(of);
    while (multiple % kWordSpan != 0) multiple += period_;
    starts_[of] = static_cast<u32>(multiple / kWordSpan % period_);
  }
}

u64 FirstPhi::footprint() { return sizeof(u32) * (2 * 7 * 11 * 13 * 17 * 19 + 1); }

FirstPhi::Value FirstPhi::operator()(u128 n) const {
  const u64 period = u64{period_} * kWordSpan;
  Value value{divide(n, period)};
  const auto rest = static_cast<u32>(n - value.periods * period);
  const u32 words = rest / kWordSpan;
  const u32 last_word = kBitsUpTo[rest % kWordSpan];
  for (Class of = 0; of < kClassCount; ++of)
    value.rest[of] = before_[starts_[of] + words + (last_word >> of & 1)] - before_[starts_[of]];
  return value;
}

}  // namespace primeherd::combinatorial::classes
