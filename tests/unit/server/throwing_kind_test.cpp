// A kind of job that throws, under the real server and the real referee.

#include <atomic>

#include "common/tasks/encoding.hpp"
#include "common/tasks/registry/task_kinds.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/server/client/control_client.hpp"
#include "coordinator/server/client/local_worker.hpp"
#include "coordinator/server/command_handler.hpp"
#include "coordinator/store/store.hpp"
#include "proto/work.pb.h"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

using namespace primeherd;
using namespace primeherd::testing;

namespace {

constexpr const char* kTrapKind = "trap";
constexpr Interval kTrapLane{0, 100};
/// Most traps lie in the second half of the lane, so that the job has results to keep.
constexpr u128 kTrapsFrom = 50;

std::atomic<bool> are_traps_set = true;

/// A job's details, which are also its tasks' parameters, name the one member that throws.
struct Trap {
  void pass(const std::string& member, u128 position = kTrapsFrom) const {
    if (are_traps_set && member == place && position >= kTrapsFrom)
      throw std::out_of_range("a bug in " + member);
  }
  std::string place;
};

class WidthOutput final : public Output {
 public:
  explicit WidthOutput(u128 width) : value(width) {}

  [[nodiscard]] Hash digest() const override { return hash_of(to_string(value)); }
  void encode(wire::Result& message) const override { message.set_output(to_string(value)); }

  const u128 value;
};

/// It counts the positions of its interval.
class TrapTask final : public TaskKind {
 public:
  explicit TrapTask(Trap trap) : trap_(std::move(trap)) {}

  [[nodiscard]] std::string_view name() const override { return kTrapKind; }
  [[nodiscard]] std::string parameters() const override { return trap_.place; }
  void encode(wire::Work& message) const override {
    trap_.pass("encode");
    message.mutable_named()->set_name(kTrapKind);
    message.mutable_named()->set_parameters(trap_.place);
  }
  [[nodiscard]] OutputPtr decode(const wire::Result& message) const override {
    trap_.pass("decode");
    return std::make_shared<WidthOutput>(decode_number(message.output()));
  }
  [[nodiscard]] OutputPtr compute(Interval interval, Kernels& /*kernels*/,
                                  Progress& /*progress*/) const override {
    trap_.pass("compute", interval.begin);
    return std::make_shared<WidthOutput>(interval.width());
  }
  [[nodiscard]] std::optional<std::string> why_impossible(Interval interval,
                                                          const Output& /*output*/) const override {
    trap_.pass("why_impossible", interval.begin);
    return std::nullopt;
  }
  [[nodiscard]] Seconds cost(Interval interval, std::uint64_t /*memory_bytes*/) const override {
    trap_.pass("cost", interval.begin);
    return Seconds{1e-3};
  }

 private:
  Trap trap_;
};

class TrapJob final : public AnsweringKind {
 public:
  explicit TrapJob(const std::string& details)
      : trap_{details}, lanes_{{"", "", {kTrapLane, std::make_shared<TrapTask>(trap_)}}} {}

  [[nodiscard]] std::string question() const override { return "trap " + trap_.place; }
  [[nodiscard]] std::string details() const override { return trap_.place; }
  [[nodiscard]] const std::vector<LanePlan>& lanes() const override { return lanes_; }
  [[nodiscard]] Staffing staffing() const override { return {.referee_time = Seconds::max()}; }
  [[nodiscard]] std::string summarize(LaneIndex /*lane*/, Interval /*interval*/,
                                      const Output& output) const override {
    return to_string(dynamic_cast<const WidthOutput&>(output).value);
  }
  [[nodiscard]] std::string fold(const std::string& prefix, const Task& task) const override {
    trap_.pass("fold", task.interval.begin);
    return to_string(decode_number(prefix.empty() ? "0" : prefix) + decode_number(task.summary));
  }
  u128 cut_at(const Job& /*job*/, LaneIndex /*lane*/, Interval wanted) override {
    trap_.pass("cut_at", wanted.begin);
    return wanted.end;
  }
  Step advance(JobControl& /*control*/, const Job& job) override {
    trap_.pass("the first advance");
    trap_.pass("advance", job.lanes[0].settled_end);
    return job.lanes[0].is_settled() ? Step::finished : Step::waiting;
  }
  void finished(JobControl& /*control*/, const Job& /*job*/) override { trap_.pass("finished"); }
  [[nodiscard]] JobReport report(const CheckpointRecords* /*records*/, const Job& job) const override {
    trap_.pass("report");
    JobReport report{.question = question()};
    if (job.state == Job::State::done) report.answer = job.lanes[0].prefix;
    return report;
  }

