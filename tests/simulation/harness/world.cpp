#include "tests/simulation/harness/world.hpp"

#include "tests/simulation/harness/truth.hpp"

namespace primeherd::simulation {
namespace {

constexpr Seconds kLatency{0.01};

PublicKey numbered_key(std::size_t number) {
  PublicKey key{};
  std::memcpy(key.data(), &number, sizeof number);
  return key;
}

}  // namespace

Policy toy_policy(Seconds probe_cost) {
  Policy policy;
  policy.work_cost = [](const Work& work, std::uint64_t) {
    return Seconds{static_cast<double>(work.interval.width()) / 100};
  };
  policy.least_width = [](u128, std::uint64_t) { return u128{1}; };
  policy.probe_cost = [probe_cost](u128) { return probe_cost; };
  return policy;
}

World::World(Setting setting) : setting_(std::move(setting)), random_(setting_.seed) {
  crash();
  add({.speed = setting_.referee_speed, .by_hand = setting_.referee_speed == 0});
  beat();
}

Worker& World::add(const Character& character) {
  Worker& worker = workers_.emplace_back(Worker{character});
  worker.self = {.machine_key = numbered_key(workers_.size()), .only_job = character.only_job};
  if (setting_.over_the_wire)
    worker.self.machine_key = worker.key.emplace(worker.self.machine_key).public_key();
  if (!worker.invite.empty()) {
    if (herd_->roster.find_volunteer(worker.invite) == nullptr)
      act([&](Herd& herd) { invite(herd, worker.invite, numbered_key(workers_.size()), worker.trusted); });
    worker.volunteer = herd_->roster.find_volunteer(worker.invite)->id;
  }
  if (!worker.by_hand) wake(worker, now_ + draw() * setting_.beat);
  return worker;
}

void World::act(const std::function<void(Herd&)>& action) {
  herd_->now.steady = now_;
  action(*herd_);
  commit();
}

JobId World::submit(const Order& order) {
  Order keyed = order;
  if (keyed.key.empty()) keyed.key = std::to_string(random_());
  JobId id{};
  act([&](Herd& herd) { id = primeherd::submit(herd, keyed); });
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
  run_until([this] { return herd_->running.empty(); }, limit);
}

void World::crash() {
  books_.roll_back();
  accepted_.resize(durable_);
  for (const auto& [task, lease] : accepted_) insist(books_.holds(task, lease), "an accepted result is lost");
  writes_committed_ = books_.writes();
  is_backed_up_ = false;
  ++starts_;
  probing_.clear();
  herd_.emplace(books_, setting_.policy, std::ref(random_), Moment{now_});
  books_.check(*herd_);
}

void World::back_up() { is_backed_up_ = true; }

bool World::is_suspended(const Worker& worker) const {
  if (herd_->roster[worker.volunteer].standing == Volunteer::Standing::suspended) return true;
  for (const auto& [id, machine] : herd_->roster.machines()) {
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
  Reply reply = (setting_.over_the_wire ? over_the_wire : directly)(*herd_, volunteer, sender, request);
  if (reply.receipt && (reply.receipt->outcome == Receipt::Outcome::accepted ||
                        reply.receipt->outcome == Receipt::Outcome::duplicate)) {
    const Assignment& done = request.report->claim.assignment;
    accepted_.emplace_back(TaskKey{done.job, done.work.interval.begin}, done.lease);
  }
  return reply;
}

void World::serve_batch() {
  herd_->now.steady = now_;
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
  if (conclude(*herd_)) at(now_ + kLatency, [this] { serve_batch(); });
  herd_->nudges.clear();  // they only save a wait, and may be lost
  herd_->news.clear();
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
    if (setting_.checks_every_step) books_.check(*herd_);
    if (on_commit) on_commit();
    if (chance(faults.crash_before_reply)) {
      crash();
      return false;
    }
  }
  start_probes();
  return true;
}

void World::start_probes() {
  for (const JobId id : herd_->running) {
    const auto& wanted = job(id).wanted_probes;
    if (wanted.empty() || !probing_.insert(id).second) continue;
    const Seconds cost = setting_.policy.probe_cost(wanted.front());
    at(now_ + cost, [this, id, cost, position = wanted.front(), start = starts_] {
      if (start != starts_) return;
      probing_.erase(id);
      audit_time_ += cost;
      act([&](Herd& herd) { probe_finished(herd, id, position, true_pi(position - 1)); });
    });
  }
}

void World::beat() {
  at(now_ + setting_.beat, [this] {
    beat();
    herd_->now.steady = now_;
    tick(*herd_);
    serve_batch();
  });
}

}  // namespace primeherd::simulation
