// Races the count by class against the plain count on one thread, and prints a Markdown table.
#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <numeric>

#include "common/combinatorial/classes/counter.hpp"
#include "common/numbers/parser.hpp"

namespace primeherd::bench {
namespace {

constexpr std::size_t kRuns = 3;
/// A race starts no further round after this long.
constexpr double kPatienceSeconds = 60;

double now() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/// False if the two counts disagree.
bool race(u128 x) {
  std::vector<double> plain;
  std::vector<double> by_class;
  for (const double began = now(); plain.size() < kRuns && now() - began < kPatienceSeconds;) {
    Progress unwatched;
    const double start = now();
    const u128 count = combinatorial::pi(x, {}, unwatched).value_or(0);
    const double middle = now();
    const auto classes =
        combinatorial::classes::count(x, {}, unwatched).value_or(combinatorial::classes::Totals{});
    by_class.push_back(now() - middle);
    plain.push_back(middle - start);
    if (static_cast<u128>(std::accumulate(classes.begin(), classes.end(), i128{3})) != count) return false;
  }
  fmt::print("| {} | {:.2f} s | {:.2f} s | {:.1f}× | {} |\n", to_short_string(x), median(plain),
             median(by_class), median(by_class) / median(plain), plain.size());
  return std::fflush(stdout) == 0;
}

}  // namespace
}  // namespace primeherd::bench

int main(int argc, char** argv) try {
  using namespace primeherd;
  std::vector<std::string> heights(argv + 1, argv + argc);
  if (heights.empty()) heights = {"1e16", "1e17", "1e18", "1e19"};
  if (heights.front().starts_with("-")) {
    fmt::print(
        "Usage: ./dev bench classes [X...]\n\nTimes all 32 classes against a plain π(X), by default from "
        "1e16 to 1e19.\n");
    return 0;
  }
  if (const char* target = secure_getenv("PRIMEHERD_VECTOR")) limit_vector_target(target);
  fmt::print(
      "With {}. Times are medians.\n\n| x | π(x) | All 32 classes | Ratio | Runs |\n|---|--:|--:|--:|--:|\n",
      vector_target());
  for (const std::string& height : heights) {
    if (!bench::race(std::max<u128>(parse_number(height, combinatorial::kMaxX), 5)))
      throw std::runtime_error("the classes do not add up to π(" + height + ")");
  }
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fputs((std::string(error.what()) + "\n").c_str(), stderr));
  return 1;
}
