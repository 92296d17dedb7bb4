// The commands that only tell the coordinator something about one job or one volunteer.

#include <algorithm>

#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/context.hpp"

namespace primeherd {
namespace {

Command job_command(const std::string& name, const std::string& summary,
                    void (control::Request::*set)(std::uint32_t), const std::string& outcome) {
  const auto body = [set, outcome](Context& context) {
    const JobId id = context.named_job().id;
    control::Request request;
    (request.*set)(static_cast<std::uint32_t>(id));
    context.control().call(request);
    context.report("Job " + to_string(id) + " is " + outcome + ".");
  };
  return {name,
          summary,
          "primeherd " + name + " 1",
          {{"JOB", "", "The job's id", Parameter::required}},
          with_context(body)};
}

Parameter name_parameter() { return {"NAME", "", "The name that was invited", Parameter::required}; }

/// The coordinator voids a volunteer's results a slice at a time. Returns how many tasks that reopened.
std::uint64_t await_redo(Context& context, const std::string& name) {
  const std::vector<Volunteer> volunteers = context.store().volunteers();
  const auto named = std::find_if(volunteers.begin(), volunteers.end(),
                                  [&](const Volunteer& one) { return one.name == name; });
  check_invariant(named != volunteers.end(), "a banned volunteer is stored");
  for (const Flag never;; static_cast<void>(never.wait(Seconds{0.05}))) {
    for (const Redo& redo : context.store().redos()) {
      if (redo.volunteer != named->id || redo.machine != MachineId{}) continue;
      console::show_progress(redo.is_finished ? "" : counted(redo.tasks, "task") + " reopened so far");
      if (redo.is_finished) return redo.tasks;
    }
    context.control().await_writer();  // takes over if the coordinator has stopped
  }
}

void ban_volunteer(Context& context) {
  const std::string& name = context.arguments["NAME"];
  control::Request request;
  request.mutable_ban()->set_name(name);
  request.mutable_ban()->set_redo(context.arguments.has("--redo"));
  context.control().call(request);
  const std::uint64_t tasks = request.ban().redo() ? await_redo(context, name) : 0;
  view::Change change;
  change.set_count(static_cast<double>(tasks));
  context.report(name + " is banned. " +
                     (request.ban().redo() ? "Redoing " + counted(tasks, "task") + "."
                                           : "Its results stand; with --redo they are computed again."),
                 change);
}

void unban_volunteer(Context& context) {
  control::Request request;
  request.set_unban(context.arguments["NAME"]);
  context.control().call(request);
  context.report(request.unban() + " may work.");
}

}  // namespace

Command pause_command() {
  return job_command("pause", "Hand out no more of a job's tasks", &control::Request::set_pause,
                     "paused; tasks in hand are still finished");
}

Command resume_command() {
  return job_command("resume", "Go on with a paused job", &control::Request::set_resume, "running");
}

Command cancel_command() {
  return job_command("cancel", "End a job for good", &control::Request::set_cancel, "cancelled");
}

Command ban_command() {
  return {"ban",
          "Shut a volunteer out, at once",
          "primeherd ban friends --redo",
          {name_parameter(), {"--redo", "", "Also do again all its work that no trusted machine confirmed"}},
          with_context(ban_volunteer)};
}

Command unban_command() {
  return {"unban",
          "Let a banned or suspended volunteer back in",
          "primeherd unban friends",
          {name_parameter()},
          with_context(unban_volunteer)};
}

}  // namespace primeherd
