// The values are from the paper, OEIS A006880, primesieve, primecount and PARI/GP.

#include <primesieve.hpp>

#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

/// Each on a fresh state.
void check_answers(const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& known : cases) {
    INFO(known.first);
    CHECK(Site().answer(known.first) == known.second);
  }
}

std::string lines_of_primes(std::uint64_t first, std::uint64_t last) {
  std::vector<std::uint64_t> primes;
  primesieve::generate_primes(first, last, &primes);
  std::string text;
  for (const std::uint64_t prime : primes) text.append(std::to_string(prime)).append("\n");
  return text;
}

TEST_CASE("the paper's table and its Λ") {
  check_answers({{"pi 10^2+3 --from 0", "27"},
                 {"pi 10^3+3 --from 0", "168"},
                 {"pi 10^4+3 --from 0", "1229"},
                 {"pi 10^5+3 --from 0", "9593"},
                 {"pi 10^6+3 --from 0", "78499"},
                 {"pi 10^7+3 --from 0", "664579"},
                 {"lambda 8 17", "7"},
                 {"lambda 8 167", "166"},
                 {"lambda 8 1667 --engine paper", "2105"},
                 {"lambda 8 1667 --engine paper --task-size 1001", "2105"},
                 {"lambda 8 16667", "23741"},
                 {"lambda 20 30", "10"},
                 {"lambda 100 200", "113"},
                 {"lambda 1 3", "0"},
                 {"count 119 181", "12"}});
}

TEST_CASE("edges, and inputs that other prime counters have got wrong") {
  for (const char* from : {"", " --from 0", " --from 100"}) {
    const auto pi = [from](const char* limit) { return std::string("pi ") + limit + from; };
    check_answers({{pi("0"), "0"},
                   {pi("1"), "0"},
                   {pi("2"), "1"},
                   {pi("3"), "2"},
                   {pi("4"), "2"},
                   {pi("5"), "3"},
                   {pi("49"), "15"},
                   {pi("121"), "30"},
                   {pi("125"), "30"},
                   {pi("010"), "4"}});
  }
  check_answers({{"count 3 72520", "7172"},
                 {"count 7000000007 7000000007", "0"},  // 7^2 * 11 * 13 * 19 * 52579
                 {"count 1000000007 1000000007", "1"},
                 {"count 2^63-10 2^63+1000", "22"},
                 {"count 18446744073709551557 2^64", "1"},
                 {"count 3825123056546413051 3825123056546413051", "0"},
                 {"count 4294967291^2-100 4294967291^2+100", "4"},
                 {"count 0 0 --task-size 1", "0"},
                 {"count 0 12 --task-size 1 --verify full", "5"}});
}

TEST_CASE("intervals below 2^64") {
  check_answers({{"pi 1e10 --from 0", "455052511"},
                 {"count 1e12 1e12+1e10", "361840208"},
                 {"count 1e15 1e15+1e10", "289531946"},
                 {"count 1e18 1e18+1e10", "241272176"},
                 {"count 1e19 1e19+1e10", "228568014"}});
}

TEST_CASE("intervals above 2^64") {
  check_answers({{"count 2^64-1000 2^64+1000", "46"},
                 {"count 1e20 1e20+1e6", "21632"},
                 {"count 1e20 1e20+1e8", "2171072"},
                 {"count 2^64 2^64+1e10", "225431112"},
                 {"count 1e22 1e22+1e6", "19757"},
                 {"count 1e24-1e6 1e24", "18127"},
                 {"count 318665857834031151167461 318665857834031151167461", "0"},
                 {"count 4294967311^2-100 4294967311^2+100", "8"}});
}

TEST_CASE("--memory bounds the whole process") {
  const Finished finished = Site().run("count 1e20 1e20+1e10 --memory 256M");
  CHECK(finished.out == "217134492\n");
  // Sanitizers add memory of their own.
  if constexpr (!kIsSanitized) CHECK(finished.peak_memory_bytes <= std::uint64_t{256} << 20);
}

TEST_CASE("pi from a checkpoint, upwards and downwards") {
  check_answers({{"pi 1e12+1e10 --method sieve", "37969752226"},
                 {"pi 1e15+1e9", "29844599369090"},
                 {"pi 1e15-1e9", "29844541468540"},
                 {"pi 1e15-1e9 --task-size 4e8", "29844541468540"},
                 {"pi 1e18+1e9", "24739954311867945"},
                 {"pi 1e20+1e8", "2220819602563089912"}});
  CHECK(mentions(Site().run("pi 1e15-1e6").err, "down from the checkpoint π(1e15)"));
}

