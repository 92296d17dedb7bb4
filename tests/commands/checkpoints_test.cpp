#include <csignal>

#include "tests/commands/peer_pi.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

/// The line of `checkpoint list` for x, with single blanks; empty if there is none.
std::string listed(const Site& site, const std::string& x) {
  for (const std::string& line : split(site.answer("checkpoint list"), '\n')) {
    if (!line.starts_with(x + " ")) continue;
    std::string text;
    for (const std::string& word : split(line)) text.append(text.empty() ? "" : " ").append(word);
    return text;
  }
  return "";
}

TEST_CASE("the built-in checkpoints agree with libprimecount as far as it is quick") {
  primecount::set_num_threads(1);
  const Words rows = split(Site().answer("checkpoint export"), '\n');
  REQUIRE(rows.size() == 1 + 29 + 92);
  CHECK(rows[0] == "x\tpi");
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const Words cells = split(rows[row], '\t');
    if (cells[0].size() <= 14) CHECK(cells[1] == peer_pi(cells[0]));
  }
}

TEST_CASE("an answer that rests on a claim says so, until the claim is confirmed") {
  const Site site;
  site.answer("checkpoint add 2e12 73301896139");
  CHECK(listed(site, "2000000000000") == "2000000000000 73301896139 claimed added by hand");
  view::Answer answer;
  const Finished claimed = site.run("pi 2e12+1e6 --json");
  parse_json(claimed.out, answer);
  CHECK(answer.answer() == peer_pi("2000001000000"));
  CHECK(answer.rests_on_claim());
  CHECK(mentions(claimed.err, "claimed"));

  CHECK(site.answer("checkpoint compute 2e12") == "73301896139");
  parse_json(site.answer("pi 2e12+1e6 --json"), answer = {});
  CHECK_FALSE(answer.rests_on_claim());
  CHECK(listed(site, "2000000000000") ==
        "2000000000000 73301896139 confirmed computed combinatorially; counted once, equal to a value that "
        "was added or imported");
  CHECK(mentions(site.run("checkpoint compute 2e12").err, "Already known"));
}

TEST_CASE("removing a checkpoint withdraws what was derived from it") {
  const Site site;
  site.answer("checkpoint add 3e21 61943374158806910073");  // only an estimate, too high up for any audit
  site.answer("pi 3e21+1e4 --task-size 5e3");
  site.answer("pi 3e21+3e4 --task-size 5e3");
  CHECK(mentions(listed(site, "3000000000000000030000"), "claimed derived by job 2 from π(3e21+10000)"));
  CHECK(site.job("2").rests_on_claim());
  CHECK(mentions(site.answer("status"), "from a claim"));
  CHECK(mentions(site.answer("status 2"), "claimed"));
  CHECK(mentions(site.run("checkpoint remove 3e21").err, "withdrew 2 checkpoints"));
  CHECK(listed(site, "3000000000000000010000").empty());
  CHECK(listed(site, "3000000000000000030000").empty());
  check_refused_in_one_line(site.run("wait 2"), "removed", 1);
  check_refused_in_one_line(site.run("checkpoint remove 3e21"), "no checkpoint");
  check_refused_in_one_line(site.run("checkpoint remove 1e12"), "built in");
}

TEST_CASE("a wrong claim is flagged by a run that crosses it or starts from it") {
  for (const char* question : {"pi 3e9 --from 0", "pi 3e9 --from 2e9 --task-size 5e8"}) {
    const Site site;
    site.answer("checkpoint add 2e9 98222288");
    const Finished finished = site.run(question);
    CHECK(finished.out == "144449537\n");
    CHECK(mentions(finished.err, "is wrong"));
    CHECK(mentions(listed(site, "2000000000"), "disputed"));
    check_refused_in_one_line(site.run("pi 3e9 --from 2e9"), "wrong");
    check_refused_in_one_line(site.run("checkpoint add 2e9 98222288"), "wrong");
    site.answer("checkpoint add 2e9 98222287");
    CHECK(mentions(listed(site, "2000000000"), "98222287 claimed"));
  }
}

TEST_CASE("a checkpoint that cannot be right is refused") {
  const Site site;
  check_refused_in_one_line(site.run("checkpoint add 2e12 7330189613"), "impossible");
  check_refused_in_one_line(site.run("checkpoint add 1e10 455052512"), "contradicts");
  check_refused_in_one_line(site.run("checkpoint add 1e10+6 455052521"), "contradicts");
  check_refused_in_one_line(site.run("checkpoint add 1e10-6 455052512"), "contradicts");
}

TEST_CASE("stored results are reused") {
  const Site site;
  CHECK(site.answer("pi 1e9 --from 0 --task-size 1e8") == "50847534");
  const Finished doubled = site.run("pi 2e9 --from 0 --task-size 1e8");
  CHECK(doubled.out == "98222287\n");
  CHECK(mentions(doubled.err, "Reused stored results for 50.0%"));
  CHECK(listed(site, "2000000000") ==
        "2000000000 98222287 confirmed derived by job 2 from π(0); sieved once and audited");
}

TEST_CASE("a long run states its estimate and the cheaper way first, and Ctrl-C stops it") {
  for (const char* question : {"pi 3e15 --anchor never", "pi 3e15 --from 0", "count 1e15 3e15"}) {
    const Site site;
    const auto run = site.start(question);
    REQUIRE(run->says("Estimate: this will take about"));
    CHECK(mentions(run->err(), "would take about"));
    run->signal(SIGINT);
    CHECK(run->wait().status == 130);
  }
}

TEST_CASE("an import is all or nothing") {
  const Site site;
  check_refused_in_one_line(site.run("checkpoint import -", "2e9 98222287\n1e10 455052512\n"), "line 2");
  CHECK(listed(site, "2000000000").empty());
  const std::string file = site.scratch.write("good.csv", "x,pi\n2e9,98222287\n1e10,455052511\n1e31,1\n");
  CHECK(mentions(site.run("checkpoint import " + file).err,
                 "Added 1 checkpoint as claimed; 1 known already; 1 skipped"));
  CHECK(listed(site, "2000000000") == "2000000000 98222287 claimed imported from good.csv");
  check_refused_in_one_line(site.run("checkpoint import " + site.scratch / "missing"), "missing");
}

TEST_CASE("import reads what export and table write") {
  const Site source;
  const std::string table = "table 0 3e6 --step 999983 --mod 4";
  REQUIRE(source.run("checkpoint import -", source.answer(table)).status == 0);
  const std::string exported = source.answer("checkpoint export");
  CHECK(mentions(exported, "\n2999949\t216813\n"));
  for (const std::string& writer :
       Words{table + " --format csv", table + " --json", "checkpoint export", "checkpoint export --json"}) {
    const Site copy;
    CHECK(copy.run("checkpoint import -", source.answer(writer)).status == 0);
    CHECK(copy.answer("checkpoint export") == exported);
  }
}

}  // namespace
}  // namespace primeherd::testing
