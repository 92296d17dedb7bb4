// Listing, naming, steering and deleting jobs.

#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/site.hpp"

namespace primeherd::testing {
namespace {

std::vector<view::JobEntry> listed(const Site& site) {
  std::vector<view::JobEntry> entries;
  for (std::string line : split(site.answer("jobs --json"), '\n')) {
    if (line.ends_with(',')) line.pop_back();
    if (line.starts_with('{')) parse_json(line, entries.emplace_back());
  }
  return entries;
}

TEST_CASE("`jobs` lists every job, with its dates and its answer") {
  const Site site;
  CHECK(site.answer("jobs --json") == "[]");
  CHECK_FALSE(std::filesystem::exists(site.state()));
  site.answer("count 0 1000 --task-size 500");
  for (int i = 0; i < 7; ++i) site.answer("submit count 0 1e" + std::to_string(9 + i));
  site.answer("cancel 2 3 4 5 6 7");
  CHECK_FALSE(mentions(site.answer("status"), "Job 1 "));

  const std::vector<view::JobEntry> jobs = listed(site);
  REQUIRE(jobs.size() == 8);
  CHECK(jobs[0].answer() == "168");
  CHECK((jobs[0].has_created() && jobs[0].created() <= jobs[0].ended()));
  CHECK(jobs[6].state() == "cancelled");
  CHECK_FALSE(jobs[7].has_ended());
  const Words row = split(split(site.answer("jobs"), '\n').at(1));
  CHECK(Words(row.begin(), row.begin() + 6) == Words{"1", "-", "count", "0", "1000", "done"});
  CHECK(row.back() == "168");
  CHECK(mentions(split(site.answer("jobs"), '\n').back(), "unfinished"));
}

TEST_CASE("a name stands wherever an id does") {
  const Site site;
  CHECK(site.answer("submit --name week-12 pi 3e15") == "1");
  CHECK(site.answer("wait week-12") == "86688602810119");
  CHECK(site.job("week-12").name() == "week-12");
  CHECK(site.run("verify -", site.run("export week-12").out).status == 0);
  check_refused(site.run("submit count 0 9 --name week-12"), 2, "job 1 is already called");
  check_refused(site.run("submit count 0 9 --name 12"), 2, "neither a number");
  check_refused(site.run("wait week-13"), 2, "no job");

  site.answer("submit count 0 1e9 --name long --priority 4");
  CHECK(site.job("long").priority() == 4);
  site.answer("change long --priority 2 --name short");
  site.answer("pause short");
  CHECK(mentions(site.answer("status"), "Job 2 (short)  count 0 1e9  paused, priority 2"));
  check_refused(site.run("change 2 --priority 0"), 2, "at least 1");
  site.answer("delete week-12");
  site.answer("change 2 --name week-12");
}

TEST_CASE("several jobs are steered at once, and one that refuses holds up no other") {
  const Site site;
  site.answer("count 0 1000 --task-size 500");
  for (const char* range : {"1e9", "2e9"}) site.answer(std::string("submit count ") + range);
  check_refused(site.run("pause 2 9 3"), 2, "no job \"9\"");
  CHECK(site.job("2").state() == "running");
  check_refused(site.run("pause 2 1 3"), 2, "job 1 is already done");
  CHECK(site.job("3").state() == "paused");
  site.answer("resume 2 3");
  check_refused(site.run("delete 2"), 2, "is unfinished");
  site.answer("cancel 2 3");
  site.answer("delete 1 2 3");
  CHECK(listed(site).empty());
  check_refused(site.run("wait 1"), 2, "was deleted");
  CHECK(site.answer("submit count 0 9") == "4");
}

TEST_CASE("`delete` frees a job's space, and keeps what others rest on") {
  const Site site;
  const auto bytes = [&site] { return std::filesystem::file_size(site.state() + "/primeherd.db"); };
  site.answer("count 0 3e6 --task-size 1e5");
  CHECK(mentions(site.run("count 0 5e6 --task-size 1e5").err, "Reused"));
  site.answer("table 0 3e6 --step 3 --task-size 1e5");
  const std::string ledger = site.run("export 2").out;
  const std::string checkpoints = site.answer("checkpoint export");
  const std::uintmax_t before = bytes();

  site.answer("delete 1 3");
  CHECK(bytes() < before / 5);
  CHECK(site.run("export 2").out == ledger);
  CHECK(site.answer("checkpoint export") == checkpoints);
  CHECK(mentions(site.run("count 0 7e6 --task-size 1e5").err, "Reused"));
  site.answer("delete 2");
  CHECK(site.run("verify - --recompute 99", site.run("export 4").out).out == "476648\n");
}

TEST_CASE("the checkpoint of a deleted job still falls with its author, or when it is contradicted") {
  Site site;
  const auto server = site.serve();
  Puppet liar(parse_token(site.answer("invite lab --trusted")));
  site.answer("submit pi 1e22+1e4");
  while (const auto task = liar.ask()) liar.report(with_counts(liar.compute(*task), add_a_prime));
  const std::string lie = site.answer("wait 1");
  site.answer("delete 1");
  REQUIRE(mentions(site.answer("checkpoint export"), lie));

  site.answer(GENERATE("ban lab --redo", "count 1e22+1 1e22+1e4 --task-size 5e3"));
  CHECK_FALSE(mentions(site.answer("checkpoint export"), lie));
  CHECK(site.answer("pi 1e22+1e4") == Site().answer("pi 1e22+1e4"));
}

TEST_CASE("`wait --timeout` gives up, and the job stays") {
  const Site site;
  site.answer("submit count 0 1e12");
  check_refused(site.run("wait 1 --timeout 0.2"), 124, "job 1 is not done yet");
  CHECK(site.job("1").state() == "running");
  check_refused(site.run("wait 1 --timeout soon"), 2, "--timeout");
}

TEST_CASE("`status` says how long a job has run and stalled, and its advice carries --state") {
  const Site site;
  site.answer("count 1e12 1e12+5e9 --task-size 1e9 --threads 1");
  CHECK(mentions(site.answer("status 1"), "Has run for "));
  site.answer("submit count 0 1e12");
  REQUIRE(eventually([&] { return site.job("2").has_stalled_seconds(); }));
  CHECK(mentions(site.answer("status"), "Stalled for "));
  CHECK(site.job("2").advice() == "run `primeherd serve`");
  CHECK(site.job("2 --state " + site.state()).advice() ==
        "run `primeherd serve --state " + site.state() + "`");
}

}  // namespace
}  // namespace primeherd::testing
