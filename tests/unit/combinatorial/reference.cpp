#include "tests/unit/combinatorial/reference.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "common/sieve/kernels.hpp"

namespace primeherd::test {
namespace {

u64 cube_root(u128 n) {
  u64 root = 0;
  for (u64 bit = u64{1} << 40; bit != 0; bit /= 2) root += power(root + bit, 3) <= n ? bit : 0;
  return root;
}

class PlainLeaves {
 public:
  PlainLeaves(const Task& task, const Oracle& oracle, const std::function<void(const Leaf&)>& visit)
      : x_(task.parameters.x),
        y_(task.parameters.y),
        z_(task.parameters.z),
        x_star_(task.parameters.x_star),
        k_(task.parameters.k),
        interval_(task.interval),
        oracle_(oracle),
        visit_(visit),
        small_(oracle.primes(0, std::max(x_star_, isqrt(z_)))) {}

  void phi0() const {
    for (u128 m = interval_.begin; m < interval_.end; ++m) {
      if (const int sign = rough_mu(static_cast<u64>(m), k_)) visit_({Leaf::Kind::phi0, sign, m});
    }
  }

  void sigma() const {
    for (const u64 p : primes(std::max<u128>(interval_.begin, x_star_ + 1), interval_.end - 1))
      visit_({Leaf::Kind::sigma, 1, p, p});
  }

  void b() const {
    for (const u64 p :
         primes(std::max<u128>(y_, x_ / interval_.end) + 1, std::min<u128>(isqrt(x_), x_ / interval_.begin)))
      visit_({Leaf::Kind::a_or_b, 1, p});
  }

  void low_ac() const {
    a(interval_, {1, y_});
    leaves(interval_, {1, y_}, false);
  }
  void high_ac() const {
    a({0, x_}, interval_);
    leaves({0, x_}, interval_, false);
  }
  void d() const { leaves({0, x_}, {std::max<u128>(interval_.begin, 1), interval_.end}, true); }

 private:
  [[nodiscard]] std::vector<u64> primes(u128 first, u128 last) const {
    return first > last ? std::vector<u64>{}
                        : oracle_.primes(static_cast<u64>(first), static_cast<u64>(last));
  }

  /// μ(m) if m is b-rough, and otherwise 0.
  [[nodiscard]] int rough_mu(u64 m, u64 b) const {
    int sign = 1;
    for (std::size_t i = 0; i < small_.size() && small_[i] * small_[i] <= m; ++i) {
      if (m % small_[i] != 0) continue;
      m /= small_[i];
      if (i < b || m % small_[i] == 0) return 0;
      sign = -sign;
    }
    if (m == 1) return sign;
    return m > small_[b - 1] && m <= y_ ? -sign : 0;
  }

  void a(Interval leaders, Interval points) const {
    const u128 last = std::min<u128>({leaders.end - 1, cube_root(x_), isqrt(x_ / points.begin)});
    for (const u64 p : primes(std::max<u128>(leaders.begin, x_star_ + 1), last)) {
      const u128 n = x_ / p;
      for (const u64 q :
           primes(std::max<u128>(p, n / points.end) + 1, std::min<u128>(isqrt(n), n / points.begin))) {
        visit_({Leaf::Kind::a_or_b, n / q < y_ ? 2 : 1, u128{p} * q});
      }
    }
  }

  /// Of D, or of C.
  void leaves(Interval leaders, Interval points, bool of_d) const {
    for (u64 b = k_ + 1; b <= small_.size() && small_[b - 1] <= x_star_; ++b) {
      const u64 p = small_[b - 1];
      if (!leaders.contains(p)) continue;
      const u128 n = x_ / p;
      const u128 above = std::max<u128>({z_ / p, n / points.end, of_d ? 0 : n / p / p});
      const u128 last = std::min<u128>({z_, n / points.begin, of_d ? n / p / p : z_});
      for (u128 m = above + 1; m <= last; ++m) {
        const int sign = rough_mu(static_cast<u64>(m), b);
        if (sign != 0) visit_({of_d ? Leaf::Kind::d : Leaf::Kind::c, -sign, p * m, p, b});
      }
    }
  }

