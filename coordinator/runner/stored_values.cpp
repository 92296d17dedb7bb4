#include "coordinator/runner/stored_values.hpp"

namespace primeherd {

bool store_checkpoint(Context& context, const Checkpoint& checkpoint) {
  control::Request request;
  control::AddCheckpoints& message = *request.mutable_add_checkpoints();
  message.set_origin(static_cast<std::uint32_t>(checkpoint.origin));
  message.set_source(checkpoint.source);
  if (checkpoint.base) message.set_base(to_string(*checkpoint.base));
  message.add_x(to_string(checkpoint.x));
  message.add_pi(to_string(checkpoint.pi));
  message.add_line(0);
  return context.control().call(request).count() > 0;
}

void add_checks_of_start(Context& context, JobReport& report) {
  const bool has_ancestors = report.checkpoint && report.checkpoint->base;
  report.add_checks_of_start(has_ancestors ? context.checkpoints_if_readable() : Checkpoints::built_in());
}

bool still_stands(Context& context, const Checkpoint& checkpoint) {
  const auto now = context.checkpoints_if_readable().usable_at(checkpoint.x);
  return now && now->pi == checkpoint.pi;
}

bool compare_count(Context& context, const Checkpoint& counted) {
  // Every count is held to the built-in values by its kind of job.
  if (Checkpoints::built_in().find(counted.x)) return true;
  const auto known = context.checkpoints_if_readable().usable_at(counted.x);
  if (!known) return true;
  if (known->pi != counted.pi) return false;
  context.audience.note("This agrees with the checkpoint " + to_string(*known) + ".");
  store_checkpoint(context, counted);
  return true;
}

}  // namespace primeherd
