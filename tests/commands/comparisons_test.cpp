// However short an answer is, it is compared with the stored checkpoints, and tells how they were checked.

#include "tests/commands/peer_pi.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

/// Claims that π(x) is one more than it is, and returns the truth.
std::string claim_one_too_many(const Site& site, const std::string& x) {
  std::string truth = peer_pi(x);
  site.answer("checkpoint add " + x + " " + truth + "+1");
  return truth;
}

view::Answer answer_to(const Site& site, const std::string& question) {
  view::Answer answer;
  parse_json(site.answer(question + " --json"), answer);
  return answer;
}

Words checks_under(const view::Answer& answer) {
  return {answer.checkpoint().checks().begin(), answer.checkpoint().checks().end()};
}

TEST_CASE("a count of under a second overrules a wrong claim") {
  const Site site;
  site.answer("checkpoint add 2e14 6270424651316");
  const Finished counted = site.run(GENERATE("pi 2e14 --double-check", "pi 2e14 --method combinatorial"));
  CHECK(counted.out == "6270424651315\n");
  CHECK(mentions(counted.err, "contradicts the checkpoint π(2e14) = 6270424651316"));
  CHECK(site.answer("pi 2e14") == "6270424651315");
}

TEST_CASE("a count of under a second confirms a right claim, and says so") {
  const Site site;
  site.answer("checkpoint add 2e12 73301896139");
  CHECK(mentions(site.run(GENERATE("pi 2e12 --double-check", "pi 2e12 --double-check --verify full")).err,
                 "This agrees with the checkpoint"));
  CHECK_FALSE(answer_to(site, "pi 2e12").rests_on_claim());
}

TEST_CASE("a sieve of a few milliseconds finds a wrong claim wherever it meets one") {
  const std::string question =
      GENERATE("pi 1e9+5000", "pi 1e9+9000", "pi 1e9+5000 --from 1e9", "count 1e9+1 1e9+5000",
               "table 1e9 1e9+9000 --step 1000", "table 1e9+77 1e9+9000 --step 1000 --format csv",
               "lambda 166666667 166669999");
  const Site site;
  const std::string truth = claim_one_too_many(site, "1000005000");
  const Finished finished = site.run(question);
  CAPTURE(question);
  CHECK(finished.out == Site().run(question).out);
  CHECK(mentions(finished.err, "is wrong"));
  CHECK_FALSE(
      mentions(site.answer("checkpoint export"), "\n1000005000\t" + std::to_string(std::stoll(truth) + 1)));
}

TEST_CASE("a short sieve that starts from a wrong claim and meets another value gives no answer") {
  const Site site;
  claim_one_too_many(site, "1000005000");
  check_refused(site.run("pi 1e9-100 --from 1e9+5000"), 1, "the checkpoint that this starts from is wrong");
  check_refused(site.run("pi 1e9-100 --from 1e9+5000"), 2, "was found to be wrong");
}

TEST_CASE("a short sieve that agrees with the stored checkpoints leaves no job") {
  const Site site;
  site.answer("checkpoint compute 1e9+5000");
  CHECK(site.answer("pi 1e9+9000 --from 1e9") == peer_pi("1000009000"));
  CHECK(site.answer("jobs --json") == "[]");
}

TEST_CASE("a short answer has a job checked again whose checkpoint it contradicts") {
  Site site;
  const auto server = site.serve();
  Puppet liar(parse_token(site.answer("invite lab --trusted")));
  site.answer("submit pi 1e22+1e3");
  while (const auto task = liar.ask()) liar.report(with_counts(liar.compute(*task), add_a_prime));
  const std::string lie = site.answer("wait 1");
  const std::string truth = Site().answer("pi 1e22+1e3");
  REQUIRE(lie != truth);

  CHECK(site.answer("pi 1e22+1e3 --from 1e22") == truth);
  CHECK(site.answer("checkpoint export").find(lie) == std::string::npos);
}

TEST_CASE("a job that is done is compared with a claim that came later") {
  const Site site;
  const std::string question =
      GENERATE("pi 3e8 --from 0 --task-size 1e8", "pi 3e8 --double-check --verify full");
  site.answer(question);
  site.answer("checkpoint remove 3e8");
  const std::string truth = claim_one_too_many(site, "300000000");
  CHECK(mentions(site.run("wait 1").err, "contradicts the checkpoint"));
  CHECK(site.answer(question) == truth);
  CHECK(site.answer("pi 3e8") == truth);
}

TEST_CASE("a short question is answered though the state cannot be read, and says what that leaves out") {
  const Site site;
  site.answer("checkpoint add 2e12 73301896139");
  site.scratch.write("state/primeherd.db", std::string(8192, 'x'));
  for (const char* question : {"pi 1e6+3", "pi 1e6+3 --method combinatorial"}) {
    const Finished finished = site.run(question);
    CHECK(finished.out == "78499\n");
    CHECK(mentions(finished.err, "Not compared with the stored checkpoints"));
  }
}

TEST_CASE("an answer from a checkpoint says how that was checked") {
  const Site site;
  // Too high for the audit of a short sieve, which would make that independent of the count.
  const std::string nth = "nth " + site.answer("pi 2e15") + "+9";
  for (const std::string& question :
       Words{"pi 2e15", "pi 2e15+1e3", "pi 2e15+1e6 --task-size 5e5", "pi 2e15+1e6+9", nth,
             "table 2e15 2e15+9 --step 3", "wait " + site.answer("submit " + nth)}) {
    CAPTURE(question);
    CHECK(mentions(site.run(question).err, "was counted once, but no second run"));
  }
  CHECK(checks_under(answer_to(site, "pi 2e15")) == Words{"once"});
  const std::string ledger = site.run("export " + site.answer("submit pi 2e15")).out;
  CHECK(mentions(Site().run("verify -", ledger).err, "The signer says that the base was counted once"));
  CHECK(
      mentions(answer_to(site, "pi 2e15+1e6").summary(), "π(2e15+1e6) was sieved once from π(2e15), which"));

  // A later check is added to the value, and so reaches all that was sieved from it.
  site.answer("pi 2e15 --double-check");
  CHECK(checks_under(answer_to(site, "pi 2e15")) == Words{"once", "double-checked"});
  CHECK(mentions(answer_to(site, "pi 2e15+1e6").summary(), "counted twice, with different parameters"));
  site.answer("pi 2e15 --method combinatorial --verify full");
  site.answer("delete 1");
  CHECK(checks_under(answer_to(site, "pi 2e15")) == Words{"twice", "double-checked"});
}

TEST_CASE("--verify full leaves a checkpoint that is as independent as one without it") {
  const Site site;
  site.answer("wait " + site.answer("submit pi 3e12 --method combinatorial --verify full"));
  CHECK(checks_under(answer_to(site, "pi 3e12")) == Words{"twice"});
  CHECK(mentions(site.run("checkpoint compute 3e12").err, "Already known"));
}

}  // namespace
}  // namespace primeherd::testing
