#include "coordinator/server/server.hpp"

#include <algorithm>

#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/registry/herd.hpp"
#include "coordinator/server/command_handler.hpp"
#include "coordinator/server/disk_reserve.hpp"
#include "coordinator/server/listener.hpp"
#include "coordinator/server/worker_handler.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {
namespace {

/// One flush serves a whole batch, and its first reply waits for its last request.
constexpr std::size_t kBatchSize = 256;
constexpr std::size_t kBatchBytes = 16 << 20;
constexpr Seconds kTickInterval{0.25};
constexpr Seconds kStorageRetryInterval{1};
/// Room for this much counts as room again.
constexpr std::size_t kTrialWriteBytes = 64 << 10;
/// However many ask whether it can commit, it finds out no more often than this.
constexpr Seconds kHealthCheckInterval{5};

/// The first character of a worker's route says which socket it is on.
constexpr char kRemoteRoute = 'r';
constexpr char kLocalRoute = 'l';

Moment present() { return {steady_now(), std::time(nullptr)}; }

Policy policy_for(const ServerOptions& options) {
  Policy policy;
  policy.lease_time = options.lease_time.value_or(policy.lease_time);
  return policy;
}

struct WorkerExchange {
  VolunteerId volunteer{};
  std::string route;
  zmq::message_t request;
  std::optional<std::string> excess;
  wire::Reply reply;
};

struct CommandExchange {
  std::string route;
  control::Request request;
  control::Reply reply;
  /// Its reply stands, whatever becomes of the rest of the batch.
  bool is_answered = false;

  void refuse(const std::string& error) {
    reply = refuse_command(request, error);
    is_answered = true;
  }
};

struct Batch {
  std::vector<WorkerExchange> workers;
  std::vector<CommandExchange> commands;

  [[nodiscard]] bool has_large_request() const {
    return std::ranges::any_of(
        workers, [](const WorkerExchange& one) { return one.request.size() >= kLargeResultBytes; });
  }
};

/// A command has thrown, and may have left the scheduler half changed.
struct CommandFault : std::runtime_error {
  CommandFault(CommandExchange& failed, const std::string& cause, std::optional<JobFault> fault)
      : std::runtime_error(cause), exchange(&failed), of_job(std::move(fault)) {}

  CommandExchange* exchange;
  /// If a job is to blame.
  std::optional<JobFault> of_job;
};

/// False if its job is there already.
bool add_if_new(const JobFault& fault, std::vector<JobFault>& faults) {
  if (std::ranges::find(faults, fault.job, &JobFault::job) != faults.end()) return false;
  faults.push_back(fault);
  return true;
}

/// Refuses the commands that set the job going, since they would only bring the fault back. False if there
/// were none.
bool refuse_starters(Batch& batch, const JobFault& fault) {
  bool has_refused = false;
  for (CommandExchange& exchange : batch.commands) {
    const bool is_starter = (exchange.request.has_submit() && JobId{exchange.reply.job()} == fault.job) ||
                            (exchange.request.has_resume() && JobId{exchange.request.resume()} == fault.job);
    if (exchange.is_answered || !is_starter) continue;
    exchange.refuse("the job cannot run, since " + plain_text(fault.what()));
    has_refused = true;
  }
  return has_refused;
}

}  // namespace

class Server::Loop {
 public:
  Loop(const StateDirectory& directory, FileLock writer_lock, const ServerOptions& options)
      : directory_(directory),
        policy_(policy_for(options)),
        lock_(std::move(writer_lock)),
        store_(Store::open_to_write(directory.database())),
        identity_(store_->seed()) {
    reload();
    watch_disk();
    if (options.listen) {
      circumstances_.listen =
          to_string(listener_.emplace(context_, *options.listen, identity_.transport_secret()).address());
      attempt([this] {
        record_address();
        if (!herd_->state().jobs.running().empty())
          store_->add(Event{herd_->state().now.wall, std::nullopt, "The coordinator started"});
      });
    }
    local_.bind(directory.work_socket());
    control_.bind(directory.control_socket());
  }

  [[nodiscard]] Address address() const { return listener_.value().address(); }
  [[nodiscard]] const Identity& identity() const { return identity_; }