TEST_CASE("nth") {
  check_answers({{"nth 1", "2"},
                 {"nth 2", "3"},
                 {"nth 3", "5"},
                 {"nth 1e9", "22801763489"},
                 {"nth 37607912018", "999999999989"},
                 {"nth 37607912019", "1000000000039"},
                 {"nth 18435599767349200867866", "999999999999999999999743"}});
  CHECK(mentions(Site().run("nth 10").err, "sieved once on this machine"));
  for (const std::int64_t rank : {25, 26, 9'592, 100'001, 664'580, 1'234'567, 50'000'000}) {
    CHECK(Site().answer("nth " + std::to_string(rank)) == std::to_string(primesieve::nth_prime(rank)));
  }
}

TEST_CASE("primes lists what libprimesieve lists, across every change of length") {
  const Site site;
  CHECK((site.run("primes 0 1100000").out == lines_of_primes(0, 1'100'000)));
  CHECK((site.run("primes 1e12-3e4 1e12+3e4").out == lines_of_primes(999'999'970'000, 1'000'000'030'000)));
  CHECK(site.answer("primes 2^64-60 2^64+14") == "18446744073709551557\n18446744073709551629");
  CHECK(site.answer("primes 0 5 --json") == "[\n\"2\",\n\"3\",\n\"5\"\n]");
  CHECK(site.answer("primes 24 28 --json") == "[]");
}

TEST_CASE("a reader that goes away ends the program quietly") {
  const Site site;
  for (const char* question : {"primes 0 1e13", "table 0 1e8 --step 1", "lambda 1 1e12 --list"}) {
    const std::string pipeline =
        program("primeherd") + " --quiet --state " + site.state() + " " + question + " | head -2";
    const Finished finished = Process({"bash", "-o", "pipefail", "-c", pipeline}).wait();
    CHECK(finished.status == 0);
    CHECK(split(finished.out, '\n').size() == 2);
    for (const std::string& line : split(finished.err, '\n')) CHECK(line.starts_with("Estimate: "));
  }
}

TEST_CASE("lambda --list gives the surviving generators, by either engine") {
  const std::string expected = "21 127\n-22 -131\n-23 -137\n23 139\n-25 -149\n25 151";
  CHECK(Site().answer("lambda 20 25 --list") == expected);
  CHECK(Site().answer("lambda 20 25 --list --engine paper") == expected);
}

TEST_CASE("a short question leaves the state alone") {
  const Site site;
  CHECK(site.answer("pi 1e6+3") == "78499");
  CHECK(site.answer("table 100 200 --step 100") ==
        "x\tpi\tprimes\talpha\tbeta\ttwins\n200\t46\t21\t10\t11\t7");
  CHECK_FALSE(std::filesystem::exists(site.state()));
}

TEST_CASE("bad input gets one line with the cause, and status 2") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"pi 10.10", "10.10"},
      {"pi 2-3", "negative"},
      {"pi -5", "negative"},
      {"pi 1e31", "1e31"},
      {"count 0 1e25", "1e25"},
      {"pi 2e24 --method sieve", "up to 1e24"},
      {"pi 100 --method fast", "auto, sieve, combinatorial"},
      {"pi 100 --method combinatorial --from 10", "--from means the sieve"},
      {"pi 100 --method sieve --double-check", "--verify full"},
      {"pi 1e30 --memory 100M", "needs --memory"},
      {"submit pi 1e30 --memory 100M", "needs --memory"},
      {"pi 2^200", "2^200"},
      {"pi 9^9^9", "9^9^9"},
      {"pi ten", "ten"},
      {"pi", "H is missing"},
      {"count 1 2 3", "unexpected argument"},
      {"pi 100 --from 7", "not a checkpoint"},
      {"pi 100 --anchor maybe", "auto, never"},
      {"count 10 5", "greater"},
      {"lambda 0 5", "at least 1"},
      {"lambda 1 3 --engine paper", "C1 >= 8"},
      {"lambda 1 1e24", "at most"},
      {"nth 0", "at least 1"},
      {"nth 1e23", "beyond"},
      {"table 0 10", "--step is missing"},
      {"table 0 10 --step 0", "at least 1"},
      {"table 0 10 --step 1 --mod 7", "divide 120"},
      {"table 0 1e24 --step 1", "at most 1e12 rows"},
      {"pi 5 --threads 0", "--threads"},
      {"pi 5 --memory 1M", "at least"},
      {"pi 5 --task-size 0", "--task-size"},
      {"wait 7", "no job"},
      {"restore absent", "no file"},
      {"stauts", "Did you mean status?"},
      {"checkpoint imprt x", "Did you mean import?"},
      {"pi 5 --thread 1", "Did you mean --threads?"},
      {"submit", "name a command"}};
  for (const auto& bad : cases) {
    INFO(bad.first);
    check_refused_in_one_line(Site().run(bad.first), bad.second);
  }
}

TEST_CASE("a question that is queued twice gets a warning") {
  const Site site;
  CHECK(site.run("submit count 0 1e9 --quiet").err.empty());
  const Finished again = site.run("submit count 0 1e9 --quiet");
  CHECK(again.out == "2\n");
  CHECK(mentions(again.err, "Job 1 asks this already"));
}

TEST_CASE("stored results are printed with the options of the command that asks again") {
  const Site site;
  for (const unsigned modulus : {4, 10, 120}) {
    view::Answer answer;
    parse_json(site.answer("count 0 1000 --task-size 500 --json --mod " + std::to_string(modulus)), answer);
    CHECK(answer.job() == 1);
    CHECK(answer.modulus() == modulus);
    CHECK(answer.classes(0).primes() == (modulus == 4 ? "80" : modulus == 10 ? "40" : "2"));
  }
  site.answer("table 0 10 --step 10 --task-size 5 --format csv");
  CHECK(site.answer("table 0 10 --step 10 --task-size 5").starts_with("x\tpi"));
}

TEST_CASE("one sentence says what was checked and what was not") {
  const Site site;
  CHECK(site.run("count 1e15 1e15+1e6").err ==
        "Checked: computed once on this machine, but not compared with any independent value of π.\n");
  CHECK(site.run("table 0 1e6 --step 1e5").err ==
        "Checked: computed once on this machine; the number of primes agrees with 1 checkpoint, but single "
        "rows, "
        "twins and residue classes had no such check.\n");
}

TEST_CASE("a state directory that cannot be written is named") {
  const Site site;
  const std::string inside_a_file = site.scratch.write("file", "") + "/state";
  check_refused_in_one_line(site.run("count 0 1000 --task-size 100 --state " + inside_a_file),
                            "state directory " + inside_a_file, 1);
}

TEST_CASE("settings come from the command line, then the environment, then the config file") {
  Site site;
  const std::string config =
      " --config " + site.scratch.write("config", "# defaults\njson = true\ntask_size = 10 # ten\n");
  view::Answer answer;
  parse_json(site.answer("count 1000 1099" + config), answer);
  CHECK(answer.answer() == "16");
  CHECK(site.job("1").tasks_done() >= 10);

  site.environment = {"PRIMEHERD_JSON=no", "PRIMEHERD_TASK_SIZE=50"};
  CHECK(site.answer("count 2100 2199" + config) == "10");
  CHECK(site.job("2").tasks_done() == 2);
  CHECK(site.answer("--task-size 25 count 3000 3099" + config) == "12");
  CHECK(site.job("3").tasks_done() == 4);

  check_refused_in_one_line(site.run("pi 5 --config " + site.scratch.write("bad", "\nthreds = 2\n")),
                            "line 2: unknown key \"threds\"");
}

TEST_CASE("the help of every command has an example that starts with that command") {
  const Site site;
  std::size_t commands = 0;
  for (Words pending{""}; !pending.empty(); ++commands) {
    const std::string command = pending.back();
    pending.pop_back();
    const std::string help = site.answer(command + " --help");
    INFO(help);
    REQUIRE(help.find("Example:") != std::string::npos);
    CHECK(help.find("primeherd" + command, help.find("Example:")) != std::string::npos);
    const std::size_t list = help.find("Subcommands:\n");
    if (list == std::string::npos) continue;
    for (const std::string& line : split(help.substr(list, help.find("\n\n", list) - list), '\n')) {
      if (line.starts_with("  ") && line[2] != ' ') pending.push_back(command + " " + split(line)[0]);
    }
  }
  CHECK(commands > 30);
  CHECK(site.answer("help checkpoint add") == site.answer("checkpoint add --help"));
  CHECK(mentions(site.answer("count --help"), "[OPTIONS] A [B]\n"));
  CHECK(mentions(site.answer("status --help"), "[OPTIONS] [JOB]\n"));
}

}  // namespace
}  // namespace primeherd::testing
