#include "worker/worker.hpp"

#include <deque>

#include "common/protocol/codec.hpp"
#include "common/tasks/registry/task_kinds.hpp"
#include "proto/work.pb.h"
#include "worker/computation.hpp"

namespace primeherd {
namespace {

constexpr Seconds kReplyTimeout{10};
/// A result must get through on a link of this many bytes a second.
constexpr double kSlowestLink = 10'000;
constexpr Seconds kFarewellTimeout{0.6};
constexpr Seconds kFirstBackoff{0.1};
constexpr Seconds kLongestBackoff{15};
constexpr Seconds kLongestLocalBackoff{0.2};
constexpr Seconds kLongestPause{60};
constexpr Seconds kDisplayInterval{0.25};
/// A coordinator that restarts in mid-handshake looks like a wrong one, but not several times running.
constexpr int kRefusalsToGiveUp = 3;

std::string explain(Silence silence, const Destination& destination) {
  const std::string place =
      destination.remote ? to_string(destination.remote->address) : destination.socket_file;
  switch (silence) {
    case Silence::name_not_found: return "name not found: cannot look up the host of " + place;
    case Silence::nobody_listening:
      return "nobody listening at " + place + ": is `primeherd serve` running, and its port open?";
    case Silence::wrong_server:
      return "wrong coordinator: what answers at " + place + " does not have the key in the token";
    case Silence::hung_up:
      return "no coordinator behind " + place +
             ": it accepts a connection and closes it, as a tunnel does while `primeherd serve` is down";
    case Silence::not_admitted:
      return "invite revoked: the coordinator at " + place + " has banned this invite, or does not know it";
    case Silence::connection_lost: return "lost the connection to " + place;
    default: return "no answer from " + place;
  }
}

}  // namespace

class Worker::Session {
 public:
  Session(WorkerOptions options, const Home& home, WorkerObserver& observer)
      : options_(std::move(options)), home_(home), observer_(observer) {
    sender_.set_machine_key(std::string(as_text(home.key().public_key())));
    sender_.set_session(random_number());
    sender_.set_host(options_.name.substr(0, kMaxNameBytes));
    sender_.set_threads(options_.sieve.threads);
    sender_.set_memory_bytes(options_.sieve.memory_bytes);
    sender_.set_vector_target(vector_target());
    sender_.set_only_job(static_cast<std::uint32_t>(options_.only_job.value_or(JobId{})));
    for (const std::string& kind : task_kind_names()) sender_.add_kinds(kind);
  }

  Ending run() {
    for (Spooled& result : home_.read_spool()) outbox_.push_back(std::move(result));
    try {
      work();
    } catch (...) {
      if (ever_admitted_) leave();
      throw;
    }
    const Ending why = *ending();
    leave();
    return why;
  }

  void stop() {
    stop_.raise();
    wake_.raise();
  }

 private:
  void work() {
    while (!ending()) {
      collect_result();
      if (awaited_ && steady_now() >= reply_deadline_) fail(Silence::timed_out);
      if (!awaited_ && steady_now() >= next_request_) send(next_request());
      observer_.progress(computation_ ? &computation_->assignment() : nullptr,
                         computation_ ? computation_->fraction() : 0);
      listen(std::min(kDisplayInterval, (awaited_ ? reply_deadline_ : next_request_) - steady_now()));
    }
    collect_result();
  }

  [[nodiscard]] std::optional<Ending> ending() const {
    if (stop_.raised()) return Ending::stopped;
    if (options_.time_limit && steady_now() - started_ >= *options_.time_limit) return Ending::time_limit;
    if (options_.idle_exit && !computation_ && !awaited_ &&
        last_attempt_ - last_needed_ >= *options_.idle_exit && last_attempt_ > last_needed_) {
      return in_touch_ ? Ending::idle : Ending::out_of_touch;
    }
    return std::nullopt;
  }

  Computation::Finished take_result() {
    try {
      return computation_->take_result();
    } catch (const std::exception&) {
      observer_.threw(computation_->assignment());
      throw;
    }
  }

