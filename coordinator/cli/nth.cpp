#include <algorithm>
#include <cmath>

#include "common/numbers/input_error.hpp"
#include "common/numbers/logarithmic_integral.hpp"
#include "common/numbers/parser.hpp"
#include "coordinator/cli/bases.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {
namespace {

/// With no more primes than this to go, listing them is as quick as another count.
constexpr u128 kMostListed = 100'000;

struct Point {
  u128 x = 0;
  u128 pi = 0;
};

u128 to_integer(long double x) { return std::min(static_cast<u128>(std::clamp(x, 0.0L, 2e24L)), kMaxNumber); }

/// Where the Nth prime should be. li(x) - π(x) changes slowly, so it is taken from a point that is known.
u128 estimate_from(Point known, u128 rank) {
  const auto height = static_cast<long double>(std::max<u128>(known.x, 2));
  const auto missing = static_cast<long double>(static_cast<i128>(rank - known.pi));
  // Close by, li's rounding error is larger than the curve's bend.
  if (std::abs(missing) < height * 1e-9L) return to_integer(height + missing * std::log(height));
  return to_integer(inverse_li(li(height) + missing));
}

u128 distance(u128 a, u128 b) { return a > b ? a - b : b - a; }

/// Lists window after window, upwards or downwards, until one holds the prime.
u128 walk_to(const Context& context, Point at, u128 rank) {
  Sieve sieve(context.sieve);
  for (;;) {
    const bool upwards = at.pi < rank;
    const auto gap = static_cast<u128>(1.1 * std::log(static_cast<double>(at.x) + 1e6));
    const u128 width = (distance(at.pi, rank) + 20) * gap;
    const Interval window = upwards ? Interval{at.x + 1, std::min(at.x + width, kMaxNumber) + 1}
                                    : Interval{at.x + 1 - std::min(width, at.x + 1), at.x + 1};
    if (window.empty()) throw std::runtime_error("there is no such prime: the checkpoint used must be wrong");
    std::vector<u128> primes;
    Progress progress;
    sieve.list(
        window,
        [&primes](u128 base, std::span<const std::uint32_t> offsets) {
          for (const std::uint32_t offset : offsets) primes.push_back(base + offset);
        },
        progress);
    const u128 below = upwards ? at.pi : at.pi - primes.size();
    if (rank > below && rank - below <= primes.size())
      return primes[static_cast<std::size_t>(rank - below - 1)];
    at = upwards ? Point{window.end - 1, at.pi + primes.size()} : Point{window.begin - 1, below};
  }
}

void find_nth(Context& context) {
  const u128 rank = parse_number(context.arguments["N"]);
  const u128 most = built_in_checkpoints().back().pi;
  if (rank == 0) throw InputError("N must be at least 1: the first prime is 2");
  if (rank > most) throw InputError("that prime is beyond 1e24; N goes up to " + to_string(most));
  allows_anchor(context);

  const u128 rough = estimate_from({}, rank);
  const Checkpoint guide =
      context.planner.nearest(rank <= kMostListed ? Checkpoints(nullptr) : context.checkpoints(), rough);
  const u128 guess =
      distance(guide.pi, rank) <= kMostListed ? guide.x : estimate_from({guide.x, guide.pi}, rank);
  Outcome outcome = run_here(context, {.kind = Question::Kind::pi, .last = guess},
                             base_for_pi(context, guess, Siever::this_machine));

  Point at{guess, outcome.value()};
  while (distance(at.pi, rank) > kMostListed) {
    const u128 next = estimate_from(at, rank);
    if (next == at.x) throw std::runtime_error("there is no such prime: the checkpoint used must be wrong");
    const Question hop{Question::Kind::count, std::min(at.x, next) + 1, std::max(at.x, next)};
    const u128 primes = run_here(context, hop, std::nullopt).value();
    at = {next, next > at.x ? at.pi + primes : at.pi - primes};
  }
  const std::string prime = to_string(walk_to(context, at, rank));

  if (outcome.range.empty()) {
    outcome.checked.set_trusted_share(1);
    outcome.checked.set_verified_share(1);
  } else {
    outcome.notes.push_back("The checks below are of π(" + to_short_string(guess) +
                            "); the rest was sieved here.");
  }
  explain(outcome);
  view::Answer answer = view_of(outcome);
  answer.set_question("nth " + to_short_string(rank));
  answer.set_answer(prime);
  context.print(answer, prime + '\n');
}

}  // namespace

Command nth_command() {
  return {"nth",
          "The Nth prime",
          "primeherd nth 1e9",
          {{"N", "", "Counted from 1, for the prime 2", Parameter::required}, anchor_parameter()},
          with_context(find_nth)};
}

}  // namespace primeherd