  void run(const Flag& stop) {
    while (!stop.raised() && !is_displaced_) {
      await_input(stop);
      scheduler().set_time(present());
      if (listener_) listener_->attend(herd_->state().roster, now());
      Batch batch = gather();
      if (circumstances_.storage_error) try_storage_again();
      if (!circumstances_.storage_error) store(batch);
      if (circumstances_.storage_error) store_from_reserve(batch);
      reply_to(batch);
      spread_news();
      // Lists can come in at a hundred megabytes a second, so for them a tick is too long.
      if (is_tick_due() || batch.has_large_request()) watch_disk();
      if (is_tick_due()) {
        ticked_ = now();
        is_displaced_ = !listener_ && FileLock::is_held(directory_.serve_lock());
      }
    }
    if (!circumstances_.storage_error) attempt([this] { scheduler().store_machines(); });
    watch_disk();
  }

 private:
  Scheduler& scheduler() { return herd_->scheduler(); }
  [[nodiscard]] Seconds now() const { return herd_->state().now.steady; }

  /// Builds the herd from what is committed, with these jobs stopped and any that cannot be loaded.
  void reload(std::vector<JobFault> faults = {}) {
    for (herd_.reset(); !herd_;) {
      store_->roll_back();
      store_->begin();
      try {
        stopped_ = faults;
        std::erase_if(stopped_,
                      [this](const JobFault& fault) { return !stop_job(*store_, fault, present().wall); });
        herd_.emplace(*store_, policy_, AuditPolicy(), random_number, present());
      } catch (const JobFault& fault) {
        if (!add_if_new(fault, faults)) throw;
      }
    }
    for (const JobFault& fault : stopped_) herd_->provenance().withdraw_those_of(fault.job);
    scheduler().set_disk_low(is_disk_low_);
  }

  [[nodiscard]] bool has_large_results() const {
    const auto is_large = [](const auto& entry) { return entry.second.has_large_results; };
    return std::ranges::any_of(herd_->state().jobs.loaded(), is_large);
  }

  void watch_disk() {
    try {
      const Store::Size size = store_->size();
      if (is_disk_low_ && has_large_results() && reserve_.is_log_in_the_way()) empty_log();
      reserve_.keep(size);
      is_disk_low_ = reserve_.is_disk_low(size);
      scheduler().set_disk_low(is_disk_low_);
    } catch (const StorageError&) {
      return;  // the next write meets it too, and reports it
    }
  }

  void record_address() {
    if (store_->setting(kListenSetting) != circumstances_.listen)
      store_->set_setting(kListenSetting, *circumstances_.listen);
  }

  [[nodiscard]] bool is_tick_due() const { return now() - ticked_ >= kTickInterval; }

  void await_input(const Flag& stop) {
    std::vector<zmq::pollitem_t> items{
        control_.poll_item(), local_.poll_item(), {nullptr, stop.descriptor(), ZMQ_POLLIN, 0}};
    if (listener_) listener_->add_poll_items(items);
    poll_sockets(items, has_more_to_do_ ? Seconds{0} : ticked_ + kTickInterval - steady_now());
  }

  Batch gather() {
    Batch batch;
    while (auto letter = batch.commands.size() < kBatchSize ? control_.receive() : std::nullopt) {
      CommandExchange& exchange = batch.commands.emplace_back(CommandExchange{std::move(letter->route)});
      if (!exchange.request.ParseFromArray(letter->body.data(), static_cast<int>(letter->body.size()))) {
        exchange.request.clear_kind();
      }
    }
    while (auto letter = batch.workers.size() < kBatchSize ? local_.receive() : std::nullopt) {
      batch.workers.push_back({kLocal, kLocalRoute + letter->route, std::move(letter->body)});
    }
    for (std::size_t count = 0, bytes = 0; listener_ && count < kBatchSize && bytes < kBatchBytes; ++count) {
      auto visit = listener_->receive(now());
      if (!visit) break;
      bytes += visit->letter.body.size();
      batch.workers.push_back({visit->volunteer, kRemoteRoute + visit->letter.route,
                               std::move(visit->letter.body), std::move(visit->excess)});
    }
    return batch;
  }

