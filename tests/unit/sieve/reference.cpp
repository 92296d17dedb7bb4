#include "tests/unit/sieve/reference.hpp"

#include <algorithm>
#include <cmath>

#include "common/sieve/kernels.hpp"
#include "tests/unit/sieve/peer_primes.hpp"

namespace primeherd::test {
namespace {

std::size_t place_in(const std::vector<unsigned>& residues, std::uint64_t residue) {
  return std::lower_bound(residues.begin(), residues.end(), residue) - residues.begin();
}

}  // namespace

Reference::Reference(Interval interval)
    : primes_(peer_primes(static_cast<std::uint64_t>(interval.begin),
                          static_cast<std::uint64_t>(interval.end + 1))) {}

Counts Reference::counts(Interval part, const std::optional<Grid>& grid) const {
  const std::vector<unsigned> classes = coprime_residues(kClassModulus);
  const std::vector<unsigned> columns = coprime_residues(grid ? grid->modulus : 1);
  Counts counts;
  if (grid) counts.cells.resize(static_cast<std::size_t>(grid->rows_in(part)) * (columns.size() + 1));
  counts.tally.lambda = candidates_in(part);
  for (auto prime = std::lower_bound(primes_.begin(), primes_.end(), part.begin);
       prime != primes_.end() && *prime < part.end; ++prime) {
    const bool twin = prime + 1 != primes_.end() && prime[1] == *prime + 2;
    if (*prime > 3) --counts.tally.lambda;
    if (*prime > 5) ++counts.tally.classes[place_in(classes, *prime % kClassModulus)];
    if (twin) ++counts.tally.twins;
    if (!grid) continue;
    const auto row = static_cast<std::size_t>(grid->row_of(*prime) - grid->row_of(part.begin));
    std::uint64_t* cells = &counts.cells[row * (columns.size() + 1)];
    if (*prime > 5) ++cells[place_in(columns, *prime % grid->modulus)];
    if (twin) ++cells[columns.size()];
  }
  return counts;
}

std::vector<u128> Reference::primes(Interval part) const {
  return {std::lower_bound(primes_.begin(), primes_.end(), part.begin),
          std::lower_bound(primes_.begin(), primes_.end(), part.end)};
}

std::vector<std::uint8_t> multiples_in_plane(const std::vector<std::uint64_t>& primes, unsigned modulus,
                                             u128 first, unsigned rows) {
  std::vector<std::uint8_t> bits(rows / 8);
  for (const std::uint64_t prime : primes) {
    if (modulus % prime == 0) continue;
    auto distance = static_cast<std::uint64_t>((prime - first % prime) % prime);
    const std::uint64_t span = std::uint64_t{rows} * modulus;
    while (distance < span && distance % modulus != 0) distance += prime;
    for (std::uint64_t row = distance / modulus; row < rows; row += prime)
      bits[row / 8] |= static_cast<std::uint8_t>(1U << (row % 8));
  }
  return bits;
}

void for_each_vector_target(const std::function<void()>& check) {
  struct Restore {
    std::string target = vector_target();
    ~Restore() { limit_vector_target(target); }
  } const restore;
  for (const std::string& target : sieve::supported_vector_targets()) {
    limit_vector_target(target);
    CAPTURE(target);
    REQUIRE(vector_target() == target);
    check();
  }
}

Counts count(Interval interval, const std::optional<Grid>& grid, SieveOptions options) {
  Progress progress;
  return Sieve(options).count(interval, grid, progress).value();
}

PrimeSink append_to(std::vector<u128>& primes) {
  return [&primes](u128 base, std::span<const std::uint32_t> offsets) {
    for (const std::uint32_t offset : offsets) primes.push_back(base + offset);
  };
}

std::vector<u128> list(Interval interval, SieveOptions options) {
  std::vector<u128> primes;
  Progress progress;
  REQUIRE(Sieve(options).list(interval, append_to(primes), progress));
  return primes;
}

u128 Random::below(u128 bound) {
  const u128 high = engine_();
  return (high << 64 | engine_()) % bound;
}

u128 Random::any_size(u128 most) {
  const auto bits = static_cast<unsigned>(std::log2(static_cast<double>(most))) + 1;
  return 1 + below(std::min(most, u128{2} << below(bits)));
}

Grid Random::grid_for(Interval interval) {
  constexpr std::array<unsigned, 6> kModuli{6, 12, 24, 30, 60, 120};
  const u128 step = interval.width() / any_size(4000) + any_size(100);
  return {interval.begin - below(interval.begin + 1), step,
          kModuli[static_cast<std::size_t>(below(kModuli.size()))]};
}

std::string describe(const Counts& counts) {
  std::string text =
      "lambda " + to_string(counts.tally.lambda) + ", twins " + to_string(counts.tally.twins) + ", classes";
  for (const u128 primes : counts.tally.classes) text += " " + to_string(primes);
  std::uint64_t digest = 0;
  for (const std::uint64_t cell : counts.cells) digest = digest * 31 + cell;
  return text + ", " + to_string(counts.cells.size()) + " cells with digest " + to_string(digest);
}

}  // namespace primeherd::test
