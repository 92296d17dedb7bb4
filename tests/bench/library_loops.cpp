// What calls.py times. It is compiled against libprimeherd and the two peers' libraries, and prints an
// answer and the seconds that one call took.

#include <chrono>
#include <functional>
#include <iostream>
#include <map>
#include <primecount.hpp>
#include <primeherd.hpp>
#include <primesieve.hpp>
#include <vector>

namespace {

using u64 = std::uint64_t;

u64 sum_up_to(primeherd::Primes primes, u64 last) {
  u64 sum = 0;
  for (const primeherd::uint128 prime : primes) {
    if (prime > last) break;
    sum += static_cast<u64>(prime);
  }
  return sum;
}

u64 sum_up_to(primesieve::iterator primes, u64 last) {
  u64 sum = 0;
  for (u64 prime = primes.next_prime(); prime <= last; prime = primes.next_prime()) sum += prime;
  return sum;
}

u64 our_list(u64 first, u64 last) {
  std::vector<u64> primes;
  primes.reserve((last - first) / 6);  // the peer reserves too
  for (const primeherd::uint128 prime : primeherd::primes(first, last))
    primes.push_back(static_cast<u64>(prime));
  return primes.size() + primes.back();
}

u64 peer_list(u64 first, u64 last) {
  std::vector<u64> primes;
  primesieve::generate_primes(first, last, &primes);
  return primes.size() + primes.back();
}

}  // namespace

int main(int argc, char** argv) {
  const primeherd::Options one{.threads = 1};
  primecount::set_num_threads(1);
  const std::map<std::string, std::function<primeherd::uint128(u64, u64)>> loops{
      {"iterate", [&](u64 a, u64 b) { return sum_up_to(primeherd::iterate(a, one), b); }},
      {"peer-iterate", [](u64 a, u64 b) { return sum_up_to(primesieve::iterator(a), b); }},
      {"primes", [&](u64 a, u64 b) { return sum_up_to(primeherd::primes(a, b, one), b); }},
      {"peer-primes", [](u64 a, u64 b) { return sum_up_to(primesieve::iterator(a, b), b); }},
      {"list", our_list},
      {"peer-list", peer_list},
      {"pi", [&](u64, u64 x) { return primeherd::pi(x, one); }},
      {"peer-pi", [](u64, u64 x) { return primecount::pi(static_cast<std::int64_t>(x)); }},
      {"count", [&](u64 a, u64 b) { return primeherd::count(a, b, one); }},
      {"twins", [&](u64 a, u64 b) { return primeherd::tuplets("twins", a, b, one); }},
  };
  if (argc != 5) return 2;
  const auto& loop = loops.at(argv[1]);
  const u64 first = std::stoull(argv[2]);
  const u64 last = std::stoull(argv[3]);
  const int calls = std::stoi(argv[4]);
  primeherd::uint128 answer = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int call = 0; call < calls; ++call) answer = loop(first, last);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::cout << primeherd::to_decimal(answer) << ' ' << seconds.count() / calls << '\n';
}
