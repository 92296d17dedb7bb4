#pragma once

#include <memory>

#include "common/transport/address.hpp"
#include "coordinator/server/state_directory.hpp"

namespace primeherd {

/// As `parse_address`, but a missing host is loopback: the page has no login, so going public takes saying
/// so.
Address parse_web_address(std::string_view text);

/// Serves the page, /metrics and /healthz for as long as it lives, on threads of its own.
class WebMonitor {
 public:
  /// The directory's server must exist, and outlive this. Throws if it cannot listen.
  WebMonitor(const StateDirectory& directory, const Address& address, const Flag& stop);
  ~WebMonitor();

  /// With the port that was chosen.
  [[nodiscard]] const Address& address() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace primeherd
