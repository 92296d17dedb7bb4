#pragma once

#include <functional>
#include <memory>

#include "common/transport/address.hpp"

namespace primeherd {

struct HttpReply {
  int status = 200;
  std::string_view content_type = "text/plain; charset=utf-8";
  std::string body;
};

/// Answers GET and HEAD on threads of its own, and refuses every other method. The size of a request, its
/// time and the number at once are bounded.
class HttpServer {
 public:
  /// Called on any of those threads. What it throws becomes status 500.
  using Handler = std::function<HttpReply(std::string_view path)>;

  /// Throws if it cannot listen. `stop` cuts the lookup of a name short.
  HttpServer(const Address& address, Handler handler, const Flag& stop);
  /// Waits for the handlers that are running.
  ~HttpServer();

  /// With the port that was chosen.
  [[nodiscard]] const Address& address() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace primeherd
