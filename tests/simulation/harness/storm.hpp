#pragma once

#include <cstdint>

namespace primeherd::simulation {

/// One run of the fault simulation: jobs, commands, liars and faults drawn from the seed, and then a calm in
/// which every job must end right. Throws if a promise is broken. Returns a fingerprint of the run.
/// One seed in 32 also runs `weather_slip`. If it is `narrated`, it prints the coordinator's events to
/// stderr before it throws.
std::uint64_t weather_storm(std::uint64_t seed, bool narrated = false);

}  // namespace primeherd::simulation
