#pragma once

namespace primeherd::testing {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr bool kIsSanitized = true;
#else
inline constexpr bool kIsSanitized = false;
#endif

/// Roughly how many times slower this build is.
inline constexpr int kSlowdown = kIsSanitized ? 10 : 1;

}  // namespace primeherd::testing
