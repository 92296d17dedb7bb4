#include "coordinator/server/command_handler.hpp"

#include <fmt/format.h>

#include "common/combinatorial/parameters.hpp"
#include "common/numbers/input_error.hpp"
#include "common/protocol/codec.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/registry/herd.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"

namespace primeherd {
namespace {

template <typename Enum>
Enum decode_enum(std::uint32_t number, Enum last) {
  if (number > static_cast<std::uint32_t>(last)) throw Malformed("an option has an unknown value");
  return static_cast<Enum>(number);
}

bool is_plain_name(const std::string& name) {
  return !name.empty() && name.size() <= kMaxNameBytes && name == plain_text(trim(name));
}

u128 decode_height(const std::string& digits) { return decode_number(digits, combinatorial::kMaxX); }

/// Empty for none.
const std::string& job_name(const std::string& name) {
  const bool looks_like_id =
      name.find_first_not_of("0123456789") == std::string::npos || name.starts_with('-');
  if (!name.empty() && (!is_plain_name(name) || looks_like_id)) {
    throw InputError(fmt::format(
        "a job's name is 1 to {} bytes of plain text, and neither a number nor an option", kMaxNameBytes));
  }
  return name;
}

Order decode_order(const control::Submit& message) {
  Order order{message.key(),
              message.kind(),
              message.details(),
              decode_enum(message.verify(), Verify::none),
              decode_number(message.task_size()),
              message.local(),
              std::nullopt,
              job_name(message.name()),
              message.priority()};
  make_job_kind(order);  // throws now if the details are bad, while nothing has changed
  return order;
}

void submit(Scheduler& scheduler, const control::Submit& message, control::Reply& reply) {
  const Order order = decode_order(message);
  const auto continued = message.has_continued() ? std::optional(JobId{message.continued()}) : std::nullopt;
  if (const Job* earlier = scheduler.job_to_continue(order, continued))
    reply.set_earlier_state(static_cast<std::uint32_t>(earlier->state));
  reply.set_job(static_cast<std::uint32_t>(scheduler.submit(order, continued)));
}

std::size_t add(Herd& herd, const control::AddCheckpoints& message) {
  if (message.pi_size() != message.x_size() || message.line_size() != message.x_size()) {
    throw Malformed("the columns differ in length");
  }
  std::vector<OfferedValue> values;
  values.reserve(message.x_size());
  for (int i = 0; i < message.x_size(); ++i) {
    values.push_back({decode_height(message.x(i)), decode_height(message.pi(i)), message.line(i)});
  }
  return herd.provenance().add(
      values, {.origin = decode_enum(message.origin(), Checkpoint::Origin::derived),
               .source = plain_text(message.source()),
               .base = message.has_base() ? std::optional(decode_number(message.base())) : std::nullopt});
}

void invite_by_name(Herd& herd, const Identity& identity, const control::Request::Invite& message) {
  const std::string& name = message.name();
  if (!is_plain_name(name)) {
    throw InputError(
        fmt::format("a name is 1 to {} bytes of UTF-8, with no control characters and no blank at either end",
                    kMaxNameBytes));
  }
  herd.scheduler().invite(name, transport_key_of(identity.invite_secret(name)), message.trusted());
}

void act_on(Herd& herd, const Identity& identity, const Circumstances& circumstances,
            const control::Request& request, control::Reply& reply) {
  using Request = control::Request;
  Scheduler& scheduler = herd.scheduler();
  switch (request.kind_case()) {
    case Request::kSubmit: return submit(scheduler, request.submit(), reply);
    case Request::kChange:
      return scheduler.change(JobId{request.change().job()}, job_name(request.change().name()),
                              request.change().priority());
    case Request::kRemove: return reply.set_is_removed(scheduler.remove(JobId{request.remove()}));
    case Request::kStatus: {
      std::optional<JobId> job;
      if (request.status().job() != 0) job = JobId{request.status().job()};
      *reply.mutable_status() = status_of(herd, circumstances, job, request.status().detailed());
      return;
    }
    case Request::kWorkers: *reply.mutable_workers() = workers_of(herd.state(), circumstances); return;
    case Request::kPause: return scheduler.pause(JobId{request.pause()});
    case Request::kResume: return scheduler.resume(JobId{request.resume()});
    case Request::kCancel: return scheduler.cancel(JobId{request.cancel()});
    case Request::kFail:
      return scheduler.fail(JobId{request.fail().job()}, plain_text(request.fail().cause()));
    case Request::kInvite: return invite_by_name(herd, identity, request.invite());
    case Request::kBan: return scheduler.ban(request.ban().name(), request.ban().redo());
    case Request::kUnban: return scheduler.unban(request.unban());
    case Request::kAddCheckpoints: return reply.set_count(add(herd, request.add_checkpoints()));
    case Request::kRemoveCheckpoint:
      return reply.set_count(herd.provenance().remove(decode_height(request.remove_checkpoint())));
    case Request::KIND_NOT_SET: throw Malformed("the command is unknown");
  }
}

}  // namespace

void encode(const Order& order, control::Submit& message) {
  message.set_key(order.key);
  message.set_kind(order.kind);
  message.set_details(order.details);
  message.set_verify(static_cast<std::uint32_t>(order.verify));
  message.set_task_size(to_string(order.task_size));
  message.set_local(order.local);
  message.set_name(order.name);
  message.set_priority(order.priority);
}

bool is_query(const control::Request& request) { return request.has_status() || request.has_workers(); }

bool frees_room(const control::Request& request) {
  return request.has_pause() || request.has_cancel() || request.has_remove();
}

control::Reply answer_command(Herd& herd, const Identity& identity, const Circumstances& circumstances,
                              const control::Request& request) {
  control::Reply reply;
  reply.set_id(request.id());
  try {
    if (request.version() != kControlVersion) throw Malformed("it has another version");
    act_on(herd, identity, circumstances, request, reply);
  } catch (const InputError& error) {
    reply.set_error(error.what());
    reply.set_bad_input(true);
  } catch (const Malformed& error) {
    reply.set_error(
        fmt::format("the running coordinator cannot read this command ({}); restart it", error.what()));
  }
  return reply;
}

control::Reply refuse_command(const control::Request& request, const std::string& error) {
  control::Reply reply;
  reply.set_id(request.id());
  reply.set_error(error);
  return reply;
}

}  // namespace primeherd
