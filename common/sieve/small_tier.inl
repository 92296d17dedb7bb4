// Eight hits of a prime p fall on the eight bits of a byte in an order that depends only on p mod 8, and
// then repeat p bytes further. So a round of eight needs no arithmetic but its addresses. Rounds are never
// cut short: they run over the end of the block into the next.

template <u32 kRemainder>
HWY_INLINE void strike_rounds(u8* block, u32 bytes, std::span<SmallPrime> primes) {
  const u8* const end = block + bytes;
  for (SmallPrime& entry : primes) {
    const std::size_t prime = entry.prime;
    const std::size_t eighth = prime / 8;
    u8* round = block + entry.next_round;
    for (; round < end; round += prime) {
#pragma GCC unroll 8
      for (u32 hit = 0; hit < 8; ++hit) {
        round[hit * eighth + hit * kRemainder / 8] |= static_cast<u8>(1U << (hit * kRemainder % 8));
      }
    }
    entry.next_round = static_cast<i32>(round - end);
  }
}

void strike_small(u8* block, u32 bytes, SmallPrimes& primes) {
  strike_rounds<1>(block, bytes, primes[0]);
  strike_rounds<3>(block, bytes, primes[1]);
  strike_rounds<5>(block, bytes, primes[2]);
  strike_rounds<7>(block, bytes, primes[3]);
}
