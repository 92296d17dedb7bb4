// Miller–Rabin tests many numbers at once. Each product of a modular power waits on the last, so one number
// leaves the multiplier mostly idle, and a group of them does not.
//
// A group holds, for each of its kSize odd numbers n, a power of the base in Montgomery's form: times a
// radix R, modulo n. `start` sets every power to 1. `step(bit)` squares it, and multiplies it by the base
// if n has that bit. `signs` tells which powers are 1 and which are -1.

/// A bit for each number of a group.
struct Signs {
  u64 one = 0;
  u64 minus_one = 0;
};

HWY_INLINE u64 low(u128 value) { return static_cast<u64>(value); }
HWY_INLINE u64 high(u128 value) { return static_cast<u64>(value >> 64); }
