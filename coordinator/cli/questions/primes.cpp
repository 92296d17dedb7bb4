#include "common/system/listing.hpp"
#include "coordinator/cli/questions/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/lists/list_file.hpp"
#include "coordinator/lists/prime_printer.hpp"
#include "coordinator/runner/question.hpp"

namespace primeherd {
namespace {

constexpr Seconds kPerPrime{3e-9};

std::string how_far(std::string_view last_line, u128 last) {
  const auto prime = from_decimal(first_number_in(last_line));
  if (!prime) return last_line.ends_with(']') ? "The list is whole." : "Stopped before the first prime.";
  std::string stopped = "Stopped after the prime " + to_string(*prime) + ".";
  if (*prime == last) return stopped;
  return stopped + " `primeherd primes " + to_string(*prime + 1) + " " + to_short_string(last) +
         "` lists the rest.";
}

void write_primes(Invocation& context, Interval range) {
  // Enough to tell a list of all primes from any other list of some.
  constexpr std::size_t kBytesCompared = 16 << 10;
  Sieve sieve(context.sieve);
  const auto write = [&sieve](Interval part, const ListSink& sink) {
    u128 reached = part.begin;
    PrimePrinter printer("", "\n", [&](std::string_view text) { sink(text, reached); });
    Progress progress;
    sieve.list(
        part,
        [&](u128 base, std::span<const std::uint32_t> offsets) {
          reached = base;
          printer.add(base, offsets);
          printer.flush();
        },
        progress);
  };
  write_list(context.arguments["--output"],
             {range, write, [](Interval part) { return size_of_prime_list(part, 1, 1, kPerPrime); },
              [&sieve](Interval part) { return Seconds{sieve.list_seconds(part)}; }, kBytesCompared});
}

void list_primes(Invocation& context) {
  const Interval range = read_interval(context);
  if (context.arguments.has("--output")) return write_primes(context, range);
  Listing output([range](std::string_view line) { return how_far(line, range.end - 1); });
  Sieve sieve(context.sieve);
  PaceCheck pace(context.audience, range,
                 announce_output(context, Seconds{sieve.list_seconds(range)},
                                 size_of_prime_list(range, 1, context.json ? 4 : 1, kPerPrime)));
  // In JSON a comma goes before each prime, and the first of those becomes the opening bracket.
  bool must_open = context.json;
  PrimePrinter printer(context.json ? ",\n\"" : "", context.json ? "\"" : "\n", [&](std::string_view text) {
    if (!text.empty() && std::exchange(must_open, false))
      return output.write("[" + std::string(text.substr(1)));
    output.write(text);
  });
  Progress progress;
  sieve.list(
      range,
      [&](u128 base, std::span<const std::uint32_t> offsets) {
        printer.add(base, offsets);
        printer.flush();  // high up, the next primes may be seconds away
        pace.reached(base);
      },
      progress);
  if (context.json) output.write(must_open ? "[]\n" : "\n]\n");
}

}  // namespace

Command primes_command() {
  return {"primes", "The primes in [A, B], one a line",
          "primeherd primes 2^64 2^64+1000\nprimeherd primes 1e10 --output primes.txt",
          range_parameters({output_parameter()}), with_invocation(list_primes)};
}

}  // namespace primeherd
