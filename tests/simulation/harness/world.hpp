#pragma once
// A coordinator with its real scheduler, kinds of job and store, among simulated workers and a simulated
// network, on a virtual clock. All chance comes from one seed.

#include <random>

#include "coordinator/jobs/registry/herd.hpp"
#include "tests/simulation/harness/books.hpp"
#include "tests/simulation/harness/worker.hpp"

namespace primeherd::simulation {

/// A policy under which small ranges stand for long jobs: a reference core counts 100 integers a second,
/// and takes 60 s for each term of a combinatorial count.
Policy toy_policy();
/// A point that no audit can afford.
inline constexpr Seconds kTooExpensive{1e9};

struct Setting {
  std::uint64_t seed = 1;
  /// Of one value of π for an audit, on a reference core.
  Seconds point_cost{0.4};
  Policy policy = toy_policy();
  AuditPolicy audit;
  /// Signed and serialised, as real workers speak.
  bool over_the_wire = true;
  /// Of the worker inside `serve`; 0 for none.
  double referee_speed = 4;
  /// Between two ticks, and between two calls of one worker.
  Seconds beat{2};
  /// Whether the books are checked after every commit, which takes time for every task.
  bool checks_every_step = true;
};

/// Chances, for each message or for each commit that has something to store.
struct Faults {
  double lost = 0;
  double repeated = 0;
  /// By up to two leases, so that it also overtakes and is overtaken.
  double late = 0;
  /// It shares a batch with later ones.
  double batched = 0;
  double failed_commit = 0;
  double crash_before_reply = 0;
};

/// Any call that lets time pass or commits may throw Violation.
class World {
 public:
  explicit World(Setting setting = {});
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  /// On a machine of its own. The invite is made if it is new.
  Worker& add(const Character& character);
  [[nodiscard]] Worker& referee() { return workers_.front(); }

  /// Applies and commits something at once, as a batch of its own.
  void act(const std::function<void(Herd&)>& action);
  JobId submit(const Order& order);
  Reply call(const Worker& worker, const Request& request);

  void at(Seconds time, std::function<void()> action);
  void run_for(Seconds duration);
  /// Throws Violation if the limit passes first.
  void run_until(const std::function<bool()>& condition, Seconds limit = Seconds{1e6});
  /// Until no job is running.
  void finish(Seconds limit = Seconds{1e6});

  /// The coordinator starts again from what is committed.
  void crash();
  /// The coordinator's process is stopped for a while, and goes on. What is sent to it meanwhile is lost.
  void freeze(Seconds duration) { frozen_until_ = now_ + duration; }
  /// The next crash or failed commit goes back to this state, as `restore` would.
  void back_up();

  [[nodiscard]] Seconds now() const { return now_; }
  [[nodiscard]] const Herd& herd() const { return *herd_; }
  [[nodiscard]] const Books& books() const { return books_; }
  [[nodiscard]] const Core& core() const { return herd_->state(); }
  /// As it is stored.
  [[nodiscard]] const Job& job(JobId id) const { return books_.entry(id).job; }
  [[nodiscard]] const Lane& lane(JobId id) const { return job(id).lanes.at(0); }
  [[nodiscard]] const std::deque<Worker>& workers() const { return workers_; }
  [[nodiscard]] bool is_suspended(const Worker& worker) const;
  /// The most queries that one batch has taken.
  [[nodiscard]] std::uint64_t largest_batch() const { return largest_batch_; }

  /// Uniform in [0, 1), in [low, high), and true with that probability.
  double draw() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  std::uint64_t draw(std::uint64_t low, std::uint64_t high) { return low + random_() % (high - low); }
  bool chance(double probability) { return probability > 0 && draw() < probability; }

  Faults faults;
  /// Called after each commit that stored something.
  std::function<void()> on_commit;

 private:
  struct Exchange {
    Worker* worker = nullptr;
    /// As it was when the request was sent.
    Introduction sender;
    Request request;
    Reply reply;
  };

  void wake(Worker& worker, Seconds time);
  void step(Worker& worker);
  void transmit(const std::function<void()>& arrival);
  void deliver(const Exchange& exchange);
  Reply answer(VolunteerId volunteer, const Introduction& sender, const Request& request);
  void begin_batch();
  void serve_batch();
  /// False if the coordinator went down before it could reply.
  bool commit();
  void beat();

  Setting setting_;
  std::mt19937_64 random_;
  Seconds now_{};
  std::multimap<Seconds, std::function<void()>> agenda_;
  Books books_;
  std::optional<Herd> herd_;
  std::deque<Worker> workers_;
  std::vector<Exchange> inbox_;

  std::uint64_t writes_committed_ = 0;
  /// Results that were accepted; the first `durable_` of them are committed.
  std::vector<std::pair<JobId, LeaseId>> accepted_;
  std::size_t durable_ = 0;
  bool is_backed_up_ = false;
  Seconds frozen_until_{};
  std::uint64_t queries_before_batch_ = 0;
  std::uint64_t largest_batch_ = 0;
};

}  // namespace primeherd::simulation
