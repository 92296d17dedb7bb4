// `status` and `workers` as users run them: in a pipe, and on a terminal.

#include <csignal>

#include "tests/monitor/helpers.hpp"
#include "tests/monitor/terminal.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/puppet.hpp"

namespace primeherd::testing {

TEST_CASE("looking at a directory without a state says so, and creates nothing") {
  const Site site;
  CHECK(has(site.answer("status"), "There is no state in " + site.state()));
  CHECK(has(site.answer("workers"), "There is no state in " + site.state()));
  CHECK(!site.status().coordinator_up());
  CHECK(site.workers().workers().empty());
  CHECK(site.run("status 1").status == 2);
  Terminal terminal(site, "status --watch");
  CHECK(terminal.shows("There is no state"));
  CHECK(!std::filesystem::exists(site.state()));

  site.answer("submit count 0 1e9");
  CHECK(terminal.shows("Job 1  count 0 1e9"));
}

TEST_CASE("status follows a job from a coordinator that is down to its answer") {
  Site site;
  site.answer("submit pi 1e7 --from 0 --task-size 5e6 --verify none");
  CHECK(site.answer("status").starts_with("The coordinator is down."));
  CHECK(has(site.answer("status"), "To do: run `primeherd serve`"));

  const auto server = site.serve();
  CHECK(site.answer("status").starts_with("The coordinator is up at " + site.address()));
  CHECK(has(site.answer("status"), "Why:   no workers are connected"));
  site.answer("pause 1");
  CHECK(has(site.answer("status"), "To do: run `primeherd resume 1`"));
  site.answer("resume 1");

  Puppet puppet(parse_token(invite(site, {kMarkupName, "--trusted"})), kEscapeName);
  invite(site, {"late"});
  puppet.report(puppet.compute(puppet.ask().value()));
  const Assignment second = puppet.ask().value();
  const std::string detail = site.answer("status 1");
  const std::string workers = site.answer("workers");
  CAPTURE(detail, workers);
  CHECK(has(detail, "π(5e6) = 348513"));
  CHECK(has(detail, "5 M of 10 M sieved"));
  CHECK(has(detail, "1 done, 1 in flight"));
  CHECK(has(detail, "The coordinator started"));
  CHECK(has(detail, "\n5000001 "));
  CHECK(has(detail, "Queued pi 1e7"));
  const std::string names = kMarkupName + "  " + kEscapeNameShown;
  for (const std::string& text : {detail, workers}) {
    CHECK(has(text, names));
    CHECK(!has_control_codes(text));
  }
  CHECK(has(workers, "never"));

  puppet.report(puppet.compute(second));
  site.answer("wait 1");
  CHECK(has(site.answer("status"), "Job 1  pi 1e7  done  664579  100% verified"));
}

TEST_CASE("status and workers give up on a coordinator that hangs") {
  Site site;
  const auto server = site.serve();
  server->signal(SIGSTOP);
  for (const auto& command : {site.start("status"), site.start("workers")}) {
    CHECK(command->wait().status == 1);
    CHECK(has(command->err(), "no answer from process " + std::to_string(server->id())));
  }
}

TEST_CASE("colour is for terminals without NO_COLOR") {
  const Site site;
  site.answer("submit count 0 1e9");
  const auto has_colour = [&site](const std::string& arguments, const Words& environment) {
    Terminal terminal(site, arguments, environment);
    REQUIRE(eventually([&] { return has(terminal.output(), "coordinator is"); }));
    return has(terminal.output(), "\033");
  };
  for (const char* arguments : {"status", "status 1", "status --watch", "workers"}) {
    CAPTURE(arguments);
    CHECK(has_colour(arguments, {}));
    CHECK(!has_colour(arguments, {"NO_COLOR=1"}));
    CHECK(!has_colour(arguments, {"TERM=dumb"}));
  }
}

TEST_CASE("--watch fills the terminal, follows a resize and shows changes") {
  const Site site;
  for (int job = 1; job <= 8; ++job) site.answer("submit count 0 1e1" + std::to_string(job));
  Terminal terminal(site, "status --watch");
  REQUIRE(terminal.shows("Job 8"));
  CHECK(terminal.frame().size() == 24);
  CHECK(widest(terminal.frame()) <= 80);

  terminal.resize(40, 10);
  REQUIRE(eventually([&] { return terminal.frame().size() == 10 && widest(terminal.frame()) <= 40; }));
  CHECK(terminal.shows("more unfinished"));
  terminal.resize(120, 70);
  REQUIRE(eventually([&] { return terminal.frame().size() == 70; }));
  site.answer("pause 3");
  CHECK(terminal.shows("primeherd resume 3"));
}

TEST_CASE("--watch gives the terminal back, however it ends") {
  Site site;
  site.answer("submit count 0 1e12");
  const auto server = site.serve();
  Terminal terminal(site, "status 1 --watch");
  REQUIRE(terminal.shows("no workers"));
  REQUIRE(!terminal.is_as_found());
  int expected = 130;

  SECTION("q") {
    terminal.type("xq");
    expected = 0;
  }
  SECTION("Ctrl-C") { terminal.type("\3"); }
  SECTION("SIGTERM") { terminal.process().signal(SIGTERM); }
  SECTION("q, while the coordinator hangs") {
    server->signal(SIGSTOP);
    REQUIRE(terminal.shows("No answer from the coordinator"));
    terminal.type("q");
    expected = 0;
  }
  SECTION("the end of the job") {
    site.answer("cancel 1");
    CHECK(eventually([&] { return has(terminal.output(), "cancelled"); }));
    expected = 0;
  }

  CHECK(terminal.process().wait().status == expected);
  CHECK(eventually([&] { return terminal.is_as_found(); }));
}

TEST_CASE("--watch in a pipe prints one report after another, until the job ends") {
  const Site site;
  site.answer("submit count 0 1e12");
  const auto text = site.start("status 1 --watch");
  const auto json = site.start("status 1 --watch --json");
  REQUIRE(eventually([&] { return !text->out().empty() && !json->out().empty(); }));
  site.answer("cancel 1");

  const Finished reports = text->wait();
  CHECK(reports.status == 0);
  CHECK(!has_control_codes(reports.out));
  CHECK(has(reports.out, "stalled"));
  CHECK(has(reports.out, "cancelled"));
  Words states;
  for (const std::string& line : split(json->wait().out, '\n')) {
    view::Status status;
    parse_json(line, status);
    states.push_back(status.jobs(0).state());
  }
  CHECK(states.front() == "running");
  CHECK(states.back() == "cancelled");
}

}  // namespace primeherd::testing
