#include "coordinator/monitor/web/http_server.hpp"

#include <civetweb.h>
#include <fmt/format.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <future>
#include <mutex>

#include "common/system/text.hpp"

namespace primeherd {
namespace {

/// The page may load and fetch from its own origin only, and cannot turn a string into markup.
constexpr std::string_view kHeaders =
    "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'\r\n"
    "X-Content-Type-Options: nosniff\r\n"
    "Referrer-Policy: no-referrer\r\n"
    "Cache-Control: no-store\r\n"
    "Allow: GET, HEAD\r\n"
    "Connection: close\r\n";

/// One numeric address, IPv4 if the name has one.
Address numeric(const Address& address, const Flag& stop) {
  if (address.host == "*") return {"0.0.0.0", address.port};
  const std::vector<Address> found = resolve(address, stop);
  if (found.empty())
    throw std::runtime_error("cannot serve HTTP on " + to_string(address) + ": unknown host");
  const auto is_ipv4 = [](const Address& one) { return one.host.find(':') == std::string::npos; };
  const auto ipv4 = std::find_if(found.begin(), found.end(), is_ipv4);
  if (ipv4 != found.end()) return *ipv4;
  if (mg_check_feature(MG_FEATURES_IPV6) != 0) return found.front();
  throw std::runtime_error(fmt::format(
      "cannot serve HTTP on {}: this system's CivetWeb library was built without IPv6; name an IPv4 address, "
      "such as --http 127.0.0.1:{}",
      to_string(address), address.port));
}

/// CivetWeb words a failure as "cannot bind to X: 98 (Address already in use)".
std::string cause_in(const std::string& complaint) {
  const std::size_t open = complaint.rfind('(');
  if (open == std::string::npos || !complaint.ends_with(')')) return complaint;
  return complaint.substr(open + 1, complaint.size() - open - 2);
}

/// Connects to the numeric address, and hangs up.
void knock(const Address& address) {
  const addrinfo hints{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found) != 0) return;
  const Descriptor caller(socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  static_cast<void>(connect(caller.get(), found->ai_addr, found->ai_addrlen));
  freeaddrinfo(found);
}

}  // namespace

struct HttpServer::State {
  static State& of(const mg_connection* connection) {
    return *static_cast<State*>(mg_get_user_data(mg_get_context(connection)));
  }

  HttpReply reply_to(std::string_view method, const char* path) const try {
    if (method != "GET" && method != "HEAD") return {.status = 405, .body = "This server is read-only.\n"};
    return handler(path != nullptr ? path : "");
  } catch (const std::exception& error) {
    return {.status = 500, .body = plain_text(error.what()) + '\n'};
  }

  static int on_request(mg_connection* connection) {
    const mg_request_info& request = *mg_get_request_info(connection);
    const std::string_view method = request.request_method;
    const HttpReply reply = of(connection).reply_to(method, request.local_uri);
    std::string bytes = fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\n{}\r\n",
                                    reply.status, mg_get_response_code_text(connection, reply.status),
                                    reply.content_type, reply.body.size(), kHeaders);
    if (method != "HEAD") bytes += reply.body;
    mg_write(connection, bytes.data(), bytes.size());
    return reply.status;
  }

  /// Only a failure to start is worth telling: later complaints are about viewers, and quote them.
  static int on_complaint(const mg_connection* connection, const char* message) {
    State& state = of(connection);
    std::call_once(state.complained, [&] { state.first_complaint = message; });
    return 1;
  }

  Address address;
  Handler handler;
  std::once_flag complained;
  std::string first_complaint;
  mg_context* context = nullptr;
};

HttpServer::HttpServer(const Address& address, Handler handler, const Flag& stop)
    : state_(std::make_unique<State>()) {
  state_->address = numeric(address, stop);
  state_->handler = std::move(handler);
  const std::string port = to_string(state_->address);
  // Without a document root it touches no file. Without keep-alive an idle viewer holds no thread.
  std::array<const char*, 11> options{"listening_ports",
                                      port.c_str(),
                                      "num_threads",
                                      "16",
                                      "request_timeout_ms",
                                      "5000",
                                      "enable_keep_alive",
                                      "no",
                                      "max_request_size",
                                      "16384",
                                      nullptr};
  mg_callbacks callbacks{};
  callbacks.begin_request = State::on_request;
  callbacks.log_message = State::on_complaint;
  mg_init_library(0);
  state_->context = mg_start(&callbacks, state_.get(), options.data());
  if (state_->context == nullptr) {
    mg_exit_library();
    throw std::runtime_error(fmt::format("cannot serve HTTP on {}: {}; name another --http", port,
                                         cause_in(state_->first_complaint)));
  }
  mg_server_port bound{};
  mg_get_server_ports(state_->context, 1, &bound);
  state_->address.port = static_cast<std::uint16_t>(bound.port);
}

HttpServer::~HttpServer() {
  // CivetWeb sees that it should stop only when a viewer connects, or after two seconds.
  const auto stopped = std::async(std::launch::async, mg_stop, state_->context);
  if (stopped.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) knock(state_->address);
  stopped.wait();
  mg_exit_library();
}

const Address& HttpServer::address() const { return state_->address; }

}  // namespace primeherd