  void apply(CommandExchange& exchange) {
    try {
      exchange.reply = answer_command(*herd_, identity_, circumstances_, exchange.request);
    } catch (const RecordsError&) {
      throw;
    } catch (const JobFault& fault) {
      throw CommandFault(exchange, "job " + to_string(fault.job) + " has failed, since " + fault.what(),
                         fault);
    } catch (const std::exception& error) {
      throw CommandFault(exchange, error.what(), std::nullopt);
    }
  }

  void apply(Batch& batch) {
    for (CommandExchange& exchange : batch.commands) {
      if (!is_query(exchange.request) && !exchange.is_answered) apply(exchange);
      if (exchange.request.status().try_storage() && now() - storage_tried_ >= kHealthCheckInterval)
        write_trial(1);
    }
    for (WorkerExchange& exchange : batch.workers) {
      const std::string_view request = exchange.request.to_string_view();
      exchange.reply = exchange.excess ? refuse_worker(request, wire::Refusal::OVER_LIMIT, *exchange.excess)
                                       : answer_worker(scheduler(), identity_.transport_key(),
                                                       {exchange.volunteer, exchange.route, request});
      if (listener_ && exchange.reply.receipt().outcome() == wire::Receipt::ACCEPTED)
        listener_->refund(exchange.volunteer);
    }
    if (is_tick_due() && !circumstances_.storage_error) scheduler().tick();
    has_more_to_do_ = scheduler().conclude();
  }

  /// Applies and commits the batch. After a fault it starts over from the disk, without the job or the
  /// command that caused it. False if the disk refused.
  bool store(Batch& batch) {
    for (std::vector<JobFault> faults = stopped_;; reload(faults)) {
      try {
        if (!attempt([&] { apply(batch); })) return false;
        shrink_after_deleting(batch);
        return true;
      } catch (const CommandFault& fault) {
        fault.exchange->refuse("nothing was changed: " + plain_text(fault.what()));
        if (fault.of_job) add_if_new(*fault.of_job, faults);
      } catch (const JobFault& fault) {
        const bool has_refused = refuse_starters(batch, fault);
        if (!add_if_new(fault, faults) && !has_refused) throw;
      }
    }
  }

  /// On a full disk, the commands that stop a job or free room still get through.
  void store_from_reserve(Batch& batch) {
    for (CommandExchange& exchange : batch.commands) {
      if (!frees_room(exchange.request) || exchange.is_answered) continue;
      store_->roll_back();
      empty_log();
      reload();
      Batch alone{.commands = {exchange}};
      const bool is_stored = store(alone);
      watch_disk();  // at once, or whatever has filled the disk would take the reserve too
      if (!is_stored) continue;
      exchange = std::move(alone.commands.front());
      exchange.is_answered = true;
    }
  }

  /// It spends the reserve, until the next `watch_disk`.
  void empty_log() {
    try {
      reserve_.release();
      store_->empty_log();
    } catch (const StorageError&) {
      return;  // it stays as it is, and can still be written to
    }
  }

  void shrink_after_deleting(const Batch& batch) {
    const auto has_deleted = [](const CommandExchange& exchange) { return exchange.reply.is_removed(); };
    if (scheduler().is_redoing() || std::ranges::none_of(batch.commands, has_deleted)) return;
    try {
      store_->shrink();
    } catch (const StorageError& error) {  // the deletion is committed, and its pages will be used again
      console::log_trouble(std::string("The database could not be made smaller: ") + error.what());
    }
    if (is_disk_low_ || circumstances_.storage_error) empty_log();
    watch_disk();
  }

  /// Commits the changes. If the disk refuses, memory goes back to what the disk has, and it returns false.
  template <typename Changes>
  bool attempt(Changes changes) {
    try {
      changes();
      store_->commit();
    } catch (const StorageError& error) {
      storage_tried_ = steady_now();
      has_more_to_do_ = false;
      if (listener_ && !circumstances_.storage_error)
        console::log_trouble("Nothing is acknowledged until it can be stored: " + plain_text(error.what()));
      circumstances_.storage_error = plain_text(error.what());
      reload();
      return false;
    }
    for (const JobFault& fault : std::exchange(stopped_, {})) {
      if (listener_)
        console::log_trouble("Job " + to_string(fault.job) + ": Failed: " + plain_text(fault.what()));
    }
    return true;
  }

