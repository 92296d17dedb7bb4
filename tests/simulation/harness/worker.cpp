#include "tests/simulation/harness/worker.hpp"

#include "tests/simulation/harness/books.hpp"
#include "tests/simulation/harness/truth.hpp"

namespace primeherd::simulation {
namespace {

using Kind = Request::Kind;

void finish(Worker& worker) {
  const Claim honest = honest_claim(worker.current->assignment);
  Claim claim = honest;
  const Work& work = honest.assignment.work;
  const auto nth = static_cast<unsigned>(worker.finished.size());
  if (is_sieved(work)) {
    if (worker.lie)
      claim = changed_claim(honest.assignment, [&](Counts& counts) { worker.lie(counts, work, nth); });
  } else if (worker.error) {
    claim.output = with_error(*honest.output, worker.error(nth));
  }
  if (const OutputPtr other = worker.tamper ? worker.tamper(work, *claim.output, nth) : nullptr)
    claim.output = other;
  if (claim.output != honest.output && claim.output->digest() != honest.output->digest()) ++worker.lies;
  worker.spool.push_back(worker.reporting(claim).report);
  worker.finished.push_back(*std::exchange(worker.current, std::nullopt));
}

std::optional<Request> hoard(Worker& worker, Seconds now) {
  if (worker.hoarding == Hoarding::silently) return std::nullopt;
  if (worker.hoarding == Hoarding::handing_back) {
    worker.current.reset();
    return Request{Kind::leave};
  }
  const double held = (now - worker.current->began).count();
  return Request{.kind = Kind::heartbeat,
                 .lease = worker.current->assignment.lease,
                 .fraction = worker.hoarding == Hoarding::faking_progress ? held / (held + 0.1) : 0};
}

}  // namespace

Claim honest_claim(const Assignment& assignment) {
  const Work& work = assignment.work;
  const bool is_unknown = is_sieved(work) && work.interval.end > kTableEnd;
  return {kCoordinator, assignment,
          is_unknown ? std::make_shared<SieveOutput>(invented_counts(work)) : true_output(work)};
}

Claim changed_claim(const Assignment& assignment, const std::function<void(Counts&)>& change) {
  Counts counts = counts_of(*honest_claim(assignment).output);
  change(counts);
  return {kCoordinator, assignment, std::make_shared<SieveOutput>(std::move(counts))};
}

Request Worker::reporting(const Claim& claim) const {
  return {.kind = Kind::report, .report = make_report(claim, key ? &*key : nullptr)};
}

std::optional<Request> Worker::step(Seconds now) {
  if (!online || (time_limit && now > *time_limit)) return std::nullopt;
  if (current && hoarding != Hoarding::no) return hoard(*this, now);
  if (current && now >= current->began + current->duration) finish(*this);
  const auto time_left = time_limit ? std::optional(*time_limit - now) : std::nullopt;
  if (!spool.empty()) {
    const bool is_free = !current && spool.size() == 1;
    return Request{is_free ? Kind::report_and_ask : Kind::report, time_left, {}, 0, spool.front()};
  }
  if (!current) return Request{Kind::ask, time_left};
  return Request{.kind = Kind::heartbeat,
                 .lease = current->assignment.lease,
                 .fraction = (now - current->began) / current->duration};
}

void Worker::hear(const Request& request, const Reply& reply, Seconds now, const Policy& policy) {
  if (reply.receipt) std::erase(spool, request.report);
  if (reply.drop && current && current->assignment.lease == request.lease) current.reset();
  insist(!reply.task || !is_version_1 || is_sieved(reply.task->work),
         "a released worker is sent a task that it exits on");
  if (reply.task && !current)
    current = {*reply.task, now, policy.cost(reply.task->work, self.memory_bytes) / speed};
}

void Worker::restart() {
  ++self.session;
  current.reset();
}

}  // namespace primeherd::simulation
