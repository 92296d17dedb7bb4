#pragma once
// Each measures on a state of its own, and prints its lines of the table.

#include <cstdint>

#include "common/system/descriptor.hpp"

namespace primeherd::load {

// traffic.cpp
void measure_throughput(Seconds duration);
void measure_latency(std::size_t workers, Seconds duration);

// commands.cpp
void measure_submit();
/// At a million finished tasks, and at each tenfold of that up to `most_tasks`.
void measure_history(std::uint64_t most_tasks);
void measure_redo(std::uint64_t tasks);
void measure_reuse();

// efficiency.cpp
void measure_efficiency(Seconds duration);

}  // namespace primeherd::load
