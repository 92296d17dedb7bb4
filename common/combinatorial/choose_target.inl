// Picks `kKernels` from those that the including file has compiled. The sieve decides which target runs.

const auto& kernels_for_target() {
  const std::string target = vector_target();
#if HWY_TARGETS & HWY_AVX2
  if (target == "AVX512-VBMI2") return N_AVX3_DL::kKernels;
  // What AVX-512 adds to a count rests on its vector popcount, which came later.
  if (target == "AVX512" || target == "AVX2") return N_AVX2::kKernels;
#endif
#if HWY_TARGETS & HWY_NEON
  if (target == "NEON") return N_NEON::kKernels;
#endif
  return N_SCALAR::kKernels;
}
