// The two instructions of AVX-512 IFMA. Each multiplies the low 52 bits of two lanes, and adds half of the
// product to a third. Highway lacks them and does not enable their intrinsics, so they are written out.
// tests/unit/sieve/ifma_test.cpp puts plain arithmetic in their place, to test their users on any CPU.

/// sum + a·b mod 2^52.
HWY_INLINE Words add_low_product(Words sum, Words a, Words b) {
  asm("vpmadd52luq %2, %1, %0" : "+v"(sum.raw) : "v"(a.raw), "v"(b.raw));
  return sum;
}

/// sum + a·b / 2^52.
HWY_INLINE Words add_high_product(Words sum, Words a, Words b) {
  asm("vpmadd52huq %2, %1, %0" : "+v"(sum.raw) : "v"(a.raw), "v"(b.raw));
  return sum;
}
