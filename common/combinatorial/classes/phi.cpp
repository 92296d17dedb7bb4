// Legendre's recursion by class: φ(n, b) = φ(n, b − 1) − f(p)·φ(n/p, b − 1), where p is the b-th prime.
#include "common/combinatorial/classes/phi.hpp"

#include "common/combinatorial/classes/tables.hpp"

namespace primeherd::combinatorial::classes {
namespace {

class Recursion {
 public:
  Recursion(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team)
      : primes_(primes),
        k_(k),
        tables_(n, last, primes, k, team),
        first_(primes, k),
        small_(primes, last),
        prime_ranks_(tables_.primes(), tables_.prime_limit() + 1) {
    for (u32 b = k + 1; b <= tables_.last_level(); ++b)
      levels_.emplace_back(tables_.level(b), tables_.level_limit() + 1);
  }

  /// Adds sign·f(m)·φ(n, b) for an m of this class, and a b from k on.
  void add(Counts& sum, i64 sign, Class of, u64 n, u32 b, Ticker& ticker) const {
    if (b == k_) return add_first(sum, sign, of, n);
    const u64 prime = primes_[b];
    if (n <= prime) {
      sum[of] += n == 0 ? 0 : sign;
    } else if (n < prime * prime && n <= tables_.prime_limit()) {
      Counts survivors = Counts::unit(0) - small_.first(b);
      sum.add_times(sign, of, survivors += prime_ranks_.up_to(n));
    } else if (n <= tables_.level_limit()) {
      sum.add_times(sign, of, levels_[b - k_ - 1].up_to(n));
    } else {
      // From φ(n, k) go the numbers whose least prime factor is the i-th, for each i up to b.
      add_first(sum, sign, of, n);
      u32 i = k_ + 1;
      for (; i <= b && primes_[i] * primes_[i] <= n; ++i)
        add(sum, -sign, kTimesResidue[of][primes_[i] % kWordSpan], n / primes_[i], i - 1, ticker);
      ticker.add(seconds::kRecursion * (i - k_));
      // Each further prime is the only such number.
      if (i <= b) sum.add_times(-sign, of, small_.first(b) - small_.first(i - 1));
    }
  }

 private:
  void add_first(Counts& sum, i64 sign, Class of, u64 n) const {
    const FirstPhi::Value value = first_(n);
    sum.add_times(sign, of, value.rest);
    for (i64& count : sum) count += sign * static_cast<i64>(value.periods) * first_.per_period();
  }

  const SmallPrimes& primes_;
  u32 k_;
  PhiTables tables_;
  FirstPhi first_;
  SmallClasses small_;
  ClassRanks prime_ranks_;
  std::vector<ClassRanks> levels_;
};

}  // namespace

std::vector<Counts> phi_by_class(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team) {
  std::vector<Counts> phi(last + 1);
  if (n == 0 || last <= k) return phi;
  const Recursion recursion(n, last, primes, k, team);
  // First what each prime takes away, at the index of the next.
  sieve::run_team(team.threads, last - k, team.meter, [&](sieve::WorkQueue& queue, Ticker& ticker) {
    while (const std::optional<u64> item = queue.take()) {
      const u32 b = k + static_cast<u32>(*item);
      if (b == k) recursion.add(phi[b + 1], 1, 0, n, k, ticker);
      if (b > k) recursion.add(phi[b + 1], -1, class_of(primes[b]), n / primes[b], b - 1, ticker);
    }
  });
  for (u32 b = k + 2; b <= last; ++b) phi[b] += phi[b - 1];
  return phi;
}

}  // namespace primeherd::combinatorial::classes
