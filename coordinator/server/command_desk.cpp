#include "coordinator/server/command_desk.hpp"

#include <fmt/core.h>

#include "common/numbers/input_error.hpp"
#include "common/protocol/codec.hpp"
#include "common/system/text.hpp"
#include "coordinator/rules/provenance.hpp"
#include "coordinator/rules/rules.hpp"

namespace primeherd {
namespace {

template <typename Enum>
Enum decode_enum(std::uint32_t number, Enum last) {
  if (number > static_cast<std::uint32_t>(last)) throw Malformed("an option has an unknown value");
  return static_cast<Enum>(number);
}

Order decode(const control::Submit& message) {
  return {message.key(),
          {decode_enum(message.kind(), Question::Kind::table), decode_number(message.first()),
           decode_number(message.last()), decode_number(message.step()), message.modulus(),
           decode_enum(message.format(), TableFormat::json), decode_enum(message.engine(), Engine::paper)},
          message.has_base() ? std::optional(decode_number(message.base())) : std::nullopt,
          decode_enum(message.verify(), Verify::none),
          decode_number(message.task_size()),
          message.local()};
}

std::size_t add(Herd& herd, const control::AddCheckpoints& message) {
  if (message.pi_size() != message.x_size() || message.line_size() != message.x_size()) {
    throw Malformed("the columns differ in length");
  }
  std::vector<OfferedValue> values;
  values.reserve(message.x_size());
  for (int i = 0; i < message.x_size(); ++i) {
    values.push_back({decode_number(message.x(i)), decode_number(message.pi(i)), message.line(i)});
  }
  return add_checkpoints(
      herd, values,
      {.origin = decode_enum(message.origin(), Checkpoint::Origin::derived),
       .source = plain_text(message.source()),
       .base = message.has_base() ? std::optional(decode_number(message.base())) : std::nullopt});
}

void invite_by_name(Herd& herd, const Identity& identity, const control::Request::Invite& message) {
  const std::string& name = message.name();
  if (name.empty() || name.size() > kMaxNameBytes || name != plain_text(trim(name))) {
    throw InputError(
        fmt::format("a name is 1 to {} bytes of UTF-8, with no control characters and no blank at either end",
                    kMaxNameBytes));
  }
  invite(herd, name, transport_key_of(identity.invite_secret(name)), message.trusted());
}

void act_on(Herd& herd, const Identity& identity, const Circumstances& circumstances,
            const control::Request& request, control::Reply& reply) {
  using Request = control::Request;
  switch (request.kind_case()) {
    case Request::kSubmit:
      return reply.set_job(static_cast<std::uint32_t>(submit(herd, decode(request.submit()))));
    case Request::kStatus: {
      std::optional<JobId> job;
      if (request.status().job() != 0) job = find_job(herd, JobId{request.status().job()}).id;
      *reply.mutable_status() = status_of(herd, circumstances, job, request.status().detailed());
      return;
    }
    case Request::kWorkers: *reply.mutable_workers() = workers_of(herd, circumstances); return;
    case Request::kPause: return pause(herd, JobId{request.pause()});
    case Request::kResume: return resume(herd, JobId{request.resume()});
    case Request::kCancel: return cancel(herd, JobId{request.cancel()});
    case Request::kInvite: return invite_by_name(herd, identity, request.invite());
    case Request::kBan: return reply.set_count(ban(herd, request.ban().name(), request.ban().redo()));
    case Request::kUnban: return unban(herd, request.unban());
    case Request::kAddCheckpoints: return reply.set_count(add(herd, request.add_checkpoints()));
    case Request::kRemoveCheckpoint:
      return reply.set_count(remove_checkpoint(herd, decode_number(request.remove_checkpoint())));
    case Request::KIND_NOT_SET: throw Malformed("the command is unknown");
  }
}

}  // namespace

void encode(const Order& order, control::Submit& message) {
  const Question& question = order.question;
  message.set_key(order.key);
  message.set_kind(static_cast<std::uint32_t>(question.kind));
  message.set_first(to_string(question.first));
  message.set_last(to_string(question.last));
  message.set_step(to_string(question.step));
  message.set_modulus(question.modulus);
  message.set_format(static_cast<std::uint32_t>(question.format));
  message.set_engine(static_cast<std::uint32_t>(question.engine));
  if (order.base) message.set_base(to_string(*order.base));
  message.set_verify(static_cast<std::uint32_t>(order.verify));
  message.set_task_size(to_string(order.task_size));
  message.set_local(order.local);
}

bool is_query(const control::Request& request) { return request.has_status() || request.has_workers(); }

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