 private:
  Trap trap_;
  std::vector<LanePlan> lanes_;
};

class TrappedHerd {
 public:
  TrappedHerd() {
    add_task_kind(kTrapKind, [](const wire::Work& message, Interval /*interval*/) {
      return std::make_shared<TrapTask>(Trap{message.named().parameters()});
    });
    add_job_kind(kTrapKind, [](const std::string& details, const JobServices* /*services*/) {
      return std::make_unique<TrapJob>(details);
    });
    are_traps_set = true;
    control_.await_writer();
    const Identity identity(Store::open_to_read(directory_.database())->seed());
    referee_.emplace(directory_, identity.transport_key(), SieveOptions{}, std::nullopt);
  }

  std::uint32_t submit(const std::string& place) {
    control::Request request;
    encode({.key = place, .kind = kTrapKind, .details = place, .task_size = 10}, *request.mutable_submit());
    return control_.call(request).job();
  }

  void resume(std::uint32_t job) {
    control::Request request;
    request.set_resume(job);
    control_.call(request);
  }

  view::Job await_end(std::uint32_t job) {
    control::Request request;
    request.mutable_status()->set_job(job);
    view::Job shown;
    REQUIRE(eventually([&] {
      shown = control_.call(request).status().jobs(0);
      return shown.state() != "running";
    }));
    return shown;
  }

 private:
  Scratch scratch_;
  StateDirectory directory_{scratch_ / "state"};
  ControlClient control_{directory_};
  std::optional<LocalWorker> referee_;
};

}  // namespace

TEST_CASE("an exception from a kind stops that job only, and it can be resumed") {
  const std::string place = GENERATE("fold", "advance", "cut_at", "finished", "cost", "why_impossible",
                                     "compute", "encode", "decode");
  CAPTURE(place);
  TrappedHerd herd;
  const std::uint32_t trapped = herd.submit(place);
  const std::uint32_t beside = herd.submit("nowhere");
  const view::Job failed = herd.await_end(trapped);
  CHECK(failed.state() == "failed");
  CHECK_THAT(failed.why(), Catch::Matchers::EndsWith("a bug in " + place));
  if (!place.ends_with("code")) CHECK(failed.tasks_done() >= 4);  // those two know no position
  CHECK(herd.await_end(beside).answer() == "100");
  CHECK(herd.await_end(herd.submit("nowhere else")).answer() == "100");

  are_traps_set = false;
  herd.resume(trapped);
  const view::Job done = herd.await_end(trapped);
  CHECK(done.answer() == "100");
  CHECK(done.tasks_done() == 10);
}

TEST_CASE("a job that would throw at once is refused, with the cause") {
  TrappedHerd herd;
  CHECK_THROWS_WITH(herd.submit("the first advance"),
                    Catch::Matchers::EndsWith("a bug in the first advance"));
  CHECK(herd.await_end(herd.submit("nowhere")).answer() == "100");
}

TEST_CASE("a job whose report throws is shown without it") {
  TrappedHerd herd;
  const view::Job shown = herd.await_end(herd.submit("report"));
  CHECK(shown.state() == "done");
  CHECK_THAT(shown.notice(), Catch::Matchers::EndsWith("a bug in report"));
}
