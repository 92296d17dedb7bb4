#include "coordinator/store/store.hpp"

#include "common/protocol/codec.hpp"
#include "common/tasks/sieve/sieve_task.hpp"
#include "coordinator/store/copy.hpp"
#include "coordinator/store/database.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace primeherd {
namespace {

using testing::Scratch;

constexpr JobId kJob{7};
/// Beyond what SQLite's integers hold.
constexpr u128 kHuge = power(10, 23);
constexpr std::uint64_t kTopBit = std::uint64_t{1} << 63;

// Each field is named here a second time, so that one which rows.hpp forgets or swaps is noticed.
auto all_of(const Volunteer& v) {
  return std::tie(v.id, v.name, v.transport_key, v.trusted, v.standing, v.accepted, v.confirmed,
                  v.largest_confirmed);
}
auto all_of(const Machine& m) {
  return std::tie(m.id, m.volunteer, m.key, m.suspended, m.host, m.threads, m.vector_target, m.last_seen,
                  m.tasks, m.work);
}
auto all_of(const Job& j) {
  return std::tie(j.key, j.kind, j.details, j.verify, j.task_size, j.local, j.parent, j.id, j.state,
                  j.trouble, j.tasks_done, j.retries, j.reused, j.revision, j.lanes, j.name, j.priority,
                  j.created, j.ended, j.last_moved, j.run_time);
}
auto all_of(const Task& t) {
  return std::tie(t.job, t.lane, t.interval, t.demand, t.assurance, t.digest, t.summary, t.before);
}
auto all_of(const Lease& l) { return std::tie(l.id, l.task, l.worker); }
auto all_of(const Result& r) {
  return std::tie(r.task, r.lease, r.volunteer, r.machine, r.trusted, r.fate, r.evidence.bytes,
                  r.evidence.signature, r.origin, r.digest);
}
auto all_of(const AuditPoint& p) { return std::tie(p.job, p.position, p.pi); }
auto all_of(const Checkpoint& c) {
  return std::tie(c.x, c.pi, c.origin, c.standing, c.source, c.job, c.base, c.solid);
}
auto all_of(const Event& e) { return std::tie(e.time, e.job, e.text, e.is_lasting); }
auto all_of(const Redo& r) {
  return std::tie(r.volunteer, r.machine, r.newest_result, r.tasks, r.is_finished);
}

template <typename Row>
bool same(const Row& read, const Row& written) {
  return all_of(read) == all_of(written);
}
template <typename Row>
bool same(const std::vector<Row>& read, const std::vector<Row>& written) {
  return std::equal(read.begin(), read.end(), written.begin(), written.end(),
                    [](const Row& a, const Row& b) { return same(a, b); });
}

/// No two fields are equal, and none has its default.
Job odd_job() {
  u128 last = kHuge;
  const auto next = [&last] { return ++last; };
  Job job{{"κλειδί", "kind", "details", Verify::none, next(), true, JobId{3}, "name", 13},
          kJob,
          Job::State::failed,
          "trouble",
          kTopBit + 1,
          11,
          next(),
          12};
  std::tie(job.created, job.ended, job.last_moved, job.run_time) = std::tuple(14, 15, 16, Seconds{17.5});
  for (const char* prefix : {"first", "second"})
    job.lanes.push_back({{next(), next()}, next(), next(), prefix, next(), next(), next()});
  return job;
}

Result result_for(u128 begin, std::uint64_t lease, std::uint32_t volunteer, std::uint32_t machine) {
  const Claim claim{PublicKey{1},
                    {kJob, LeaseId{lease}, sieve_work({begin, begin + 100})},
                    std::make_shared<SieveOutput>(Counts{{.lambda = lease}})};
  return {.task = {kJob, 0, begin},
          .lease = LeaseId{lease},
          .volunteer = VolunteerId{volunteer},
          .machine = MachineId{machine},
          .trusted = true,
          .evidence = sign_claim(claim, SigningKey(Secret{2})),
          .digest = claim.output->digest()};
}

/// Of the tasks that the redo means.
std::vector<u128> beginnings(const Store& store, const Redo& redo) {
  std::vector<u128> all;
  for (const AuthoredResult& result : store.results_to_redo(redo, {}, 9)) all.push_back(result.task.begin);
  return all;
}

TEST_CASE("every field of every record comes back from the disk") {
  const Volunteer volunteer{
      VolunteerId{3}, "Zoë's attic", PublicKey{0, 1, 0, 2}, true, Volunteer::Standing::banned, kTopBit + 4, 5,
      Seconds{6.5}};
  const Machine machine{
      MachineId{UINT32_MAX}, VolunteerId{3}, PublicKey{0, 3}, true, "pc'; --", 6, "AVX2", -7, 8,
      Seconds{9.25}};
  const Task task{kJob,      1,       {kHuge, kMaxNumber + 1}, Demand::second, Assurance::replicated, Hash{4},
                  "summary", "before"};
  const Task open{kJob, 1, {0, 1}};
  const Lease lease{LeaseId{UINT64_MAX}, task.key(), {MachineId{2}, kTopBit + 6}};
  const Result result = result_for(kHuge, kTopBit + 7, 3, 4);
  const AuditPoint point{kJob, kHuge, kHuge - 1};
  const Redo redo{VolunteerId{3}, MachineId{4}, 5, 6, true};
  const Checkpoint checkpoint{
      kHuge,     kHuge - 2, Checkpoint::Origin::derived, Checkpoint::Standing::disputed, "a.csv", kJob,
      kHuge - 3, true};
  const Event event{1'900'000'000, kJob, "Λ", true};
  const std::string bytes("a\0\xff", 3);

  const Scratch scratch;
  auto writer = Store::open_to_write(scratch / "db");
  const Secret seed = writer->seed();
  std::apply([&writer](const auto&... row) { (writer->put(row), ...); },
             std::tuple(volunteer, machine, odd_job(), task, open, lease, point, redo, checkpoint));
  writer->add(result);
  writer->add(event);
  writer->set_setting("bytes", bytes);
  writer->commit();
  writer.reset();
  copy_database(scratch / "db", scratch / "copy");

  const auto store = Store::open_to_read(scratch / GENERATE("db", "copy"));
  CHECK(store->seed() == seed);
  CHECK(store->setting("bytes") == bytes);
  CHECK_FALSE(store->setting("other"));
  CHECK(same(store->volunteers(), {volunteer}));
  CHECK(same(store->machines(), {machine}));
  CHECK(same(store->job(kJob).value(), odd_job()));
  CHECK_FALSE(store->job(JobId{8}));
  CHECK(same(store->task_from({kJob, 1, 1}).value(), task));
  CHECK(same(store->open_tasks_from({kJob, 1}, 9), {open}));
  CHECK_FALSE(store->task_from({kJob, 0}));
  CHECK(same(store->leases(), {lease}));
  CHECK(same(store->results(result.task), {result}));
  CHECK(same(store->point_from(kJob, 0).value(), point));
  CHECK(same(store->redos(), {redo}));
  CHECK(same(store->checkpoints_from(0, 10), {checkpoint}));
  CHECK(same(store->checkpoints_based_on(kHuge - 3), {checkpoint}));
  CHECK(same(store->checkpoints_of(kJob), {checkpoint}));
  CHECK(same(store->events(kJob, 10), {event}));
}

TEST_CASE("positions are ordered as numbers, across every width") {
  const auto store = Store::open_to_write(":memory:");
  const std::vector<u128> ascending{0,         9,         10, 255, 256, kTopBit - 1, kTopBit, u128{1} << 64,
                                    kHuge - 1, kMaxNumber};
  for (auto x = ascending.rbegin(); x != ascending.rend(); ++x) {
    store->put(Task{kJob, 0, {*x, *x + 1}});
    store->put(AuditPoint{kJob, *x, *x});
    store->put(Checkpoint{*x, 1});
  }
  store->put(Task{JobId{8}, 0, {5, 6}});
  for (std::size_t i = 1; i < ascending.size(); ++i) {
    const u128 after_previous = ascending[i - 1] + 1;
    CHECK(store->task_from({kJob, 0, after_previous}).value().interval.begin == ascending[i]);
    CHECK(store->point_from(kJob, after_previous).value().position == ascending[i]);
    CHECK(store->checkpoints_from(after_previous, 1).at(0).x == ascending[i]);
    CHECK(store->checkpoint_at_or_below(ascending[i] - 1).value().x == ascending[i - 1]);
  }
  CHECK_FALSE(store->task_from({kJob, 0, kMaxNumber + 1}));

  store->put(Checkpoint{256, 1, Checkpoint::Origin::added, Checkpoint::Standing::disputed});
  store->remove_checkpoint(255);
  CHECK(store->checkpoint_at_or_below(1000).value().x == 10);
}

TEST_CASE("a row replaces the one with its key, and no other") {
  const auto store = Store::open_to_write(":memory:");
  Task first{kJob, 0, {0, 10}};
  const Task second{kJob, 0, {10, 20}};
  store->put(first);
  store->put(second);
  first.assurance = Assurance::trusted;
  store->put(first);
  CHECK(same(store->open_tasks_from({kJob}, 9), {second}));
  first.assurance = Assurance::open;
  store->put(first);
  CHECK(same(store->open_tasks_from({kJob}, 9), {first, second}));

  const Lease kept{LeaseId{1}, first.key()};
  const Lease ended{LeaseId{2}, first.key()};
  store->put(kept);
  store->put(ended);
  store->remove(ended);
  CHECK(same(store->leases(), {kept}));
}

TEST_CASE("results keep their order, and only the live ones name their authors' tasks") {
  const auto store = Store::open_to_write(":memory:");
  std::vector results{result_for(500, 9, 1, 1), result_for(500, 3, 2, 3), result_for(500, 5, 1, 2)};
  for (const Result& result : results) store->add(result);
  store->add(result_for(90, 4, 1, 1));
  CHECK(beginnings(*store, {VolunteerId{1}, MachineId{}, 4}) == std::vector<u128>{500, 500, 90});
  CHECK(beginnings(*store, {VolunteerId{1}, MachineId{}, 3}) == std::vector<u128>{500, 500});

  results[0].fate = Result::Fate::voided;
  store->set_fate(results[0]);
  CHECK(same(store->results({kJob, 0, 500}), results));
  CHECK(beginnings(*store, {VolunteerId{1}, MachineId{1}, 4}) == std::vector<u128>{90});
  CHECK(beginnings(*store, {VolunteerId{1}, MachineId{2}, 4}) == std::vector<u128>{500});
}

TEST_CASE("only the newest events are kept") {
  const auto store = Store::open_to_write(":memory:");
  for (WallTime time = 1; time <= 10'005; ++time) store->add(Event{time, kJob});
  store->add(Event{20'000, JobId{8}});
  store->add(Event{20'001});
  const std::vector<Event> all = store->events(std::nullopt, 20'000);
  CHECK(all.size() == 10'000);
  CHECK(all.back().time == 8);
  CHECK(same(store->events(kJob, 2), {Event{20'001}, Event{10'005, kJob}}));
}

TEST_CASE("no flood of events pushes out the record of who gave a wrong result") {
  const auto store = Store::open_to_write(":memory:");
  const Event charge{1, kJob, "ann gave a wrong result", true};
  store->add(charge);
  for (WallTime time = 2; time <= 15'000; ++time) store->add(Event{time, kJob});
  CHECK(same(store->events(kJob, 20).back(), charge));
}

TEST_CASE("a reused result is stored once, and read back with its evidence") {
  const Scratch scratch;
  const auto store = Store::open_to_write(scratch / "db");
  const Result source = result_for(500, 9, 1, 1);
  Result reused = source;
  reused.origin = kJob;
  reused.task.job = JobId{8};
  store->add(source);
  store->add(reused);
  store->commit();
  CHECK(same(store->results(reused.task), {reused}));
  CHECK(store->tasks_using(reused) == std::vector{source.task, reused.task});
  CHECK(connect(scratch / "db", SQLite::OPEN_READONLY)
            ->execAndGet("SELECT sum(length(signed_bytes)) FROM results")
            .getUInt() == source.evidence.bytes.size());
}

TEST_CASE("others see a write only once it is committed, and a snapshot never") {
  const Scratch scratch;
  CHECK_FALSE(Store::open_to_read(scratch / "db"));
  const auto writer = Store::open_to_write(scratch / "db");
  const auto reader = Store::open_to_read(scratch / "db");
  writer->put(Checkpoint{1});
  CHECK(writer->checkpoints_from(0, 9).size() == 1);
  CHECK(reader->checkpoints_from(0, 9).empty());
  writer->roll_back();
  CHECK(writer->checkpoints_from(0, 9).empty());
  {
    const Store::Snapshot snapshot(*reader);
    CHECK(reader->checkpoints_from(0, 9).empty());
    writer->put(Checkpoint{2});
    writer->commit();
    CHECK(reader->checkpoints_from(0, 9).empty());
  }
  CHECK(reader->checkpoints_from(0, 9).size() == 1);
}

TEST_CASE("the writer flushes every commit, to a file for its owner alone") {
  const Scratch scratch;
  const auto database = open_to_write(scratch / "db");
  CHECK(database->execAndGet("PRAGMA synchronous").getInt() == 2);
  CHECK(database->execAndGet("PRAGMA journal_mode").getString() == "wal");
  using std::filesystem::perms;
  for (const char* name : {"db", "db-wal"})
    CHECK(std::filesystem::status(scratch / name).permissions() == (perms::owner_read | perms::owner_write));
}

TEST_CASE("a stored value of the wrong form is damage, and not a number") {
  const Scratch scratch;
  const auto store = Store::open_to_write(scratch / "db");
  store->put(odd_job());
  store->add(result_for(0, 1, 1, 1));
  store->commit();
  connect(scratch / "db", SQLite::OPEN_READWRITE)
      ->exec(GENERATE("UPDATE lanes SET frontier = '12x'", "UPDATE jobs SET state = 6",
                      "UPDATE jobs SET verify = -1", "UPDATE results SET fate = 5",
                      "UPDATE results SET signature = x'00'", "UPDATE results SET signed_bytes = x'00'"));
  const auto read_all = [&store] {
    return store->job(kJob).value().lanes.size() + store->results({kJob}).size();
  };
  CHECK_THROWS_AS(read_all(), UnusableDatabase);
}

}  // namespace
}  // namespace primeherd
