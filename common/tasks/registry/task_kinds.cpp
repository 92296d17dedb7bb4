#include "common/tasks/registry/task_kinds.hpp"

#include <map>

#include "common/tasks/combinatorial/pi_task.hpp"
#include "common/tasks/combinatorial/term_task.hpp"
#include "common/tasks/encoding.hpp"
#include "common/tasks/gaps/gap_task.hpp"
#include "common/tasks/sieve/sieve_task.hpp"
#include "common/tasks/tuplets/tuplet_task.hpp"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

auto& decoders() {
  static std::map<std::string, TaskKindDecoder, std::less<>> table{
      {std::string(SieveTask::kSieveName), SieveTask::from_message},
      {std::string(SieveTask::kPaperName), SieveTask::from_message},
      {std::string(TermTask::kName), TermTask::from_message},
      {std::string(PiTask::kName), PiTask::from_message},
      {std::string(TupletTask::kName), TupletTask::from_message},
      {std::string(TupletTask::kNewerName), TupletTask::from_message},
      {std::string(GapTask::kName), GapTask::from_message},
  };
  return table;
}

std::string_view name_in(const wire::Work& message) {
  if (message.has_sieve()) return SieveTask::kSieveName;
  if (message.has_paper()) return SieveTask::kPaperName;
  return message.named().name();
}

}  // namespace

void add_task_kind(const std::string& name, TaskKindDecoder decoder) {
  decoders()[name] = std::move(decoder);
}

std::vector<std::string> task_kind_names() {
  std::vector<std::string> names;
  for (const auto& [name, decoder] : decoders()) names.push_back(name);
  return names;
}

std::vector<std::string> version_1_task_kind_names() {
  return {std::string(SieveTask::kPaperName), std::string(SieveTask::kSieveName)};
}

TaskKindPtr decode_task_kind(const wire::Work& message, Interval interval) {
  const auto found = decoders().find(name_in(message));
  require_form(found != decoders().end(), "this version does not know that kind of work");
  return found->second(message, interval);
}

}  // namespace primeherd
