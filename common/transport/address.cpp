#include "common/transport/address.hpp"

#include <netdb.h>

#include <algorithm>
#include <array>
#include <future>
#include <thread>

#include "common/numbers/input_error.hpp"
#include "common/numbers/integer.hpp"

namespace primeherd {
namespace {

bool is_host_character(unsigned char letter) {
  return std::isalnum(letter) != 0 ||
         std::string_view(".-_:%").find(static_cast<char>(letter)) != std::string::npos;
}

std::vector<Address> look_up(const Address& address) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* list = nullptr;
  if (getaddrinfo(address.host.c_str(), nullptr, &hints, &list) != 0) return {};
  std::vector<Address> found;
  for (const addrinfo* entry = list; entry != nullptr; entry = entry->ai_next) {
    std::array<char, NI_MAXHOST> host{};
    if (getnameinfo(entry->ai_addr, entry->ai_addrlen, host.data(), host.size(), nullptr, 0,
                    NI_NUMERICHOST) == 0) {
      found.push_back({host.data(), address.port});
    }
  }
  freeaddrinfo(list);
  return found;
}

}  // namespace

Address parse_address(std::string_view text, std::uint16_t default_port) {
  const auto refusal = [text](const char* cause) {
    return InputError("\"" + std::string(text) + "\" is not an address: " + cause + "; write HOST:PORT");
  };
  if (text.empty()) throw refusal("it is empty");
  std::string_view host = text;
  std::optional<std::string_view> port;
  if (from_decimal(text)) {
    host = "";
    port = text;
  } else if (std::count(text.begin(), text.end(), ':') == 1 || text.find("]:") != text.npos) {
    host = text.substr(0, text.rfind(':'));
    port = text.substr(text.rfind(':') + 1);
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  if (host.size() > 253 || (host != "*" && !std::all_of(host.begin(), host.end(), is_host_character))) {
    throw refusal("the host is neither a name nor an IP address");
  }
  const auto number = port ? from_decimal(*port) : u128{default_port};
  if (!number || *number > UINT16_MAX) throw refusal("the port must be a number up to 65535");
  return {host.empty() ? "*" : std::string(host), static_cast<std::uint16_t>(*number)};
}

std::string to_string(const Address& address) {
  const bool is_ipv6 = address.host.find(':') != std::string::npos;
  return (is_ipv6 ? "[" + address.host + "]" : address.host) + ":" + std::to_string(address.port);
}

std::vector<Address> resolve(const Address& address, const Flag& stop) {
  std::packaged_task<std::vector<Address>()> lookup([address] { return look_up(address); });
  auto found = lookup.get_future();
  std::thread(std::move(lookup)).detach();  // getaddrinfo cannot be cancelled
  while (found.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (stop.raised()) return {};
  }
  return found.get();
}

}  // namespace primeherd
