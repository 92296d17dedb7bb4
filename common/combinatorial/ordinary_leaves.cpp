#include "common/combinatorial/ordinary_leaves.hpp"

namespace primeherd::combinatorial {

void for_each_sigma_prime(const Workspace& workspace, const std::vector<Range>& slices, u64 most_primes,
                          const std::function<void(const std::vector<SigmaPrime>&)>& visit) {
  const auto& [x, y, z, x_star, k] = workspace.parameters();
  const u64 middle = isqrt(x / y);
  std::size_t slice = 0;
  workspace.enter(Phase::kLeaves);
  for (Range rest = whole_of(slices) & Range{x_star + 1, kBeyond}; !rest.empty();) {
    std::vector<SigmaPrime> primes;
    {
      const Range piece = rest & Range{0, rest.begin + 8 * most_primes};
      const PrimeTable table(piece, {1, workspace.team().meter});
      primes.resize(std::min<std::size_t>(table.count_below(piece.end), most_primes));
      for (std::size_t i = 0; i < primes.size(); ++i) primes[i].p = table[i];
      rest.begin = primes.size() == most_primes ? primes.back().p + 1 : piece.end;
    }
    for (SigmaPrime& prime : primes) {
      const u64 p = prime.p;
      const u128 n = divide(x, p);
      while (p >= slices[slice].end) ++slice;
      prime = {p, slice, p <= middle, bound(n, p <= middle ? y : p), isqrt(n)};
    }
    visit(primes);
  }
}

}  // namespace primeherd::combinatorial
