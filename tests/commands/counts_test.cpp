// `pi` and `nth` by the combinatorial method, on one machine.

#include <csignal>

#include "tests/commands/peer_pi.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

TEST_CASE("--method combinatorial counts from nothing, and a short count leaves the state alone") {
  const Site site;
  for (const std::string x : {"0", "1", "2", "999", "1000", "1000000", "123456789012", "10000000000000"}) {
    for (const char* option : {" --method combinatorial", " --double-check"}) {
      const Finished finished = site.run("pi " + x + option);
      CHECK(finished.out == peer_pi(x) + "\n");
      CHECK(mentions(finished.err, "computed once on this machine"));
    }
  }
  CHECK(site.answer("nth 1e9 --method combinatorial") == "22801763489");
  CHECK_FALSE(std::filesystem::exists(site.state()));
}

TEST_CASE("the answer of a count says which checks it had") {
  const Site site;
  view::Answer answer;
  parse_json(site.answer("pi 3e12 --method combinatorial --json"), answer);
  CHECK_FALSE(answer.checked().double_checked());
  CHECK(mentions(answer.summary(), "no second run"));
  parse_json(site.answer("pi 3e12 --double-check --verify full --json"), answer = {});
  CHECK(answer.checked().double_checked());
  CHECK(answer.checked().replicated_share() == 1);
  CHECK(mentions(answer.summary(), "computed twice"));
  CHECK(mentions(answer.summary(), "a second run with other parameters gave the same"));
}

TEST_CASE("the planner counts once, and the neighbours sieve from its checkpoint") {
  const Site site;
  const Finished first = site.run("pi 12345678901234567");
  CHECK(first.out == "342720306129923\n");
  CHECK(mentions(first.err, "by the combinatorial method"));
  const Finished neighbour = site.run("pi 12345678901234567+1000");
  CHECK(neighbour.out == "342720306129954\n");
  CHECK(mentions(neighbour.err, "Sieving up from the checkpoint"));
  CHECK(mentions(neighbour.err, "computed combinatorially by job 1"));
  CHECK(site.answer("nth 342720306129923") ==
        split(site.answer("primes 12345678901234367 12345678901234567"), '\n').back());
}

TEST_CASE("`submit` computes a count of under a minute itself when no coordinator runs") {
  const Site site;
  CHECK(site.answer("submit pi 3e15") == "1");
  CHECK(site.job("1").answer() == "86688602810119");
  CHECK(site.answer("wait " + site.answer("submit nth 1e12")) == "29996224275833");
  // The sieve from the nearest checkpoint would take a minute, and nothing would audit it.
  const std::string options = GENERATE("--task-size 3e5", "--verify full");
  CHECK(mentions(site.run("submit nth 1e11 " + options).err, "combinatorial"));
}

TEST_CASE("a count goes on after kill -9, within a smaller --memory, and shows its terms") {
  const Site site;
  const std::string question = "pi 1e17+1e16 --threads 1";
  const auto first = site.start(question);
  view::Job job;
  REQUIRE(eventually([&] {
    const view::Status status = site.status();
    return status.jobs_size() > 0 && (job = status.jobs(0)).tasks_done() >= 1;
  }));
  first->signal(SIGKILL);
  REQUIRE(first->wait().status == 128 + SIGKILL);
  CHECK(job.kind() == "combinatorial");
  CHECK(job.lanes_size() == 6);

  const Finished second = site.run(question + " --memory 90M");
  CHECK(second.out == "2878709063250915\n");
  CHECK(mentions(second.err, "Resuming job 1 at"));
  // Sanitizers add memory of their own.
  if constexpr (!kIsSanitized) CHECK(second.peak_memory_bytes <= std::uint64_t{90} << 20);
  CHECK(site.run("verify -", site.run("export 1").out).out == second.out);
}

}  // namespace
}  // namespace primeherd::testing
