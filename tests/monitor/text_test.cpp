// What `status` and `workers` write, for herds that are set up in memory.

#include "common/protocol/codec.hpp"
#include "coordinator/jobs/registry/herd.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/monitor/screen/status_text.hpp"
#include "coordinator/monitor/screen/workers_text.hpp"
#include "coordinator/status/views.hpp"
#include "coordinator/store/store.hpp"
#include "tests/monitor/helpers.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::testing {
namespace {

constexpr std::time_t kNow = 1'800'000'000;

std::string text_of(const screen::Lines& lines) { return screen::render(lines, false); }

Words rows_of(const screen::Lines& lines) { return split(text_of(lines), '\n'); }

view::Job& add_job(view::Status& status, const std::string& state) {
  view::Job& job = *status.add_jobs();
  job.set_id(status.jobs_size());
  job.set_question("pi 1e18");
  job.set_state(state);
  job.set_fraction(state == "done" ? 1 : 0.25);
  job.set_settled_x("999999999999999999999999");
  job.set_settled_pi("18435599767349200867866");
  job.mutable_checked()->set_verified_share(0.125);
  if (state != "running") return job;
  job.set_workers(10'000);
  job.set_integers_per_second(1.23e13);
  job.set_seconds_left(21 * 86400);
  return job;
}

view::Worker& add_machine(view::Workers& workers, const std::string& name, const std::string& host) {
  workers.add_volunteers()->set_name(name);
  view::Worker& worker = *workers.add_workers();
  worker.set_volunteer(name);
  worker.set_host(host);
  worker.set_threads(8);
  worker.set_vector_target("AVX2");
  worker.set_integers_per_second(2.5e9);
  worker.set_connected(true);
  worker.set_standing("proven");
  return worker;
}

}  // namespace

TEST_CASE("a job that is not moving says why, and what to do") {
  const auto store = Store::open_to_write(":memory:");
  Herd herd(*store, Policy{}, AuditPolicy{}, random_number, {Seconds{1}, kNow});
  Scheduler& scheduler = herd.scheduler();
  Order order = sieve_order({SieveQuestion::Kind::count, 0, 999'999}, std::nullopt);
  order.verify = Verify::none;
  const auto report_all = [&] {
    scheduler.submit(order);
    scheduler.invite("attic", PublicKey{1}, true);
    const Presence& worker =
        *std::get<const Presence*>(scheduler.admit(VolunteerId{1}, {.kinds = {"sieve"}}));
    Kernels kernels({});
    Progress progress;
    while (const auto task = scheduler.ask(worker)) {
      const Claim claim{{}, *task, task->work.kind->compute(task->work.interval, kernels, progress)};
      scheduler.report(worker, claim, sign_claim(claim, SigningKey(Secret{})));
    }
  };
  Circumstances circumstances{"127.0.0.1:6161"};
  Words expected;

  SECTION("no workers") { expected = {"no-workers", "stalled", "no workers", "primeherd-worker --join"}; }
  SECTION("paused") {
    scheduler.pause(scheduler.submit(order));
    expected = {"paused", "paused", "paused", "primeherd resume 1"};
  }
  SECTION("coordinator down") {
    circumstances.listen.reset();
    expected = {"coordinator-down", "stalled", "is down", "primeherd serve"};
  }
  SECTION("disk full") {
    circumstances.storage_error = "the disk is full";
    expected = {"cannot-store", "stalled", "the disk is full", "make room"};
  }
  SECTION("interrupted") {
    order.local = true;
    expected = {"interrupted", "stalled", "has stopped", "primeherd count 0 999999"};
  }
  SECTION("auditing") {
    report_all();
    expected = {"auditing", "checking", "being audited", "wait"};
  }
  SECTION("repeating") {
    order.verify = Verify::full;
    report_all();
    expected = {"repeating", "checking", "computed again", "--trusted"};
  }

  scheduler.submit(order);
  const view::Status status = status_of(herd, circumstances, std::nullopt, false);
  CHECK(status.jobs(0).stall() == expected[0]);
  for (const auto text_for : {screen::overview_text, screen::job_text}) {
    const std::string text = text_of(text_for(status, {}, kNow));
    CAPTURE(text);
    CHECK(has(text, "Job 1  count 0 999999  " + expected[1]));
    CHECK(has(text.substr(text.find("Why:")), expected[2]));
    CHECK(has(text.substr(text.find("To do:")), expected[3]));
  }
}

TEST_CASE("a failed job gives its cause even in brief") {
  view::Status status;
  view::Job& job = add_job(status, "failed");
  job.set_stall("failed");
  job.set_why("the count differs every time");
  CHECK(
      has(text_of(screen::overview_text(status, {}, kNow)), "failed at 25.0%: the count differs every time"));
}

TEST_CASE("a running job shows how far it is and when it ends") {
  view::Status status;
  add_job(status, "running");
  const Words rows = rows_of(screen::overview_text(status, {80, 23}, kNow));
  CHECK(rows == Words{"The coordinator is down. No job below waits for it.", "",
                      "Job 1  pi 1e18  running on 10000 workers",
                      "  [#####...............] 25.0%  12.3 T/s  21 d 0 h left, ends " +
                          screen::clock_text(kNow + 21 * 86400, "%F"),
                      "  So far π(999999999999999999999999) = 18435599767349200867866, 12.5% verified"});
}

TEST_CASE("a combinatorial count is shown term by term, with no speed in integers") {
  view::Status status;
  view::Job& job = add_job(status, "running");
  job.clear_integers_per_second();
  for (const auto& [title, fraction] : {std::pair{"D", 0.5}, std::pair{"B", 0.0}}) {
    view::Lane& lane = *job.add_lanes();
    lane.set_title(title);
    lane.set_fraction(fraction);
    lane.set_share(0.5);
  }
  const Words rows = rows_of(screen::overview_text(status, {80, 23}, kNow));
  CHECK(rows.at(3).starts_with("  [#####...............] 25.0%  21 d 0 h left"));
  CHECK(rows.at(4) == "  D 50.0%; B 0%");
  CHECK(has(text_of(screen::job_text(status, {}, kNow)), "OF THE WORK"));
}

TEST_CASE("the overview fits its room, and accounts for every unfinished job") {
  const int unfinished = GENERATE(1, 2, 5, 19, 20, 21, 500);
  const std::size_t height = GENERATE(11, 23, 60);
  view::Status status;
  for (int i = 0; i < 100; ++i) add_job(status, "done");
  for (int i = 0; i < unfinished; ++i) add_job(status, "running");
  const Words rows = rows_of(screen::overview_text(status, {80, height}, kNow));
  CAPTURE(unfinished, height, rows);
  CHECK(rows.size() <= height);
  CHECK(widest(rows) <= 80);
  int accounted = 0;
  int done = 0;
  for (const std::string& row : rows) {
    accounted += has(row, "more unfinished") ? std::stoi(row.substr(4)) : int{has(row, "running")};
    if (has(row, "done")) CHECK(row.starts_with("Job " + std::to_string(100 - done++) + " "));
  }
  CHECK(accounted == unfinished);
  CHECK(done <= 5);
  if (unfinished == 1 && height > 11) CHECK(done == 5);
}

TEST_CASE("one job's view shares a small screen between its tasks and its newest events") {
  view::Status status;
  view::Job& job = add_job(status, "running");
  job.set_retries(3);
  job.set_audits_pending(1);
  job.mutable_checked()->set_audited_share(0.1);
  job.mutable_checked()->set_audit_points(2);
  for (int i = 0; i < 100; ++i) {
    view::TaskInFlight& task = *job.add_in_flight();
    task.set_first("999999999999999000000001");
    task.set_last("1000000000000000000000000");
    task.set_volunteer(kMarkupName);
    task.set_host(kEscapeName);
    job.add_events()->set_text("event " + std::to_string(i));
  }
  const screen::Lines lines = screen::job_text(status, {80, 23}, kNow);
  const std::string text = text_of(lines);
  CAPTURE(text);
  CHECK(lines.size() == 23);
  CHECK(widest(rows_of(lines)) <= 80);
  CHECK(!has_control_codes(text));
  CHECK(has(text, "3 retries"));
  CHECK(has(text, "10.0% agrees with 2 combinatorial counts; 1 under way"));
  CHECK(has(text, "999999999999999000000001   1 G"));
  CHECK(has(text, "\nand 999"));
  CHECK(text.ends_with("event 99\n"));
}

TEST_CASE("the table of workers is aligned around wide characters") {
  view::Workers workers;
  workers.set_coordinator_up(true);
  add_machine(workers, "数論研究室", "機械").set_share(0.75);
  view::Worker& away = add_machine(workers, "zoe\u0301", "\033[2J");
  away.set_connected(false);
  away.set_integers_per_second(0);
  away.set_last_seen_seconds(7300);
  away.set_share(0.25);
  view::Volunteer& late = *workers.add_volunteers();
  late.set_name("late");
  late.set_standing("new");
  CHECK(rows_of(screen::workers_text(workers, 80, 40)) ==
        Words{"1 of 2 machines connected, with 8 threads.", "",
              "VOLUNTEER   HOST  THREADS  VECTOR    SPEED     SEEN  SHARE  STANDING",
              "数論研究室  機械        8  AVX2    2.5 G/s      now  75.0%  proven",
              "zoe\u0301         ?[2J        8  AVX2          -  2 h ago  25.0%  proven",
              "late        -           -  -             -    never      -  new"});
}

TEST_CASE("the coordinator's own machine is listed, but counts as no worker") {
  view::Workers workers;
  workers.set_coordinator_up(true);
  add_machine(workers, "attic", "pc");
  add_machine(workers, "coordinator", "server").set_is_coordinator(true);
  const Words rows = rows_of(screen::workers_text(workers, 80, 40));
  CHECK(rows.front() == "1 of 1 machine connected, with 8 threads.");
  CHECK(rows.back().starts_with("coordinator"));
}

TEST_CASE("work that nobody has checked is not called verified, and a reopened job says so") {
  view::Status status;
  view::Job& job = add_job(status, "running");
  job.mutable_checked()->set_trusted_share(0.125);
  job.set_notice("Reopened");
  CHECK(has(text_of(screen::overview_text(status, {}, kNow)), "12.5% verified or trusted\n  ! Reopened\n"));
  job.mutable_checked()->set_audited_share(0.125);
  CHECK(has(text_of(screen::overview_text(status, {}, kNow)), "12.5% verified\n"));
}

TEST_CASE("ten thousand machines make a short table, with the suspended first") {
  view::Workers workers;
  for (int i = 0; i < 10'000; ++i)
    add_machine(workers, std::to_string(i) + "数論研究室数論研究室数論研究室", std::string(60, 'h'));
  workers.mutable_workers(9999)->set_standing("suspended");
  const Words rows = rows_of(screen::workers_text(workers, 80, 40));
  CHECK(rows.size() < 50);
  CHECK(widest(rows) <= 80);
  CHECK(rows.at(3).starts_with("9999数論"));
  CHECK(rows.at(3).ends_with("suspended"));
  CHECK(rows.at(43) == "and 9960 more; --all lists them");
  CHECK(screen::workers_text(workers, screen::kUnlimited, screen::kUnlimited).size() > 10'000);
}

}  // namespace primeherd::testing
