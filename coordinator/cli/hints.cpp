#include "coordinator/cli/hints.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <vector>

namespace primeherd {

std::optional<std::string> hint_for(const std::string& word) {
  struct Hint {
    std::vector<std::string_view> words;
    const char* advice;
  };
  static const std::vector<Hint> hints{
      {{"primepi", "prime_pi", "primecount"}, "π(x) is `primeherd pi X`"},
      {{"twins", "-c2", "--count=2"}, "twin primes are counted by `primeherd tuplets twins A B`"},
      {{"triplets", "-c3", "--count=3"}, "prime triplets are counted by `primeherd tuplets triplets A B`"},
      {{"quadruplets", "-c4", "--count=4"},
       "prime quadruplets are counted by `primeherd tuplets quadruplets A B`"},
      {{"quintuplets", "-c5", "--count=5"},
       "prime quintuplets are counted by `primeherd tuplets quintuplets A B`"},
      {{"sextuplets", "-c6", "--count=6"},
       "prime sextuplets are counted by `primeherd tuplets sextuplets A B`"},
      {{"-c", "-c1", "--count"}, "primes are counted by `primeherd count A B`"},
      {{"-p", "-p1", "--print"}, "primes are listed by `primeherd primes A B`"},
      {{"-n", "--nth-prime", "nthprime", "nth_prime"}, "the Nth prime is `primeherd nth N`"},
      {{"nextprime", "next_prime"}, "the next prime is `primeherd next N`"},
      {{"precprime", "prevprime", "previous_prime"}, "the prime before is `primeherd prev N`"},
      {{"--status", "-s"},
       "a long run shows its progress by itself, and `primeherd status` shows it from another terminal"},
      {{"--no-status"}, "--quiet hides the progress"},
  };
  const std::string unknown =
      word.starts_with('-') ? "unknown option " + word : "unknown command \"" + word + "\"";
  for (const Hint& hint : hints) {
    if (std::find(hint.words.begin(), hint.words.end(), word) != hint.words.end())
      return unknown + ": " + hint.advice + ".";
  }
  if (word.empty() || std::isdigit(static_cast<unsigned char>(word[0])) == 0) return std::nullopt;
  return unknown + ": a command comes first, as in `primeherd pi " + word + "`.";
}

}  // namespace primeherd
