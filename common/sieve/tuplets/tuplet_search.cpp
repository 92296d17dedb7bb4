#include "common/sieve/tuplets/tuplet_search.hpp"

#include <algorithm>
#include <cmath>

#include "common/sieve/parts.hpp"
#include "common/sieve/primality.hpp"

namespace primeherd::sieve {
namespace {

Interval overlap(Interval a, Interval b) { return {std::max(a.begin, b.begin), std::min(a.end, b.end)}; }

/// The tuplets that begin in one part of a listing, as `(smallest - begin) * patterns + pattern`, which
/// sorts as they do.
struct Keys {
  /// Thrown when more are found than fit.
  struct Full {};

  u128 begin;
  std::size_t patterns;
  std::span<u64> room;
  std::atomic<std::size_t> count = 0;

  void hand_over(const TupletSink& sink, const Progress& progress) const {
    constexpr std::size_t kTupletsPerCall = 1024;
    const std::span<u64> keys = room.first(count);
    std::sort(keys.begin(), keys.end());
    std::vector<Tuplet> tuplets;
    for (std::size_t first = 0; first < keys.size(); first += kTupletsPerCall) {
      if (progress.stop) throw Stopped{};
      tuplets.clear();
      for (const u64 key : keys.subspan(first, std::min(kTupletsPerCall, keys.size() - first))) {
        tuplets.push_back({begin + key / patterns, key % patterns});
      }
      sink(tuplets);
    }
  }
};

class KeyCollector : public TupletReceiver {
 public:
  KeyCollector(Keys& keys, std::size_t pattern) : keys_(keys), pattern_(pattern) {}

  void take(std::span<const u128> tuplets) override {
    std::size_t place = keys_.count.fetch_add(tuplets.size());
    if (place + tuplets.size() > keys_.room.size()) throw Keys::Full{};
    for (const u128 smallest : tuplets) {
      keys_.room[place++] = static_cast<u64>(smallest - keys_.begin) * keys_.patterns + pattern_;
    }
  }

 private:
  Keys& keys_;
  std::size_t pattern_;
};

/// A width from `begin` on that is likely to hold no more than this many tuplets, and whose keys fit a word.
u128 width_holding(std::span<const TupletPattern> patterns, u128 begin, double tuplets) {
  const double log = std::log(static_cast<double>(begin) + kFirstSievedTuplet);
  double density = 0x1p-62 * tuplets * static_cast<double>(patterns.size());
  for (const TupletPattern& pattern : patterns) {
    density += pattern.constant() / std::pow(log, static_cast<double>(pattern.size()));
  }
  return 1 + static_cast<u128>(tuplets / density);
}

}  // namespace

void TupletSearch::find(const TupletPattern& pattern, Interval interval, ProgressShare share,
                        const ReceiverFactory& make_receiver) const {
  // The primes of the wheels and masks would strike the tuplets that they are members of.
  std::vector<u128> least;
  for (u128 n = interval.begin; n < std::min<u128>(interval.end, kFirstSievedTuplet); ++n) {
    if (std::ranges::all_of(pattern.offsets(), [&](u32 offset) { return is_prime(n + offset); }))
      least.push_back(n);
  }
  if (!least.empty()) {
    const std::unique_ptr<TupletReceiver> receiver = make_receiver();
    receiver->take(least);
    receiver->finish();
  }
  if (!pattern.admissible()) return;

  for (Interval rest{std::max<u128>(interval.begin, kFirstSievedTuplet), interval.end}; !rest.empty();) {
    const Interval part{rest.begin, end_of_first_part(rest, pattern.span())};
    const TupletPlan plan = engine_.prepare(pattern, {.end = part.end,
                                                      .width = part.width(),
                                                      .threads = options_.threads,
                                                      .memory_bytes = options_.memory_bytes,
                                                      .sink_bytes = receiver_bytes_});
    const ProgressShare own =
        share.part(part.begin - interval.begin, part.end - interval.begin, interval.width());
    Meter meter(own.progress, plan.seconds, own.from, own.to);
    engine_.run(pattern, plan, part, meter, make_receiver);
    rest.begin = part.end;
  }
}

void TupletSearch::list(std::span<const TupletPattern> patterns, Interval interval, CountBy by, u64 capacity,
                        const TupletSink& sink, Progress& progress) const {
  // Patterns of different spans have their smallest members in different intervals.
  Interval whole{interval.end, 0};
  for (const TupletPattern& pattern : patterns) {
    const Interval own = pattern.smallest_members(interval, by);
    const u128 end = pattern.admissible() ? own.end : std::min<u128>(own.end, kFirstSievedTuplet);
    whole = {std::min(whole.begin, own.begin), std::max(whole.end, end)};
  }

  const Buffer memory(capacity * sizeof(u64));
  const auto list_part = [&](Interval part) {
    const ProgressShare share =
        ProgressShare{progress}.part(part.begin - whole.begin, part.end - whole.begin, whole.width());
    Keys keys{part.begin, patterns.size(), {memory.at<u64>(), capacity}};
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      find(patterns[i], overlap(part, patterns[i].smallest_members(interval, by)),
           share.part(i, i + 1, patterns.size()), [&] { return std::make_unique<KeyCollector>(keys, i); });
    }
    keys.hand_over(sink, progress);
  };

  for (Interval rest = whole; !rest.empty();) {
    u128 width =
        std::min(rest.width(), width_holding(patterns, rest.begin, 0.8 * static_cast<double>(capacity)));
    for (;; width = divide_up<u128>(width, 2)) {
      try {
        list_part({rest.begin, rest.begin + width});
        break;
      } catch (const Keys::Full&) {
        // The density is only a conjecture. Nothing has been handed over, so try again with less.
      }
    }
    rest.begin += width;
  }
}

}  // namespace primeherd::sieve
