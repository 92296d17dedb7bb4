// Liars at a height where no audit can be afforded, against the real programs.

#include "tests/support/matchers.hpp"
#include "tests/support/puppet.hpp"
#include "tests/support/site.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

constexpr const char* kQuestion = "pi 1e22+3e5";
constexpr const char* kTable = "table 1e22 1e22+3e5 --step 1e5";
constexpr const char* kTrueAnswer = "201467286689315912238";
constexpr const char* kLie = "201467286689315912239";

/// Does all the tasks that there are, with one prime too many in the one that holds 1e22 + 1.
void lie_through(Puppet& liar) {
  while (const auto task = liar.ask()) {
    Claim claim = liar.compute(*task);
    if (task->work.interval.contains(power(10, 22) + 1)) {
      claim = with_counts(claim, [](Counts& counts) {
        add_a_prime(counts);
        if (!counts.cells.empty()) ++counts.cells[0];
      });
    }
    REQUIRE(liar.report(claim).receipt().outcome() == wire::Receipt::ACCEPTED);
  }
}

}  // namespace

TEST_CASE("a checkpoint that came from a lie audits nothing, and falls for good once it is contradicted") {
  Site site;
  const auto server = site.serve();
  Puppet liar(parse_token(site.answer("invite lab --trusted")));
  site.answer(std::string("submit ") + kQuestion + " --task-size 1e4");
  lie_through(liar);
  REQUIRE(site.answer("wait 1") == kLie);

  SECTION("the same lie again") {
    site.answer(std::string("submit ") + kTable);
    lie_through(liar);
    CHECK(mentions(site.run("wait 2").err, "not compared with any independent value"));
    CHECK(site.job("2").checked().audited_share() == 0);
  }
  SECTION("an honest table") {
    CHECK(mentions(site.answer(std::string(kTable) + " --task-size 1e5"), kTrueAnswer));
    CHECK(site.answer(kQuestion) == kTrueAnswer);
    CHECK(site.answer("pi 1e22+4e5") == Site().answer("pi 1e22+4e5"));
    const auto worker = site.worker(site.answer("invite attic --trusted"), "attic");
    CHECK(site.answer("wait 1") == kTrueAnswer);
    CHECK(site.status().suspended_size() == 1);
    CHECK_FALSE(mentions(site.answer("checkpoint export"), kLie));
  }
}

TEST_CASE("`ban --redo` counts the tasks that it reopens, and no others") {
  Site site;
  const auto server = site.serve();
  Puppet lab(parse_token(site.answer("invite lab --trusted")));
  const auto do_all = [&lab] {
    while (const auto task = lab.ask()) lab.report(lab.compute(*task));
  };
  // The referee confirms the three tasks of the first job, so they stand.
  site.answer("submit count 1e22+1 1e22+3e3 --task-size 1e3 --verify full");
  do_all();
  site.answer("wait 1");
  site.answer("submit count 2e22+1 2e22+5e3 --task-size 1e3");
  do_all();
  CHECK(mentions(site.run("ban lab --redo").err, "Redoing 5 tasks."));
  CHECK(site.job("2").tasks_queued() == 5);
}