  void collect_result() {
    if (!computation_ || !computation_->has_ended()) return;
    Computation::Finished finished = take_result();
    observer_.finished(computation_->assignment(), finished.primes, computation_->elapsed());
    if (!finished.spool_error.empty())
      observer_.trouble(finished.spool_error + "; sending the result from memory");
    outbox_.push_back(std::move(finished.result));
    computation_.reset();
    last_needed_ = steady_now();
    if (in_touch_) next_request_ = steady_now();
  }

  void fill(wire::Request::Ask& ask) const {
    if (!options_.time_limit) return;
    const Seconds left = started_ + *options_.time_limit - steady_now();
    ask.set_seconds_left(static_cast<std::uint32_t>(std::clamp(left.count(), 0.0, 1e9)));
  }

  [[nodiscard]] wire::Request next_request() const {
    wire::Request request;
    if (!outbox_.empty()) {
      encode(outbox_.front().claim, *request.mutable_report()->mutable_result());
      if (outbox_.size() == 1 && !computation_) fill(*request.mutable_report()->mutable_next());
    } else if (computation_) {
      request.mutable_heartbeat()->set_lease(static_cast<std::uint64_t>(computation_->assignment().lease));
      request.mutable_heartbeat()->set_fraction(computation_->fraction());
    } else {
      fill(*request.mutable_ask());
    }
    return request;
  }

  void send(wire::Request request) {
    request.set_version(kProtocolVersion);
    request.set_id(++last_id_);
    *request.mutable_sender() = sender_;
    const std::string bytes = request.SerializeAsString();
    channel_.send(bytes, stop_);
    awaited_ = request.kind_case();
    nudged_ = false;
    reply_deadline_ =
        steady_now() + kReplyTimeout + Seconds{static_cast<double>(bytes.size()) / kSlowestLink};
  }

  void listen(Seconds timeout) {
    const Channel::Arrival arrival = channel_.receive(timeout, wake_);
    if (wire::Reply reply; arrival.message && reply.ParseFromString(*arrival.message)) {
      if (reply.id() == 0) {
        nudged_ = true;
        next_request_ = steady_now();
      } else if (awaited_ && reply.id() == last_id_) {
        handle(reply);
      }
    } else if (arrival.silence == Silence::woken) {
      wake_.lower();
    } else if (arrival.silence != Silence::timed_out) {
      // With no connection to wait on: a failure if a reply is due, and otherwise the pause before a retry.
      if (awaited_) return fail(arrival.silence);
      if (wake_.wait(timeout)) wake_.lower();
    }
  }

  void fail(Silence silence) {
    channel_.close();
    const bool is_refused = silence == Silence::wrong_server || silence == Silence::not_admitted;
    refusals_ = is_refused && options_.destination.remote ? refusals_ + 1 : 0;
    const bool is_sure = refusals_ == 0 || refusals_ >= kRefusalsToGiveUp;
    if (is_sure) complain(explain(silence, options_.destination), refusals_ > 0);
    // The jitter keeps a herd from coming back all at once.
    pause(backoff_ * (0.5 + static_cast<double>(random_number() % 1000) / 2000));
    backoff_ = std::min(backoff_ * 1.6, options_.destination.remote ? kLongestBackoff : kLongestLocalBackoff);
  }

  void complain(const std::string& cause, bool turned_away) {
    if (stop_.raised()) return;
    if (turned_away && !ever_admitted_) throw std::runtime_error(cause);
    in_touch_ = false;
    observer_.trouble(cause + " (retrying)");
  }

  void pause(Seconds duration) {
    awaited_.reset();
    last_attempt_ = steady_now();
    next_request_ = last_attempt_ + std::min(duration, kLongestPause);
  }

