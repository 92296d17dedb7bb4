// Links: herd_store herd_job_registry coordinator/server/worker_handler.cpp
// The input is a series of steps: a byte that says who does what, a length, and that many bytes. In protobuf,
// appending bytes changes fields, so they turn a valid request, or a right result before it is signed, into
// any other.
#include <random>

#include "common/protocol/codec.hpp"
#include "common/tasks/registry/task_kinds.hpp"
#include "coordinator/jobs/combinatorial/count_job.hpp"
#include "coordinator/jobs/registry/herd.hpp"
#include "coordinator/jobs/sieve/state.hpp"
#include "coordinator/server/worker_handler.hpp"
#include "coordinator/store/store.hpp"
#include "tests/fuzz/require.hpp"

namespace primeherd {
namespace {

constexpr PublicKey kCoordinator{1};

enum class Action { raw, ask, heartbeat, leave, report, report_changed, wait, count };

/// Set up once. Each input's changes are rolled back.
Store& prepared_store() {
  static const auto store = [] {
    auto made = Store::open_to_write(":memory:");
    Herd herd(*made, Policy{}, AuditPolicy{}, [] { return 0; }, {});
    Scheduler& scheduler = herd.scheduler();
    scheduler.invite("trusted", PublicKey{2}, true);
    scheduler.invite("one", PublicKey{3}, false);
    scheduler.invite("other", PublicKey{4}, false);
    const auto sieve = [](const SieveQuestion& question) {
      return sieve_order(question, std::nullopt).details;
    };
    scheduler.submit(
        {"count", kSieveKind, sieve({SieveQuestion::Kind::count, 0, 3000}), Verify::automatic, 1000});
    scheduler.submit(
        {"table", kSieveKind, sieve({SieveQuestion::Kind::table, 5000, 6000, 200}), Verify::none, 500});
    scheduler.submit(
        {"pi", CountJob::kName, CountJob::for_answer(200'000, kReferenceMemory, false, Seconds{0})});
    scheduler.conclude();
    made->commit();
    return made;
  }();
  return *store;
}

/// The same few tasks come up in every input, and an instrumented kernel is slow.
OutputPtr output_of(const Work& work) {
  static std::map<std::string, OutputPtr> known;
  OutputPtr& output = known[work.kind->parameters() + to_string(work)];
  if (output) return output;
  Kernels kernels({});
  Progress progress;
  return output = work.kind->compute(work.interval, kernels, progress);
}

class Scene {
 public:
  Scene() : herd_(prepared_store(), Policy{}, AuditPolicy{}, std::mt19937_64(1), {}) {}
  ~Scene() { prepared_store().roll_back(); }

  void step(unsigned char code, std::string_view extra) {
    Scheduler& scheduler = herd_.scheduler();
    const unsigned who = code % kPlayers;
    const auto action = static_cast<Action>(code / kPlayers % static_cast<unsigned>(Action::count));
    if (action == Action::wait) {
      scheduler.set_time({herd_.state().now.steady + Seconds{7} * (extra.size() + 1)});
      scheduler.tick();
    } else {
      const std::string bytes = request_of(who, action, extra);
      const wire::Reply sent = answer_worker(scheduler, kCoordinator, {VolunteerId{who}, "route", bytes});
      wire::Reply reply;
      require(reply.ParseFromString(sent.SerializeAsString()), "a reply parses");
      require(reply.has_refusal() ? !reply.has_task() && !reply.has_receipt() : reply.next_request_ms() > 0,
              "a reply either refuses or says when to call again");
      if (reply.has_task()) tasks_[who] = decode(reply.task());
    }
    scheduler.conclude();
    scheduler.check_invariants();
  }

  static void check_what_is_stored() {
    Store& store = prepared_store();
    Herd(store, Policy{}, AuditPolicy{}, std::mt19937_64(2), {}).scheduler().check_invariants();
    for (const JobId id : {JobId{1}, JobId{2}}) {
      const Job job = store.job(id).value();
      const Lane& lane = job.lanes.at(0);
      Tally total;
      for (u128 position = lane.range.begin; position < lane.frontier;) {
        const auto task = task_at(store, {id, 0, position});
        require(task.has_value() && task->interval.end <= lane.range.end, "the tasks tile the range");
        if (task->is_settled()) total += counts_of(*accepted_result(store, *task).output).tally;
        position = task->interval.end;
      }
      require(total == SieveState(job.details).total, "each settled task counts once");
    }
  }

 private:
  /// A local worker and the three invites.
  static constexpr unsigned kPlayers = 4;

  std::string request_of(unsigned who, Action action, std::string_view extra) {
    static const std::array keys{SigningKey(Secret{0}), SigningKey(Secret{1}), SigningKey(Secret{2}),
                                 SigningKey(Secret{3})};
    const std::optional<Assignment>& task = tasks_[who];
    wire::Request request;
    request.set_version(kProtocolVersion);
    request.mutable_sender()->set_machine_key(std::string(as_text(keys[who].public_key())));
    for (const std::string& kind : task_kind_names()) request.mutable_sender()->add_kinds(kind);
    if (action == Action::raw) {
      request.Clear();
    } else if (action == Action::leave) {
      request.mutable_leave();
    } else if (action == Action::ask || !task) {
      request.mutable_ask();
    } else if (action == Action::heartbeat) {
      request.mutable_heartbeat()->set_lease(static_cast<std::uint64_t>(task->lease));
    } else {
      SignedClaim claim = sign_claim({kCoordinator, *task, output_of(task->work)}, keys[who]);
      if (action == Action::report_changed)
        claim.signature = keys[who].sign(claim.bytes.append(std::exchange(extra, "")));
      encode(claim, *request.mutable_report()->mutable_result());
      request.mutable_report()->mutable_next();
    }
    return request.SerializeAsString().append(extra);
  }

  Herd herd_;
  std::array<std::optional<Assignment>, kPlayers> tasks_;
};

}  // namespace
}  // namespace primeherd

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  primeherd::Scene scene;
  for (std::string_view rest(data, size); rest.size() >= 2;) {
    const std::string_view extra = rest.substr(2, static_cast<unsigned char>(rest[1]));
    scene.step(static_cast<unsigned char>(rest[0]), extra);
    rest.remove_prefix(2 + extra.size());
  }
  primeherd::Scene::check_what_is_stored();
  return 0;
}
