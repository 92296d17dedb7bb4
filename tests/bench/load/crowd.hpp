#pragma once

#include <functional>

#include "common/protocol/token.hpp"
#include "common/system/descriptor.hpp"

namespace primeherd::load {

/// Workers that speak the real protocol, each with its own connection and key, but invent their counts.
/// Moments are those of `steady_now`, which all processes share.
struct Crowd {
  Token token;
  std::size_t workers = 0;
  /// The first task of each takes a random part of this, so that they fall out of step.
  Seconds task_time{};
  /// They connect evenly between `start` and `settled`, and are measured from then to `end`.
  Seconds start{};
  Seconds settled{};
  Seconds end{};
};

struct CrowdReport {
  std::uint64_t accepted = 0;
  /// From each request to its reply, or to the end if there was none.
  std::vector<Seconds> waits;
  /// The same for each worker's first request, with its handshake.
  std::vector<Seconds> first_waits;
};

/// In several processes, since a client's socket takes two descriptors. `meanwhile` runs in this one.
/// Throws if any request is refused or any result is not accepted.
CrowdReport run_crowd(const Crowd& crowd, const std::function<void()>& meanwhile);

/// Call first in `main`. In a process that `run_crowd` started, it plays its part and exits.
void play_if_child(int argc, const char* const* argv);

}  // namespace primeherd::load
