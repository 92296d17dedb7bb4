// Counts are exact because the error of each floating-point step is bounded, and those bounds assume IEEE
// arithmetic. The top CMakeLists.txt overrides the flags that give it up. This stops a build in which one
// has come in by another way, such as a wrapper around the compiler.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "primeherd would count wrongly with -ffast-math, -Ofast or a part of them; build without"
#endif
