// The commands that only tell the coordinator something about jobs or a volunteer.

#include <algorithm>

#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/herd/commands.hpp"
#include "coordinator/cli/terminal/invocation.hpp"
#include "coordinator/server/disk_reserve.hpp"

namespace primeherd {
namespace {

/// `act` does it to one job, and returns what to say.
Command job_command(const std::string& name, const std::string& summary,
                    std::string (*act)(Invocation&, const Job&)) {
  const auto body = [act, name](Invocation& context) {
    if (name != "resume") DiskReserve(context.directory()).release_if_disk_full();
    // A slip in one word changes nothing, and a job that refuses does not keep the others waiting.
    std::vector<Job> jobs;
    for (const std::string& text : context.arguments.all())
      jobs.push_back(context.find_job(text, name == "delete"));
    std::string refusals;
    for (const Job& job : jobs) {
      try {
        context.report(context.with_state(act(context, job)));
      } catch (const InputError& error) {
        refusals += (refusals.empty() ? "" : "; ") + context.with_state(error.what());
      }
    }
    if (!refusals.empty()) throw InputError(refusals);
  };
  return {name,
          summary,
          "primeherd " + name + " 1",
          {{"JOB", "", "The jobs' ids or names", Parameter::several}},
          with_invocation(body)};
}

control::Reply send(Invocation& context, const Job& job, void (control::Request::*set)(std::uint32_t)) {
  control::Request request;
  (request.*set)(static_cast<std::uint32_t>(job.id));
  return context.control().call(request);
}

std::string pause_job(Invocation& context, const Job& job) {
  send(context, job, &control::Request::set_pause);
  return "Job " + to_string(job.id) + " is paused; tasks in hand are still finished.";
}

std::string resume_job(Invocation& context, const Job& job) {
  send(context, job, &control::Request::set_resume);
  if (context.store().job(job.id).value().local)
    return "Job " + to_string(job.id) + " is running, in the command that asked it.";
  const bool is_served = FileLock::is_held(context.directory().serve_lock());
  return "Job " + to_string(job.id) + (job.local ? " is handed to the herd." : " is back in the queue.") +
         (is_served ? "" : " It goes on when `primeherd serve` is running, or when you ask it again here.");
}

std::string cancel_job(Invocation& context, const Job& job) {
  send(context, job, &control::Request::set_cancel);
  return "Job " + to_string(job.id) + " is cancelled.";
}

std::string delete_job(Invocation& context, const Job& job) {
  while (!send(context, job, &control::Request::set_remove).is_removed())
    console::show_progress("Deleting job " + to_string(job.id));
  console::show_progress("");
  const std::size_t kept = context.store().checkpoints_of(job.id).size();
  return "Job " + to_string(job.id) + " is deleted." +
         (kept == 0 ? "" : " Kept: " + counted(kept, "checkpoint") + " that it left.");
}

void change_job(Invocation& context) {
  const JobId id = context.named_job().id;
  const auto [name, priority] = read_naming(context);
  if (name.empty() && priority == 0) throw InputError("say what to change: --name or --priority");
  control::Request request;
  request.mutable_change()->set_job(static_cast<std::uint32_t>(id));
  request.mutable_change()->set_name(name);
  request.mutable_change()->set_priority(priority);
  context.control().call(request);
  const Job job = context.store().job(id).value();
  context.report("Job " + to_string(id) + (job.name.empty() ? "" : " is called \"" + job.name + "\", and") +
                 " has priority " + std::to_string(job.priority) + ".");
}

/// The coordinator voids a volunteer's results a slice at a time. Returns how many tasks that reopened.
std::uint64_t await_redo(Invocation& context, const std::string& name) {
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

void ban_volunteer(Invocation& context) {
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

void unban_volunteer(Invocation& context) {
  control::Request request;
  request.set_unban(context.arguments["NAME"]);
  context.control().call(request);
  context.report(request.unban() + " may work.");
}

}  // namespace

std::vector<Command> steering_commands() {
  std::vector<Parameter> changes = naming_parameters();
  changes.insert(changes.begin(), {"JOB", "", "The job's id or name", Parameter::required});
  const Parameter name{"NAME", "", "The name that was invited", Parameter::required};
  return {
      job_command("pause", "Hand out no more tasks of these jobs", pause_job),
      job_command("resume", "Go on with paused or failed jobs, and hand interrupted local runs to the herd",
                  resume_job),
      job_command("cancel", "End jobs for good", cancel_job),
      {"change", "Give a job another name or priority", "primeherd change 1 --priority 3", changes,
       with_invocation(change_job)},
      job_command("delete", "Free the space of ended jobs; their checkpoints and reused results stay",
                  delete_job),
      {"ban",
       "Shut a volunteer out, at once",
       "primeherd ban friends --redo",
       {name, {"--redo", "", "Also do again all its work that no trusted machine confirmed"}},
       with_invocation(ban_volunteer)},
      {"unban",
       "Let a banned or suspended volunteer back in",
       "primeherd unban friends",
       {name},
       with_invocation(unban_volunteer)}};
}

}  // namespace primeherd