  u128 x_;
  u64 y_, z_, x_star_, k_;
  Interval interval_;
  const Oracle& oracle_;
  const std::function<void(const Leaf&)>& visit_;
  std::vector<u64> small_;
};

i128 legendre(u128 n, u64 b) {
  constexpr std::array<unsigned, 8> kPrimes{2, 3, 5, 7, 11, 13, 17, 19};
  return b == 0 ? static_cast<i128>(n) : legendre(n, b - 1) - legendre(n / kPrimes.at(b - 1), b - 1);
}

i128 closed_forms(const Parameters& parameters, const Oracle& oracle) {
  const i128 a = oracle.pi(parameters.y);
  const i128 b = oracle.pi(cube_root(parameters.x));
  const i128 c = oracle.pi(isqrt(parameters.x / parameters.y));
  const i128 d = oracle.pi(parameters.x_star);
  const i128 h = oracle.pi(isqrt(parameters.x));
  return a - 1 + h * (h - 1) / 2 - a * (a - 1) / 2 + (a - b) * (a - b - 1) / 2 +
         a * (b - c - c * (c - 3) / 2 + d * (d - 3) / 2) + b * (b - 1) * (2 * b - 1) / 6 - b -
         d * (d - 1) * (2 * d - 1) / 6 + d;
}

struct Sieved {
  std::vector<u64> primes;
  std::vector<std::uint32_t> pi;

