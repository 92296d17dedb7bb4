#pragma once

#include <future>

#include "common/transport/channel.hpp"
#include "coordinator/scheduler/model.hpp"
#include "coordinator/server/state_directory.hpp"
#include "proto/control.pb.h"

namespace primeherd {

/// A command's line to the process that writes the database. When there is none, this process becomes that
/// one, until the client is destroyed or `serve` starts. For one thread.
class ControlClient {
 public:
  /// What `call` does when the writer has not answered for ten seconds, or for two if it is stopped.
  enum class OnSilence { wait, fail };

  /// Throws unless the directory can be written to.
  explicit ControlClient(StateDirectory directory);
  ~ControlClient();

  /// The request is sent again if the writer changes meanwhile; all are safe to repeat. An error in the
  /// reply is thrown, as an InputError if it is the user's. Throws Interrupted once `stop` is raised.
  control::Reply call(control::Request request, const Flag& stop, OnSilence on_silence = OnSilence::wait);
  control::Reply call(control::Request request) { return call(std::move(request), Flag()); }

  /// Returns once a writer has set the database up, and answers.
  void await_writer();

 private:
  void host_if_nobody_does();

  StateDirectory directory_;
  Flag stop_hosting_;
  std::future<void> host_;
  Channel channel_;
  std::uint64_t last_id_ = 0;
};

}  // namespace primeherd
