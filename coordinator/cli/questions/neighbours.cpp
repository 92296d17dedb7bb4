// `next` and `prev`.

#include "common/numbers/parser.hpp"
#include "coordinator/cli/questions/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/status/views.hpp"

namespace primeherd {
namespace {

/// A few times the usual gap at 1e24. Every prime in it is proved, so it is kept short.
constexpr u128 kWindow = 256;

/// The least prime in the range, or the greatest.
std::optional<u128> outermost_prime(Interval range, bool is_least, const SieveOptions& options) {
  Sieve sieve({1, options.memory_bytes});
  while (!range.empty()) {
    const u128 width = std::min(kWindow, range.width());
    const Interval window =
        is_least ? Interval{range.begin, range.begin + width} : Interval{range.end - width, range.end};
    const std::vector<u128> primes = sieve.primes(window);
    if (!primes.empty()) return is_least ? primes.front() : primes.back();
    range = is_least ? Interval{window.end, range.end} : Interval{range.begin, window.begin};
  }
  return std::nullopt;
}

Command neighbour_command(const std::string& name, bool is_above) {
  const auto body = [name, is_above](Invocation& context) {
    const u128 n = parse_number(context.arguments["N"]);
    const auto prime =
        outermost_prime(is_above ? Interval{n + 1, kMaxNumber + 1} : Interval{0, n}, is_above, context.sieve);
    if (!prime) throw InputError(is_above ? "that prime is beyond 1e24" : "there is no prime below 2");
    view::Answer answer;
    answer.set_question(name + " " + to_short_string(n));
    answer.set_answer(to_string(*prime));
    *answer.mutable_checked() = view_of(Checks{.verified = 1, .trusted = 1});
    answer.set_summary("Checked: computed once on this machine.");
    context.print(answer, answer.answer() + '\n');
  };
  return {name,
          is_above ? "The least prime above N" : "The greatest prime below N",
          "primeherd " + name + " 2^64",
          {{"N", "", "Itself not included", Parameter::required}},
          with_invocation(body)};
}

}  // namespace

Command next_command() { return neighbour_command("next", true); }

Command prev_command() { return neighbour_command("prev", false); }

}  // namespace primeherd
