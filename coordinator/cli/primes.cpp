#include "common/system/console.hpp"
#include "coordinator/cli/answer/prime_printer.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/local_run.hpp"
#include "coordinator/cli/questions.hpp"

namespace primeherd {
namespace {

void list_primes(Context& context) {
  const Work work = work_of(read_question(Question::Kind::count, context), std::nullopt);
  announce_if_long(context.planner.time_of(work));
  // In JSON a comma goes before each prime, and the first of those becomes the opening bracket.
  bool must_open = context.json;
  PrimePrinter printer(context.json ? ",\n\"" : "", context.json ? "\"" : "\n",
                       [&must_open](std::string_view text) {
                         if (!text.empty() && std::exchange(must_open, false))
                           return console::print("[" + std::string(text.substr(1)));
                         console::print(text);
                       });
  Progress progress;
  Sieve(context.sieve)
      .list(
          work.interval,
          [&printer](u128 base, std::span<const std::uint32_t> offsets) {
            printer.add(base, offsets);
            printer.flush();  // high up, the next primes may be seconds away
          },
          progress);
  if (context.json) console::print(must_open ? "[]\n" : "\n]\n");
}

}  // namespace

Command primes_command() {
  return {"primes",
          "The primes in [A, B], one a line",
          "primeherd primes 2^64 2^64+1000",
          {{"A", "", "The first integer", Parameter::required},
           {"B", "", "The last integer", Parameter::required}},
          with_context(list_primes)};
}

}  // namespace primeherd
