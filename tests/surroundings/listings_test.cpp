// Lists and tables that are stopped half-way, and what is said of a long one beforehand.

#include <csignal>
#include <regex>

#include "tests/support/matchers.hpp"
#include "tests/surroundings/pipe.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

/// The output is whole lines, and standard error names the first number of the last one.
void check_ends_whole(const std::string& out, const std::string& err) {
  REQUIRE_FALSE(out.empty());
  const std::string last_line = out.substr(out.rfind('\n', out.size() - 2) + 1);
  CAPTURE(last_line, err);
  CHECK(last_line.back() == '\n');
  std::smatch number;
  REQUIRE(std::regex_search(last_line, number, std::regex("-?[0-9]+")));
  CHECK_THAT(err, mentions("Stopped after ") &&
                      (mentions(" " + number.str() + ".") || mentions(" " + number.str() + ":")));
}

}  // namespace

TEST_CASE("a listing into a pipe that nobody reads stops at a signal, on a whole line") {
  const auto [command, signal] = GENERATE(table<std::string, int>({
      {"primes 1e12 1e13", SIGINT},
      {"primes 1e12 1e13", SIGTERM},
      {"primes 1e12 1e13", SIGHUP},
      {"primes 1e12 1e13 --json", SIGTERM},
      {"lambda 1e9 1e12 --list", SIGHUP},
      {"lambda 1e9 1e12 --list --json", SIGINT},
      {"table 0 1e6 --step 10", SIGTERM},
      {"table 0 1e6 --step 10 --json", SIGINT},
      {"table 0 1e6 --step 10 --task-size 1e5 --mod 4", SIGTERM},
  }));
  CAPTURE(command, signal);
  const Site site;
  const StalledPipe pipe(site);
  const auto run = pipe.start(site, command + " --threads 1");
  REQUIRE(eventually([&] { return pipe.is_nearly_full(); }));
  run->signal(signal);
  const Finished finished = run->wait(Seconds{20});
  CHECK(finished.status == 130);
  check_ends_whole(pipe.drain(), finished.err);
}

TEST_CASE("stored rows into a pipe that nobody reads stop at a signal, on a whole line") {
  const Site site;
  const std::string ledger = site.scratch / "ledger";
  site.answer("checkpoint import " + site.scratch.write("rows.tsv", site.answer("table 0 1e6 --step 50")));
  site.answer("table 1e6 2e6 --step 20 --task-size 2e5");
  site.answer("export 1 --output " + ledger);
  std::string command = GENERATE(as<std::string>(), "wait 1", "verify", "checkpoint list",
                                 "checkpoint export --json", "export 1");
  if (command == "verify") command += " " + ledger;
  CAPTURE(command);
  const StalledPipe pipe(site);
  const auto run = pipe.start(site, command);
  REQUIRE(eventually([&] { return pipe.is_nearly_full(); }));
  run->signal(SIGTERM);
  const Finished finished = run->wait(Seconds{20});
  CHECK(finished.status == 130);
  if (command != "export 1") return check_ends_whole(pipe.drain(), finished.err);
  CHECK(pipe.drain().ends_with("}\n"));
  CHECK_THAT(finished.err, mentions("the ledger is incomplete"));
}

TEST_CASE("a list into a file ends on a whole line at any signal, and names the command for the rest") {
  const Site site;
  for (int round = 0; round < 18; ++round) {
    const auto run = site.start("primes 1e12 1e13 --threads 1 --quiet");
    const Path output = "/proc/" + std::to_string(run->id()) + "/fd/1";
    REQUIRE(run->says("Estimate"));
    REQUIRE(eventually([&] { return std::filesystem::file_size(output) > 1'000'000; }));
    run->signal(std::array{SIGINT, SIGTERM, SIGHUP}.at(round % 3));
    const Finished finished = run->wait();
    CHECK(finished.status == 130);
    check_ends_whole(finished.out, finished.err);
    const u128 last = from_decimal(finished.out.substr(finished.out.size() - 14, 13)).value_or(0);
    CHECK_THAT(finished.err, mentions("`primeherd primes " + to_string(last + 1) + " 1e13`"));
  }
}

TEST_CASE("a list that its file has no room for ends on a whole line") {
  Site site;
  site.launcher = {"prlimit", "--fsize=300000"};
  const Finished finished = site.run("primes 1e12 1e12+1e8");
  CHECK(finished.status == 1);
  CHECK_THAT(finished.err, mentions("File too large"));
  check_ends_whole(finished.out, finished.err);
}

TEST_CASE("the estimate for long output counts the printing, and gives the size") {
  // π(1.01e15) - π(1e15) is 2.895e11, and each of those primes takes 17 bytes.
  const auto [command, expected] = GENERATE(table<std::string, std::string>({
      {"primes 1e15 1e15+1e13", "about [0-9]+ h .* about 4.92 TB"},
      {"lambda 1e15/8 1e15/8+1e12 --list", "about [0-9]+ h .* about 5.6. TB"},
      {"table 0 1e10 --step 1", "about [0-9]+ (min|h) .* about [56].. GB"},
  }));
  const Site site;
  const StalledPipe pipe(site);
  const auto run = pipe.start(site, command + " --threads 1");
  require_says(*run, "Estimate");
  CAPTURE(run->err());
  CHECK(std::regex_search(run->err(), std::regex(expected)));
}
