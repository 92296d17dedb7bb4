#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/system/descriptor.hpp"

namespace primeherd {

inline constexpr std::uint16_t kDefaultPort = 6161;

struct Address {
  /// A name, an IPv4 or IPv6 address, or "*" for every interface.
  std::string host = "*";
  std::uint16_t port = kDefaultPort;

  [[nodiscard]] bool is_wildcard() const { return host == "*" || host == "0.0.0.0" || host == "::"; }
  bool operator==(const Address&) const = default;
};

/// Reads "host:port", "[v6]:port", "host", ":port" or "port". Throws InputError.
Address parse_address(std::string_view text, std::uint16_t default_port = kDefaultPort);
std::string to_string(const Address& address);

/// The numeric addresses of a host; none if the name is unknown. A slow name server is not waited for once
/// `stop` is raised.
std::vector<Address> resolve(const Address& address, const Flag& stop);

}  // namespace primeherd
