#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "common/numbers/tally.hpp"

namespace primeherd {

/// Shared between a computation and the thread that watches it.
struct Progress {
  /// From 0 to 1, roughly in step with time. It never falls within one call, and rises several times a
  /// second, during set-up too.
  std::atomic<double> fraction = 0;
  /// Set by the watcher. The computation then returns within a fifth of a second.
  std::atomic<bool> stop = false;
};

/// The least `SieveOptions::memory_bytes` that works at every height.
inline constexpr std::uint64_t kMinSieveMemory = std::uint64_t{32} << 20;

struct SieveOptions {
  unsigned threads = 1;
  /// All that the kernel allocates, over all threads, stays below this. Less is slower, never wrong.
  std::uint64_t memory_bytes = std::uint64_t{1} << 30;
};

/// Receives the primes `base + offset`, ascending within and across calls.
using PrimeSink = std::function<void(u128 base, std::span<const std::uint32_t> offsets)>;

/// Whether a list is sure to be read to its end. An open-ended one is sieved in parts that begin narrow and
/// widen, so that its first primes come at once.
enum class Reading { kWhole, kOpenEnded };

/// The Λ kernel, exact for any interval within [0, 10^24]. It keeps its sieving primes between calls.
/// One call at a time; results do not depend on the options or the CPU.
class Sieve {
 public:
  explicit Sieve(SieveOptions options);
  ~Sieve();

  /// Nothing if stopped. The interval is narrower than 2^62.
  std::optional<Counts> count(Interval interval, const std::optional<Grid>& grid, Progress& progress);

  /// Lists every prime, 2, 3 and 5 included, on the calling thread, in flat memory and for any width.
  /// False if stopped.
  bool list(Interval interval, const PrimeSink& sink, Progress& progress,
            Reading reading = Reading::kOpenEnded);

  /// All primes of an interval that is narrow enough to hold them, and to need no watching.
  std::vector<u128> primes(Interval interval);

  /// The seconds that `list` takes on reference cores, without the sink's own. It is several times that of
  /// counting, since a list is sieved in narrow parts, which wait for the sink in turn.
  [[nodiscard]] double list_seconds(Interval interval) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The vector instructions in use, such as "AVX2".
std::string vector_target();

/// Holds every later computation to the named target or a lesser one. Throws InputError, which lists the
/// names, if there is no such target.
void limit_vector_target(const std::string& name);

}  // namespace primeherd
