// Links: herd_store coordinator/server/worker_desk.cpp
// The input is a series of steps: a byte that says who does what, a length, and that many bytes. In protobuf,
// appending bytes changes fields, so they turn a valid request, or a right result before it is signed, into
// any other.
#include <random>

#include "common/protocol/codec.hpp"
#include "coordinator/rules/findings.hpp"
#include "coordinator/rules/rules.hpp"
#include "coordinator/server/worker_desk.hpp"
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
    Herd herd(*made, Policy{}, [] { return 0; }, {});
    invite(herd, "trusted", PublicKey{2}, true);
    invite(herd, "one", PublicKey{3}, false);
    invite(herd, "other", PublicKey{4}, false);
    submit(herd, {"count", {Question::Kind::count, 0, 3000}, std::nullopt, Verify::automatic, 1000});
    submit(herd, {"table", {Question::Kind::table, 5000, 6000, 200}, std::nullopt, Verify::none, 500});
    conclude(herd);
    made->commit();
    return made;
  }();
  return *store;
}

/// The same few tasks come up in every input, and an instrumented kernel is slow.
const Counts& counts_of(const Work& work) {
  static std::map<std::pair<u128, u128>, Counts> known;
  const auto [entry, is_new] = known.try_emplace({work.interval.begin, work.interval.end});
  if (!is_new) return entry->second;
  Sieve sieve({});
  Progress progress;
  return entry->second = compute(work, sieve, progress).value();
}

class Scene {
 public:
  Scene() : herd_(prepared_store(), Policy{}, std::mt19937_64(1), {}) {}
  ~Scene() { prepared_store().roll_back(); }

  void step(unsigned char code, std::string_view extra) {
    const unsigned who = code % kPlayers;
    const auto action = static_cast<Action>(code / kPlayers % static_cast<unsigned>(Action::count));
    if (action == Action::wait) {
      herd_.now.steady += Seconds{7} * (extra.size() + 1);
      tick(herd_);
    } else {
      const std::string bytes = request_of(who, action, extra);
      const wire::Reply sent = answer_worker(herd_, kCoordinator, {VolunteerId{who}, "route", bytes});
      wire::Reply reply;
      require(reply.ParseFromString(sent.SerializeAsString()), "a reply parses");
      require(reply.has_refusal() ? !reply.has_task() && !reply.has_receipt() : reply.next_request_ms() > 0,
              "a reply either refuses or says when to call again");
      if (reply.has_task()) tasks_[who] = decode(reply.task());
    }
    conclude(herd_);
  }

  void check_what_is_stored() const {
    const Herd restarted(herd_.records, Policy{}, herd_.random, herd_.now);
    for (const auto& [id, job] : restarted.jobs) {
      Tally total;
      for (u128 position = job.range().begin; position < job.frontier;) {
        const auto task = task_at(herd_.records, id, position);
        require(task.has_value() && task->interval.end <= job.range().end, "the tasks tile the range");
        if (task->is_settled()) total += accepted_result(herd_.records, *task).tally;
        position = task->interval.end;
      }
      require(total == job.total, "each settled task counts once");
    }
  }

 private:
  /// The house and the three invites.
  static constexpr unsigned kPlayers = 4;

  std::string request_of(unsigned who, Action action, std::string_view extra) {
    static const std::array keys{SigningKey(Secret{0}), SigningKey(Secret{1}), SigningKey(Secret{2}),
                                 SigningKey(Secret{3})};
    const std::optional<Assignment>& task = tasks_[who];
    wire::Request request;
    request.set_version(kProtocolVersion);
    request.mutable_sender()->set_machine_key(std::string(as_text(keys[who].public_key())));
    if (action == Action::raw) {
      request.Clear();
    } else if (action == Action::leave) {
      request.mutable_leave();
    } else if (action == Action::ask || !task) {
      request.mutable_ask();
    } else if (action == Action::heartbeat) {
      request.mutable_heartbeat()->set_lease(static_cast<std::uint64_t>(task->lease));
    } else {
      SignedClaim claim = sign_claim({kCoordinator, *task, counts_of(task->work)}, keys[who]);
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
  scene.check_what_is_stored();
  return 0;
}
