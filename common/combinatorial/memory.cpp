#include "common/combinatorial/memory.hpp"

#include "common/combinatorial/d_chunk.hpp"
#include "common/combinatorial/easy_leaves.hpp"
#include "common/combinatorial/phi.hpp"
#include "common/combinatorial/tiles.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr u64 kMiB = u64{1} << 20;
/// The sieve's and D's patterns, the cost model, the lists of chunks, and what the allocator wastes.
constexpr u64 kSundryBytes = 2 * kMiB;
/// A thread's stack, and its share of the allocator's waste.
constexpr u64 kThreadBytes = kMiB / 2;

/// The memory beyond which a larger block of the term's table saves no time.
u64 table_bytes(const Parameters& parameters, Term term) {
  if (parameters.x < kLeastFormulaX) return 0;
  if (term == Term::kD) return RoughBlock::most_bytes(parameters);
  if (term != Term::kLowAC && term != Term::kHighAC) return 0;
  const Range whole = Range::of(extent(parameters, term));
  const EasyLeaves leaves =
      term == Term::kLowAC ? EasyLeaves::low(parameters, whole) : EasyLeaves::high(parameters, whole);
  return PrimeTable::footprint(std::min(leaves.factors.end, Sizes{}.prime_block_span));
}

}  // namespace

u64 pi_bytes(u64 n) {
  if (n < Sizes{}.least_counted_pi) return PrimeSegments::footprint(n + 1);
  constexpr std::array<std::pair<double, u64>, 6> kSteps{
      {{1e10, 10}, {1e13, 18}, {1e15, 26}, {1e16, 28}, {1e17, 34}, {1e19, 52}}};
  return std::find_if(kSteps.begin(), kSteps.end(), [&](auto step) { return real(n) <= step.first; })
             ->second *
         kMiB;
}

u64 prime_block_span(u64 bytes) {
  u64 span = Sizes{}.prime_block_span;
  while (span > kSegmentSpan && PrimeTable::footprint(span) > bytes) span -= span / 16;
  return span;
}

WorkingMemory working_memory(const Parameters& parameters, Term term) {
  const auto& [x, y, z, x_star, k] = parameters;
  if (x < kLeastFormulaX) return {kSundryBytes, kThreadBytes};
  const u64 root = isqrt(x);
  const u64 last_point = static_cast<u64>(extent(parameters, term).end);
  // The lists of `pi_at` and of its callers.
  constexpr Sizes kSizes;
  const u64 points = std::min<u64>(kSizes.points_at_once, 4 * icbrt(x)) * 40;
  WorkingMemory memory{kSundryBytes + SmallPrimes::footprint(parameters), kThreadBytes};
  switch (term) {
    case Term::kPhi0: memory.per_thread += RoughSieve::footprint(parameters, RoughSieve::kLeastSpan); break;
    case Term::kSigma:
      memory.fixed += points;
      memory.start = std::max(pi_bytes(root), PrimeSegments::footprint(y + 1) +
                                                  PrimeTable::footprint(u64{kSizes.points_at_once} * 4));
      break;
    case Term::kLowAC:
    case Term::kHighAC: {
      const u64 highest = term == Term::kLowAC ? y : root;
      memory.fixed += std::max(points, PrimeTable::footprint(std::min(kSizes.leader_span, icbrt(x))));
      memory.per_thread += PrimeSegments::footprint(highest + 1) + Tiles::footprint() +
                           (highest < kSizes.least_spanned_point
                                ? 0
                                : BitmapBuffer::footprint(u64{kSpanSegments} * kSegmentBytes));
      memory.start = pi_bytes(highest);
      break;
    }
    case Term::kB:
      memory.per_thread += PrimeSegments::footprint(last_point) + PrimeSegments::footprint(root + 1) +
                           PrimeTable::footprint(std::min(kListedSpan, root));
      memory.start = pi_bytes(last_point);
      break;
    case Term::kD: {
      // A pass holds three lists of φ, for the last of which the first thread's fewer results leave room.
      // Workers of version 0.1 need no less than this either, so the same bound decides what they are sent.
      memory.fixed += (sieve::most_primes_up_to(x_star) + 1) * 20;
      memory.per_thread += std::max(HardSummer::footprint(parameters),
                                    RoughSieve::footprint(parameters, RoughSieve::kLeastSpan));
      memory.start = phi_footprint(last_point);
      break;
    }
  }
  return memory;
}

std::uint64_t memory_bytes(const Parameters& parameters, Term term, unsigned threads) {
  const u64 beside = working_memory(parameters, term).with(std::max(threads, 1U));
  return beside + (term == Term::kB ? kUsualBytes : table_bytes(parameters, term) / 3 * 4 + 4);
}

std::uint64_t least_memory_bytes(const Parameters& parameters, Term term) {
  return least_memory_bytes(parameters, term, {});
}

u64 least_memory_bytes(const Parameters& parameters, Term term, const WorkingMemory& more) {
  const WorkingMemory working = working_memory(parameters, term) + more;
  // The start is over before the first block is built.
  return working.fixed + std::max(working.start, working.per_thread + std::min(table_bytes(parameters, term),
                                                                               kLeastBlockBytes));
}

MemoryShare share_memory(const Parameters& parameters, Term term, u64 memory_bytes, unsigned threads,
                         const WorkingMemory& more) {
  const WorkingMemory working = working_memory(parameters, term) + more;
  const u64 table = table_bytes(parameters, term);
  const u64 least_block = std::min(table, kLeastBlockBytes);
  const u64 spare = std::max({memory_bytes - std::min(memory_bytes, working.fixed), working.start,
                              working.per_thread + least_block});
  // Threads may have what a whole table leaves. If that is little, they may have half of all, since passes
  // over blocks cost less than idle threads.
  const u64 for_threads = std::max(spare - std::min(spare, table), (spare - least_block) / 2);
  threads =
      static_cast<unsigned>(std::clamp<u64>(for_threads / working.per_thread, 1, std::max(threads, 1U)));
  return {threads, spare - working.per_thread * threads, spare};
}

u64 least_memory_bytes(const Parameters& parameters) {
  u64 bytes = 0;
  for (const Term term : kTerms) bytes = std::max(bytes, least_memory_bytes(parameters, term));
  return bytes;
}

void require_memory(u64 needed_bytes, u64 budget_bytes, u128 x) {
  if (budget_bytes >= needed_bytes) return;
  throw InputError("counting the primes up to " + to_short_string(x) + " needs at least " +
                   to_string(divide_up(needed_bytes, kMiB)) + " MiB of memory, and has " +
                   to_string(budget_bytes / kMiB) + " MiB");
}

}  // namespace primeherd::combinatorial
