#include "tests/simulation/harness/world.hpp"

#include "common/tasks/combinatorial/pi_task.hpp"
#include "common/tasks/combinatorial/term_task.hpp"
#include "common/tasks/registry/task_kinds.hpp"
#include "tests/toy/kind/toy_kind.hpp"

namespace primeherd::simulation {
namespace {

constexpr Seconds kLatency{0.01};

PublicKey numbered_key(std::size_t number) {
  PublicKey key{};
  std::memcpy(key.data(), &number, sizeof number);
  return key;
}

}  // namespace

Policy toy_policy() {
  Policy policy;
  policy.cost = [](const Work& work, std::uint64_t) {
    const auto width = static_cast<double>(work.interval.width());
    const auto* task = dynamic_cast<const TermTask*>(work.kind.get());
    if (task == nullptr) return Seconds{width / 100};
    return Seconds{60 * width / static_cast<double>(combinatorial::extent(task->count, task->term).width())};
  };
  policy.efficient_width = [](const TaskKind&, u128, std::uint64_t) { return u128{1}; };
  return policy;
}

World::World(Setting setting) : setting_(std::move(setting)), random_(setting_.seed) {
  static std::once_flag registered;
  std::call_once(registered, register_toy_kind);
  setting_.audit.point_cost = setting_.point_cost;
  setting_.policy.cost = [point = setting_.point_cost, cost = setting_.policy.cost](const Work& work,
                                                                                    std::uint64_t memory) {
    return work.kind->name() == PiTask::kName ? std::min(point, Seconds{100}) : cost(work, memory);
  };
  crash();
  add({.speed = setting_.referee_speed, .by_hand = setting_.referee_speed == 0});
  beat();
}

Worker& World::add(const Character& character) {
  Worker& worker = workers_.emplace_back(Worker{character});
  worker.self = {.machine_key = numbered_key(workers_.size()),
                 .threads = character.threads,
                 .memory_bytes = character.memory_bytes,
                 .only_job = character.only_job,
                 .kinds = character.is_version_1 ? version_1_task_kind_names() : task_kind_names()};
  if (setting_.over_the_wire)
    worker.self.machine_key = worker.key.emplace(worker.self.machine_key).public_key();
  if (!worker.invite.empty()) {
    if (core().roster.find_volunteer(worker.invite) == nullptr)
      act([&](Herd& herd) {
        herd.scheduler().invite(worker.invite, numbered_key(workers_.size()), worker.trusted);
      });
    worker.volunteer = core().roster.find_volunteer(worker.invite)->id;
  }
  if (!worker.by_hand) wake(worker, now_ + draw() * setting_.beat);
  return worker;
}

void World::begin_batch() {
  herd_->scheduler().set_time({now_});
  queries_before_batch_ = books_.queries();
}

void World::act(const std::function<void(Herd&)>& action) {
  begin_batch();
  action(*herd_);
  commit();
}

JobId World::submit(const Order& order) {
  Order keyed = order;
  if (keyed.key.empty()) keyed.key = std::to_string(random_());
  JobId id{};
  act([&](Herd& herd) { id = herd.scheduler().submit(keyed); });
  return id;
}

Reply World::call(const Worker& worker, const Request& request) {
  Reply reply;
  act([&](Herd&) { reply = answer(worker.volunteer, worker.self, request); });
  return reply;
}

void World::at(Seconds time, std::function<void()> action) { agenda_.emplace(time, std::move(action)); }

void World::run_for(Seconds duration) {
  bool is_over = false;
  at(now_ + duration, [&is_over] { is_over = true; });
  run_until([&is_over] { return is_over; }, duration + setting_.beat);
}

void World::run_until(const std::function<bool()>& condition, Seconds limit) {
  for (const Seconds deadline = now_ + limit; !condition();) {
    insist(now_ <= deadline, "the herd has stalled");
    const auto event = agenda_.extract(agenda_.begin());
    now_ = event.key();
    event.mapped()();
  }
}

void World::finish(Seconds limit) {
  run_until([this] { return core().jobs.running().empty() && !herd_->scheduler().is_redoing(); }, limit);
}

void World::crash() {
  books_.roll_back();
  accepted_.resize(durable_);
  for (const auto& [id, lease] : accepted_) insist(books_.holds(id, lease), "an accepted result is lost");
  writes_committed_ = books_.writes();
  is_backed_up_ = false;
  herd_.emplace(books_, setting_.policy, setting_.audit, std::ref(random_), Moment{now_});
  books_.check(herd_->scheduler());
}

void World::back_up() { is_backed_up_ = true; }

bool World::is_suspended(const Worker& worker) const {
  if (core().roster[worker.volunteer].standing == Volunteer::Standing::suspended) return true;
  for (const auto& [id, machine] : core().roster.machines()) {
    if (machine.key == worker.self.machine_key) return machine.suspended;
  }
  return false;
}

void World::wake(Worker& worker, Seconds time) {
  worker.next_step = time;
  at(time, [this, &worker] {
    if (worker.next_step == now_) step(worker);
  });
}

void World::step(Worker& worker) {
  const std::optional<Request> request = worker.step(now_);
  Seconds next = now_ + setting_.beat;
  if (worker.current && worker.current->began + worker.current->duration > now_)
    next = std::min(next, worker.current->began + worker.current->duration);
  // A hoarder asks again before anyone else can.
  const bool is_leaving = request && request->kind == Request::Kind::leave;
  wake(worker, is_leaving ? now_ + kLatency / 100 : next);
  if (!request) return;
  transmit([this, exchange = Exchange{&worker, worker.self, *request}] {
    inbox_.push_back(exchange);
    if (!chance(faults.batched)) serve_batch();
  });
}

void World::transmit(const std::function<void()>& arrival) {
  for (int copies = chance(faults.repeated) ? 2 : 1; copies > 0; --copies) {
    if (chance(faults.lost)) continue;
    at(now_ + (chance(faults.late) ? 2 * draw() * setting_.policy.lease_time : kLatency), arrival);
  }
}

void World::deliver(const Exchange& exchange) {
  Worker& worker = *exchange.worker;
  if (!worker.online || worker.self.session != exchange.sender.session) return;
  worker.hear(exchange.request, exchange.reply, now_, setting_.policy);
  if (!exchange.reply.task) return;
  const Seconds end = std::max(now_, worker.current->began + worker.current->duration);
  if (end < worker.next_step && worker.hoarding == Hoarding::no) wake(worker, end);
}

Reply World::answer(VolunteerId volunteer, const Introduction& sender, const Request& request) {
  Reply reply =
      (setting_.over_the_wire ? over_the_wire : directly)(herd_->scheduler(), volunteer, sender, request);
  if (reply.receipt && (reply.receipt->outcome == Receipt::Outcome::accepted ||
                        reply.receipt->outcome == Receipt::Outcome::duplicate)) {
    const Assignment& done = request.report->claim.assignment;
    accepted_.emplace_back(done.job, done.lease);
  }
  return reply;
}

void World::serve_batch() {
  if (now_ < frozen_until_) return inbox_.clear();
  begin_batch();
  for (Exchange& exchange : inbox_)
    exchange.reply = answer(exchange.worker->volunteer, exchange.sender, exchange.request);
  if (commit()) {
    for (Exchange& exchange : inbox_) {
      // An empty reply changes nothing for a worker.
      const Reply& reply = exchange.reply;
      if (reply.task || reply.receipt || reply.drop) transmit([this, exchange] { deliver(exchange); });
    }
  }
  inbox_.clear();
}

bool World::commit() {
  if (herd_->scheduler().conclude()) at(now_ + kLatency, [this] { serve_batch(); });
  herd_->scheduler().take_nudges();  // they only save a wait, and may be lost
  herd_->scheduler().take_news();
  largest_batch_ = std::max(largest_batch_, books_.queries() - queries_before_batch_);
  if (books_.writes() != writes_committed_) {
    if (chance(faults.failed_commit)) {
      crash();
      return false;
    }
    // Since a backup, the open transaction stands for all that a restore would lose.
    if (!is_backed_up_) {
      books_.commit();
      durable_ = accepted_.size();
    }
    writes_committed_ = books_.writes();
    if (setting_.checks_every_step) books_.check(herd_->scheduler());
    if (on_commit) on_commit();
    if (chance(faults.crash_before_reply)) {
      crash();
      return false;
    }
  }
  return true;
}

void World::beat() {
  at(now_ + setting_.beat, [this] {
    beat();
    if (now_ < frozen_until_) return;
    begin_batch();
    herd_->scheduler().tick();
    serve_batch();
  });
}

}  // namespace primeherd::simulation