  void handle(const wire::Reply& reply) {
    const auto kind = *awaited_;
    const Seconds advised{reply.next_request_ms() / 1000.0};
    refusals_ = 0;
    if (reply.has_refusal()) {
      const auto cause = reply.refusal().cause();
      complain(reply.refusal().text(),
               cause == wire::Refusal::OTHER_VERSION || cause == wire::Refusal::REVOKED);
      if (cause == wire::Refusal::REVOKED) drop_task();
      return pause(std::max(advised, Seconds{1}));
    }
    if (!std::exchange(in_touch_, true)) observer_.connected();
    ever_admitted_ = true;
    backoff_ = kFirstBackoff;
    if (kind == wire::Request::kReport && reply.has_receipt()) accept_receipt(reply.receipt());
    if (reply.drop()) drop_task();
    if (reply.has_task() && !computation_ && !stop_.raised()) start_task(reply.task());
    const bool has_more_to_say = !outbox_.empty() || reply.drop() || nudged_;
    pause(has_more_to_say ? Seconds{0} : advised);
    if (!reply.queue_empty()) last_needed_ = last_attempt_;
  }

  void accept_receipt(const wire::Receipt& receipt) {
    home_.unspool(outbox_.front().lease);
    outbox_.pop_front();
    if (receipt.outcome() == wire::Receipt::REJECTED) {
      // If a bit has flipped in the kernel's tables, they would spoil the next task too.
      if (!computation_) kernels_.release();
      observer_.rejected(receipt.reason());
    }
    const bool used =
        receipt.outcome() == wire::Receipt::ACCEPTED || receipt.outcome() == wire::Receipt::DUPLICATE;
    observer_.acknowledged(used, receipt.reason());
  }

  void start_task(const wire::Task& task) {
    try {
      computation_.emplace(decode(task), Computation::Means{kernels_, home_, options_.coordinator,
                                                            options_.idle_priority, wake_});
    } catch (const Malformed& error) {
      throw std::runtime_error(std::string("other version: cannot read the coordinator's task: ") +
                               error.what());
    }
  }

  void drop_task() {
    if (!computation_ || stop_.raised()) return;
    observer_.dropped(computation_->assignment());
    const LeaseId lease = computation_->assignment().lease;
    computation_.reset();
    home_.unspool(lease);  // it may have finished at the last moment
  }

  /// Delivers what it quickly can, and hands back the lease. What stays behind is in the spool.
  /// It tries even when out of touch: the coordinator may have come back during the last pause.
  void leave() {
    stop_.raise();
    if (computation_) computation_->abandon();
    const auto exchange = [this](const wire::Request& request) {
      send(request);
      const Seconds deadline = steady_now() + kFarewellTimeout;
      while (awaited_ && steady_now() < deadline) listen(deadline - steady_now());
    };
    if (!outbox_.empty()) {
      wire::Request report = next_request();
      report.mutable_report()->clear_next();
      exchange(report);
    }
    wire::Request farewell;
    farewell.mutable_leave();
    exchange(farewell);
  }

  const WorkerOptions options_;
  const Home& home_;
  WorkerObserver& observer_;
  wire::Sender sender_;
  Flag stop_;
  /// Raised along with `stop_`, and when a computation ends.
  Flag wake_;
  Channel channel_{options_.destination};
  Kernels kernels_{options_.sieve};
  std::optional<Computation> computation_;
  std::deque<Spooled> outbox_;

  std::uint64_t last_id_ = 0;
  /// The kind of the request whose reply is due.
  std::optional<wire::Request::KindCase> awaited_;
  const Seconds started_ = steady_now();
  Seconds reply_deadline_{};
  Seconds next_request_ = started_;
  Seconds last_attempt_ = started_;
  /// When there last was a task in hand or a job with work left for this worker.
  Seconds last_needed_ = started_;
  Seconds backoff_ = kFirstBackoff;
  int refusals_ = 0;
  bool nudged_ = false;
  bool in_touch_ = false;
  bool ever_admitted_ = false;
};

Worker::Worker(WorkerOptions options, const Home& home, WorkerObserver& observer)
    : session_(std::make_unique<Session>(std::move(options), home, observer)) {}

Worker::~Worker() = default;

Worker::Ending Worker::run() { return session_->run(); }

void Worker::stop() { session_->stop(); }

}  // namespace primeherd
