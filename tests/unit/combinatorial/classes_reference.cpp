#include "tests/unit/combinatorial/classes_reference.hpp"

#include <memory>
#include <numeric>

namespace primeherd::test {
namespace {

constexpr unsigned kModulus = 120;

class PlainClassSums {
 public:
  PlainClassSums(const Task& task, const ClassOracle& oracle)
      : task_(task), x_(task.parameters.x), y_(task.parameters.y), oracle_(oracle) {}

  /// Σ's closed forms belong to the task that holds 0.
  [[nodiscard]] Residues sum() const {
    Residues sum = task_.term == Term::kSigma && task_.interval.begin == 0 ? closed_forms() : Residues{};
    const std::vector<u64> first_primes{2, 3, 5, 7, 11, 13, 17, 19};
    for_each_leaf(task_, oracle_.plain, [&](const Leaf& leaf) {
      const Residues weight = leaf.weight * Residues::of(leaf.product);
      const auto u = static_cast<u64>(x_ / leaf.product);
      switch (leaf.kind) {
        case Leaf::Kind::phi0:
          sum += weight * plain_phi(x_ / leaf.product, task_.parameters.k, first_primes);
          break;
        case Leaf::Kind::sigma: sum += weight * of_sigma(leaf.p); break;
        case Leaf::Kind::a_or_b: sum += weight * at(u); break;
        case Leaf::Kind::c: sum += weight * (at(u) - at(leaf.p - 1) + Residues::of(1)); break;
        case Leaf::Kind::d: sum += weight * oracle_.phi(u, leaf.b - 1); break;
      }
    });
    return sum;
  }

 private:
  [[nodiscard]] Residues at(u128 n) const { return oracle_.primes_up_to(static_cast<u64>(n)); }

  /// The sum of f(p·q) over low < p < q <= high.
  [[nodiscard]] Residues pairs(u64 low, u64 high) const {
    Residues sum;
    for (const u64 q : oracle_.plain.primes(low + 1, high)) sum += Residues::of(q) * (at(q - 1) - at(low));
    return sum;
  }

  [[nodiscard]] Residues closed_forms() const {
    const u64 root = isqrt(x_);
    return at(y_) - Residues::of(1) + at(y_) * (at(root) - at(y_)) + pairs(y_, root) +
           pairs(task_.parameters.x_star, y_);
  }

  [[nodiscard]] Residues of_sigma(u64 p) const {
    const Residues edge =
        p <= isqrt(x_ / y_) ? at(y_) * (at(x_ / p / y_) - at(p - 1)) : Residues::of(p) * at(x_ / p / p);
    return at(p) * at(p - 1) - at(isqrt(x_ / p)) * at(isqrt(x_ / p)) + edge;
  }

  const Task& task_;
  u128 x_;
  u64 y_;
  const ClassOracle& oracle_;
};

/// For each residue, its numbers up to a limit, ascending.
using ByResidue = std::array<std::vector<u64>, kModulus>;

Residues count_up_to(const ByResidue& numbers, u64 n) {
  Residues counts;
  for (unsigned residue = 0; residue < kModulus; ++residue)
    counts[residue] = std::ranges::upper_bound(numbers[residue], n) - numbers[residue].begin();
  return counts;
}

}  // namespace

Residues Residues::of(u128 n) {
  Residues value;
  const auto residue = static_cast<unsigned>(n % kModulus);
  value[residue] = std::gcd(residue, kModulus) == 1 ? 1 : 0;
  return value;
}

Residues& Residues::operator+=(const Residues& other) {
  for (unsigned residue = 0; residue < kModulus; ++residue) (*this)[residue] += other[residue];
  return *this;
}

Residues Residues::operator*(const Residues& other) const {
  Residues product;
  for (unsigned left = 1; left < kModulus; left += 2) {
    for (unsigned right = 1; (*this)[left] != 0 && right < kModulus; right += 2)
      product[left * right % kModulus] += (*this)[left] * other[right];
  }
  return product;
}

Residues plain_phi(u128 n, u64 b, const std::vector<u64>& primes) {
  if (n == 0) return {};
  if (b > 3)
    return plain_phi(n, b - 1, primes) -
           Residues::of(primes[b - 1]) * plain_phi(n / primes[b - 1], b - 1, primes);
  Residues counts;
  for (unsigned residue = 1; residue < kModulus && residue <= n; residue += 2)
    counts[residue] =
        residue % 3 == 0 || residue % 5 == 0 ? 0 : static_cast<i128>((n - residue) / kModulus + 1);
  return counts;
}

ClassOracle sieved_class_oracle(u64 limit) {
  const Oracle plain = sieved_oracle(limit);
  const auto primes = std::make_shared<ByResidue>();
  for (const u64 prime : plain.primes(7, limit)) (*primes)[prime % kModulus].push_back(prime);
  // The survivors of each number of primes are listed when they are first asked for.
  const auto survivors = std::make_shared<std::map<u64, ByResidue>>();
  const auto phi = [=, small = plain.primes(0, limit)](u64 n, u64 b) {
    const auto [entry, is_new] = survivors->try_emplace(b);
    if (is_new) {
      std::vector<bool> struck(limit + 1);
      for (u64 i = 0; i < b; ++i) {
        for (u64 multiple = small[i]; multiple <= limit; multiple += small[i]) struck[multiple] = true;
      }
      for (u64 number = 1; number <= limit; ++number) {
        if (!struck[number]) entry->second[number % kModulus].push_back(number);
      }
    }
    return count_up_to(entry->second, n);
  };
  return {plain, [primes](u64 n) { return count_up_to(*primes, n); }, phi};
}

Residues plain_class_sum(const Task& task, const ClassOracle& oracle) {
  return PlainClassSums(task, oracle).sum();
}

std::string decimals(const Residues& value) {
  std::string text;
  for (const unsigned residue : coprime_residues(kModulus)) text += decimal(value[residue]) + " ";
  return text;
}

std::string decimals(const combinatorial::classes::Totals& value) {
  std::string text;
  for (const i128 count : value) text += decimal(count) + " ";
  return text;
}

}  // namespace primeherd::test
