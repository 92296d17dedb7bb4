#pragma once

#include <condition_variable>
#include <thread>

#include "coordinator/monitor/web/history.hpp"
#include "coordinator/server/client/control_client.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {

/// The herd at one moment, ready to send.
struct Sight {
  Seconds taken{};
  /// Why the coordinator cannot commit.
  std::optional<std::string> trouble;
  std::string overview_json;
  std::string metrics;
  /// For each job in the overview.
  std::map<JobId, std::string> curves_json;
};

/// The one thread that questions the server and reads the database for all viewers, so that a crowd of them
/// costs the server no more than one does. Without viewers it only keeps the history of the throughput.
class Observer {
 public:
  /// The directory's server must exist, and outlive this.
  explicit Observer(const StateDirectory& directory);
  ~Observer();

  /// At most about a second old. Null if the server does not answer in time. For any thread.
  std::shared_ptr<const Sight> look();
  /// Ends every wait, now and later.
  void stop();

 private:
  void run();
  view::Status fetch_status(std::uint32_t job, bool tries_storage = false);
  void refresh_workers();
  void add_job(std::uint32_t id, view::Overview& overview, Sight& sight);
  Sight take_sight(const view::Status& status);

  /// Curves change only with the settled part of their job.
  struct KeptCurves {
    std::string version;
    std::string json;
  };

  // For the thread alone.
  ControlClient control_;
  const std::unique_ptr<Store> store_;
  History history_;
  view::Workers workers_;
  Seconds workers_due_{};
  std::map<JobId, KeptCurves> curves_;

  const Flag stop_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool is_wanted_ = false;
  std::shared_ptr<const Sight> sight_;
  std::thread thread_;
};

}  // namespace primeherd
