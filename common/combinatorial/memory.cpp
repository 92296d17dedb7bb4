#include "common/combinatorial/memory.hpp"

#include "common/combinatorial/phi.hpp"
#include "common/combinatorial/workspace.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd::combinatorial {
namespace {

constexpr u64 kMiB = u64{1} << 20;
/// The sieve's and D's patterns, the cost model, the lists of chunks, and what the allocator wastes.
constexpr u64 kSundryBytes = 2 * kMiB;
/// A thread's stack, and its share of the allocator's waste.
constexpr u64 kThreadBytes = kMiB / 2;

u64 block_bytes(const Parameters& parameters, TableSet tables, u64 width) {
  return (tables.primes ? PrimeTable::footprint(width) : 0) +
         (tables.rough ? RoughTable::footprint(width, parameters.k) : 0);
}

}  // namespace

u64 pi_bytes(u64 n) {
  if (n < kLeastCountedPi) return PrimeSegments::footprint(n + 1);
  constexpr std::array<std::pair<double, u64>, 6> kSteps{
      {{1e10, 10}, {1e13, 18}, {1e15, 26}, {1e16, 28}, {1e17, 34}, {1e19, 52}}};
  return std::find_if(kSteps.begin(), kSteps.end(), [&](auto step) { return real(n) <= step.first; })
             ->second *
         kMiB;
}

TableSet tables_of(Term term) {
  return {term == Term::kLowAC || term == Term::kHighAC || term == Term::kD,
          term == Term::kPhi0 || term == Term::kD};
}

u64 table_bytes(const Parameters& parameters, TableSet tables) {
  u64 bytes = 0;
  if (tables.rough) {
    bytes += parameters.z / kMaxTableSpan * RoughTable::footprint(kMaxTableSpan, parameters.k) +
             RoughTable::footprint(parameters.z % kMaxTableSpan + 1, parameters.k);
  }
  // Later blocks hold fewer primes, so the first of each group stands for all of it.
  for (u64 block = 0, full = parameters.y / kMaxTableSpan; tables.primes && block <= full;) {
    const u64 group = block == full ? 1 : std::min(block / 4 + 1, full - block);
    const u64 begin = block * kMaxTableSpan;
    const Range range{begin, std::min(begin + kMaxTableSpan, parameters.y + 1)};
    bytes += group * PrimeTable::footprint(group == 1 ? range : Range{0, kMaxTableSpan});
    block += group;
  }
  return bytes;
}

u64 block_width(const Parameters& parameters, TableSet tables, u64 bytes) {
  u64 width = kMaxTableSpan;
  while (width > kFactoredSpan && block_bytes(parameters, tables, width) > bytes) width -= width / 16;
  return width;
}

WorkingMemory working_memory(const Parameters& parameters, Term term) {
  const auto& [x, y, z, x_star, k] = parameters;
  if (x < kLeastFormulaX) return {kSundryBytes, kThreadBytes};
  const u64 root = isqrt(x);
  const u64 last_point = static_cast<u64>(extent(parameters, term).end);
  // The lists of `pi_at` and of its callers.
  const u64 points = std::min<u64>(kMaxPoints, 4 * icbrt(x)) * 40;
  WorkingMemory memory{kSundryBytes + SmallPrimes::footprint(parameters), kThreadBytes};
  switch (term) {
    case Term::kPhi0: memory.per_thread += RoughTable::builder_footprint(); break;
    case Term::kSigma:
      memory.fixed += points;
      memory.start =
          std::max(pi_bytes(root), PrimeSegments::footprint(y + 1) + PrimeTable::footprint(kMaxPoints * 4));
      break;
    case Term::kLowAC:
    case Term::kHighAC: {
      const u64 highest = term == Term::kLowAC ? y : root;
      memory.fixed += std::max(points, PrimeTable::footprint(std::min(kLeaderSpan, icbrt(x))));
      memory.per_thread += PrimeSegments::footprint(highest + 1);
      memory.start = pi_bytes(highest);
      break;
    }
    case Term::kB:
      memory.per_thread += PrimeSegments::footprint(last_point) + PrimeSegments::footprint(root + 1) +
                           PrimeTable::footprint(std::min(kListedSpan, root));
      memory.start = pi_bytes(last_point);
      break;
    case Term::kD: {
      const u64 primes = sieve::most_primes_up_to(x_star) + 1;
      // For each prime a thread holds 56 bytes, and each chunk's result 16.
      const u64 sieving = BitmapBuffer::footprint(kSegmentBytes) + primes * (56 + 16 * kResultsPerThread);
      memory.fixed += primes * 2 * sizeof(u64);
      memory.per_thread +=
          std::max({sieving, RoughTable::builder_footprint(), PrimeSegments::footprint(y + 1)});
      memory.start = phi_footprint(last_point);
      break;
    }
  }
  return memory;
}

std::uint64_t memory_bytes(const Parameters& parameters, Term term, unsigned threads) {
  const u64 tables = parameters.x < kLeastFormulaX ? 0 : table_bytes(parameters, tables_of(term));
  return working_memory(parameters, term).with(std::max(threads, 1U)) + tables;
}

std::uint64_t least_memory_bytes(const Parameters& parameters, Term term) {
  const WorkingMemory working = working_memory(parameters, term);
  const u64 tables = parameters.x < kLeastFormulaX ? 0 : table_bytes(parameters, tables_of(term));
  // The start is over before the first block is built.
  return std::min(working.with(1) + tables,
                  working.fixed + std::max(working.start, working.per_thread + kLeastBlockBytes));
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