  [[nodiscard]] u64 phi(u64 n, u64 b) const {
    if (b == 0 || n == 0) return n;
    if (n < primes[b] * primes[b]) return n < primes[b] ? 1 : pi.at(n) - b + 1;
    return phi(n, b - 1) - phi(n / primes[b - 1], b - 1);
  }
};

u64 pick(Random& random, u64 least, u64 most) {
  const u64 way = uniform(random, 0, 7);
  return way == 0 ? least : way == 1 ? most : log_uniform(random, least, most);
}

u64 least_x_star(u128 x, u64 y) { return std::max(isqrt(isqrt(x)), static_cast<u64>(x / y / y)); }

unsigned most_k(u64 x_star) {
  return static_cast<unsigned>(std::ranges::count_if(std::array{2U, 3U, 5U, 7U, 11U, 13U, 17U, 19U},
                                                     [&](u64 p) { return p <= x_star; }));
}

}  // namespace

Oracle sieved_oracle(u64 limit) {
  const auto sieved = std::make_shared<Sieved>();
  sieved->pi.resize(limit + 1);
  std::vector<bool> composite(limit + 1);
  for (u64 n = 2; n <= limit; ++n) {
    if (!composite[n]) {
      sieved->primes.push_back(n);
      for (u64 multiple = n * n; multiple <= limit; multiple += n) composite[multiple] = true;
    }
    sieved->pi[n] = static_cast<std::uint32_t>(sieved->primes.size());
  }
  return {[sieved](u64 first, u64 last) {
            const auto begin = sieved->primes.begin();
            return std::vector(begin + (first == 0 ? 0 : sieved->pi.at(first - 1)),
                               begin + sieved->pi.at(last));
          },
          [sieved](u64 n) { return sieved->pi.at(n); }, [sieved](u64 n, u64 b) { return sieved->phi(n, b); }};
}

void for_each_leaf(const Task& task, const Oracle& oracle, const std::function<void(const Leaf&)>& visit) {
  constexpr std::array kTerms{&PlainLeaves::phi0,    &PlainLeaves::sigma, &PlainLeaves::low_ac,
                              &PlainLeaves::high_ac, &PlainLeaves::b,     &PlainLeaves::d};
  (PlainLeaves(task, oracle, visit).*kTerms.at(static_cast<std::size_t>(task.term)))();
}

i128 plain_sum(const Task& task, const Oracle& oracle) {
  const u128 x = task.parameters.x;
  const u64 y = task.parameters.y;
  const auto pi = [&](u128 n) { return i128{oracle.pi(static_cast<u64>(n))}; };
  const auto value_of = [&](const Leaf& leaf) {
    const u128 u = x / leaf.product;
    switch (leaf.kind) {
      case Leaf::Kind::phi0: return legendre(u, task.parameters.k);
      case Leaf::Kind::sigma:
        return (leaf.p <= isqrt(x / y) ? pi(y) * pi(u / y) : pi(u / leaf.p)) - pi(isqrt(u)) * pi(isqrt(u));
      case Leaf::Kind::a_or_b: return pi(u);
      case Leaf::Kind::c: return pi(u) - leaf.b + 2;
      case Leaf::Kind::d: break;
    }
    return i128{oracle.phi(static_cast<u64>(u), leaf.b - 1)};
  };
  i128 sum =
      task.term == Term::kSigma && task.interval.begin == 0 ? closed_forms(task.parameters, oracle) : 0;
  for_each_leaf(task, oracle, [&](const Leaf& leaf) { sum += leaf.weight * value_of(leaf); });
  return sum;
}

u64 uniform(Random& random, u64 least, u64 most) { return least + random() % (most - least + 1); }

u64 log_uniform(Random& random, u64 least, u64 most) {
  const double share = static_cast<double>(random() >> 11) * 0x1p-53;
  const double first = static_cast<double>(least) + 1;
  const double value = first * std::pow((static_cast<double>(most) + 2) / first, share) - 1;
  return std::clamp(static_cast<u64>(value), least, most);
}

Parameters random_parameters(Random& random, u128 x) {
  const u64 y = pick(random, cube_root(x) + 1, isqrt(x) - 1);
  const u64 x_star = pick(random, least_x_star(x, y), isqrt(x / y));
  return {x, y, pick(random, y, isqrt(x) - 1), x_star,
          static_cast<unsigned>(uniform(random, 3, most_k(x_star)))};
}

Parameters parameters_with_y(u128 x, u64 y) {
  return {x, y, y, least_x_star(x, y), most_k(least_x_star(x, y))};
}

combinatorial::Sizes small_sizes(Random& random, const Parameters& parameters) {
  combinatorial::Sizes sizes;
  const auto shrink = [&random](auto& size, u64 least, u64 most) {
    if (uniform(random, 0, 3) != 0)
      size = static_cast<std::decay_t<decltype(size)>>(log_uniform(random, least, std::max(least, most)));
  };
  const u64 root = isqrt(parameters.x);
  shrink(sizes.block_bytes, parameters.z / 20, parameters.z / 2);
  shrink(sizes.prime_block_span, parameters.y / 20 + 1, parameters.y);
  shrink(sizes.leader_span, isqrt(root) / 2, isqrt(root) * 4);
  shrink(sizes.least_wide_m, 1, parameters.z);
  shrink(sizes.least_counted_pi, 1000, 100'000);
  shrink(sizes.points_at_once, 64, 1000);
  shrink(sizes.most_plane_prime, 512, 2000);
  shrink(sizes.least_spanned_point, 10'000, 1'000'000);
  shrink(sizes.least_tiled_leaves, 1, 1000);
  shrink(sizes.least_b_stretch, 1, 1000);
  shrink(sizes.b_divisor_span, root / 30 + 1, root);
  shrink(sizes.piece_span, 120 + parameters.z / 1000, 100'000);
  shrink(sizes.m_bits, 6, 16);
  shrink(sizes.least_span_prime, 400, 1000);
  shrink(sizes.queued_leaves, 1, 10'000);
  return sizes;
}

std::vector<Interval> random_cut(Random& random, Interval interval, unsigned parts) {
  std::vector<Interval> cut;
  for (; !interval.empty(); interval.begin = cut.back().end) {
    const auto width = static_cast<u64>(interval.width());
    const u64 taken =
        --parts == 0 ? width : log_uniform(random, uniform(random, 0, 3) == 0 ? 1 : width / 100 + 1, width);
    cut.push_back({interval.begin, interval.begin + taken});
  }
  return cut;
}

Sums compute(combinatorial::Counter& counter, const Task& task) {
  Progress progress;
  Sums sums = counter.compute(task, progress).value();
  if (const auto reason = why_impossible(task, sums)) FAIL(describe(task) << ": " << *reason);
  if (progress.fraction != 1) FAIL(describe(task) << ": the progress ended at " << progress.fraction);
  return sums;
}

Sums compute(const Task& task, Options options) {
  combinatorial::Counter counter(options);
  return compute(counter, task);
}

std::string describe(const Task& task) {
  const auto& [x, y, z, x_star, k] = task.parameters;
  return std::string(name(task.term)) + " over " + to_string(task.interval) + " with x = " + to_string(x) +
         ", y = " + to_string(y) + ", z = " + to_string(z) + ", x* = " + to_string(x_star) +
         ", k = " + to_string(k);
}

std::string decimal(i128 value) {
  return value < 0 ? "-" + to_string(-static_cast<u128>(value)) : to_string(static_cast<u128>(value));
}

void for_each_target(const std::function<void()>& body) {
  struct Restore {
    std::string target = vector_target();
    ~Restore() { limit_vector_target(target); }
  } const restore;
  for (const std::string& target : sieve::supported_vector_targets()) {
    CAPTURE(target);
    limit_vector_target(target);
    body();
  }
}

}  // namespace primeherd::test