  /// SQLite leaves a page alone if it would not change, so each trial has other contents.
  void write_trial(std::size_t bytes) {
    storage_tried_ = steady_now();
    const std::string mark = std::to_string(random_number());
    std::string trial;
    while (trial.size() < bytes) trial += mark;
    store_->set_setting("trial", trial);
  }

  void try_storage_again() {
    if (now() - storage_tried_ < kStorageRetryInterval) return;
    watch_disk();  // the reserve comes first, or the jobs would use it up
    try {
      store_->roll_back();
      write_trial(kTrialWriteBytes);
      if (listener_) record_address();
      store_->commit();
    } catch (const StorageError&) {
      return store_->roll_back();
    }
    circumstances_.storage_error.reset();
    if (listener_) console::log("The database takes writes again.");
    reload();  // gives every lease its full time again
  }

  void send_to_worker(const std::string& route, const wire::Reply& reply) {
    (route[0] == kRemoteRoute ? listener_->router() : local_)
        .send(route.substr(1), reply.SerializeAsString());
  }

  control::Reply answer_query(const control::Request& request) {
    try {
      return answer_command(*herd_, identity_, circumstances_, request);
    } catch (const UnusableDatabase&) {
      throw;
    } catch (const std::exception& error) {
      return refuse_command(request, plain_text(error.what()));
    }
  }

  void reply_to(Batch& batch) {
    const auto failure = circumstances_.storage_error;
    for (WorkerExchange& exchange : batch.workers) {
      if (failure) {
        exchange.reply = refuse_worker(exchange.request.to_string_view(), wire::Refusal::CANNOT_STORE,
                                       "the coordinator cannot store anything for now: " + *failure);
      }
      send_to_worker(exchange.route, exchange.reply);
    }
    for (CommandExchange& exchange : batch.commands) {
      if (is_query(exchange.request)) {
        exchange.reply = answer_query(exchange.request);
      } else if (failure && !exchange.is_answered) {
        exchange.reply = refuse_command(exchange.request, "nothing was stored: " + *failure);
      }
      control_.send(exchange.route, exchange.reply.SerializeAsString());
    }
  }

  void spread_news() {
    for (const WorkerId id : scheduler().take_nudges()) {
      if (const Presence* worker = herd_->state().roster.find_worker(id))
        send_to_worker(worker->self.route, wire::Reply());
    }
    for (const Event& event : scheduler().take_news()) {
      if (listener_) console::log((event.job ? "Job " + to_string(*event.job) + ": " : "") + event.text);
    }
  }

  const StateDirectory directory_;
  const Policy policy_;
  /// Released last, when the database and the sockets are closed.
  const FileLock lock_;
  const std::unique_ptr<Store> store_;
  const Identity identity_;
  const DiskReserve reserve_{directory_};
  std::optional<Herd> herd_;
  /// The jobs that `reload` has stopped, until that is committed.
  std::vector<JobFault> stopped_;
  Circumstances circumstances_;

  zmq::context_t context_;
  Router control_{context_};
  Router local_{context_};
  std::optional<Listener> listener_;

  Seconds ticked_{};
  Seconds storage_tried_{};
  bool has_more_to_do_ = false;
  bool is_disk_low_ = false;
  bool is_displaced_ = false;
};

Server::Server(const StateDirectory& directory, FileLock writer_lock, const ServerOptions& options)
    : loop_(std::make_unique<Loop>(directory, std::move(writer_lock), options)) {}

Server::~Server() = default;

Address Server::address() const { return loop_->address(); }

PublicKey Server::transport_key() const { return loop_->identity().transport_key(); }

std::string Server::ledger_fingerprint() const {
  return fingerprint(loop_->identity().ledger_key().public_key());
}

void Server::run(const Flag& stop) { loop_->run(stop); }

}  // namespace primeherd
