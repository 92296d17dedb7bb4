// A program of a user's, which uses every name that the C++ header's first release had. It never changes.
#include <iostream>
#include <primeherd.hpp>
#include <vector>

namespace {

void show(primeherd::uint128 value) { std::cout << primeherd::to_decimal(value) << '\n'; }

}  // namespace

int main() {
  std::cout << primeherd_version() << '\n';
  const primeherd::uint128 edge = primeherd::uint128{1} << 64;
  primeherd::Options options{2, 64 << 20, [](double fraction) { return fraction >= 0; }};
  show(primeherd::pi(10'000'000'000'000, options));
  show(primeherd::nth(1'000'000));
  show(primeherd::count(edge - 1000, edge + 1000, options));
  show(primeherd::tuplets("triplets", 0, 1'000'000));
  for (const primeherd::uint128 prime : primeherd::primes(edge - 100, edge + 100, options)) show(prime);

  primeherd::Primes endless = primeherd::iterate(100);
  primeherd::Primes::iterator place = endless.begin();
  show(*place++);
  show(*++place);
  primeherd::Primes few = primeherd::primes(0, 30);
  show(std::vector<primeherd::uint128>(few.begin(), few.end()).size());

  try {
    primeherd::nth(0);
  } catch (const primeherd::Error& error) {
    show(error.status());
  }
  options.threads = 1;
  options.memory_bytes = 0;
  options.progress = [](double) -> bool { throw std::domain_error("mine"); };
  try {
    primeherd::pi(100 * edge, options);
  } catch (const std::domain_error& error) {
    std::cout << error.what() << '\n';
  }
}
