#include "coordinator/server/client/control_client.hpp"

#include "common/numbers/input_error.hpp"
#include "common/system/console.hpp"
#include "common/system/signals.hpp"
#include "coordinator/server/client/writer_process.hpp"
#include "coordinator/server/command_handler.hpp"
#include "coordinator/server/server.hpp"

namespace primeherd {
namespace {

constexpr Seconds kRetryPause{0.01};
constexpr Seconds kHostCheckInterval{0.5};
/// After the first, a writer that is stopped is named; after the second, any.
constexpr Seconds kShortSilence{2};
constexpr Seconds kLongSilence{10};

}  // namespace

ControlClient::ControlClient(StateDirectory directory)
    : directory_(std::move(directory)), channel_({.socket_file = directory_.control_socket()}) {
  directory_.prepare();
}

ControlClient::~ControlClient() {
  stop_hosting_.raise();
  if (host_.valid()) host_.wait();
}

void ControlClient::host_if_nobody_does() {
  if (host_.valid()) {
    if (host_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    host_.get();
  }
  if (FileLock::is_held(directory_.serve_lock())) return;
  auto lock = FileLock::try_acquire(directory_.writer_lock());
  if (!lock) return;
  auto server = std::make_unique<Server>(directory_, std::move(*lock), ServerOptions{});
  channel_.close();
  host_ = std::async(std::launch::async, [this, server = std::move(server)]() mutable {
    const std::unique_ptr<Server> owned = std::move(server);  // so that its lock goes when it ends
    owned->run(stop_hosting_);
  });
}

control::Reply ControlClient::call(control::Request request, const Flag& stop, OnSilence on_silence) {
  request.set_version(kControlVersion);
  request.set_id(++last_id_);
  const std::string bytes = request.SerializeAsString();
  const Seconds asked = steady_now();
  bool has_warned = false;
  for (bool must_send = true;;) {
    if (must_send) {
      host_if_nobody_does();
      channel_.send(bytes, stop);
    }
    const Channel::Arrival arrival = channel_.receive(kHostCheckInterval, stop);
    if (control::Reply reply;
        arrival.message && reply.ParseFromString(*arrival.message) && reply.id() == last_id_) {
      if (reply.bad_input()) throw InputError(reply.error());
      if (reply.has_error()) throw std::runtime_error(reply.error());
      return reply;
    }
    must_send = !arrival.message && arrival.silence != Silence::timed_out;
    if (stop.wait(must_send ? kRetryPause : Seconds{0})) throw Interrupted("");
    const Seconds silence = steady_now() - asked;
    if (has_warned || silence < kShortSilence) continue;
    if (const WriterProcess writer(directory_); silence > kLongSilence || writer.is_stopped) {
      if (on_silence == OnSilence::fail) throw std::runtime_error("no answer from " + writer.text);
      console::warn("Still waiting for " + writer.text + ".");
      has_warned = true;
    }
  }
}

void ControlClient::await_writer() {
  control::Request request;
  request.mutable_status();
  call(request);
}

}  // namespace primeherd
