#include "coordinator/monitor/web/web_monitor.hpp"

#include "coordinator/monitor/web/http_server.hpp"
#include "coordinator/monitor/web/observer.hpp"
#include "coordinator/monitor/web/page_files.hpp"

namespace primeherd {
namespace {

constexpr std::uint16_t kDefaultWebPort = 6162;
constexpr std::string_view kJson = "application/json";
constexpr std::string_view kCurvesPath = "/api/curves/";

std::string_view content_type_of(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  if (name.ends_with(".svg")) return "image/svg+xml";
  return "text/javascript; charset=utf-8";
}

HttpReply not_found() {
  return {.status = 404, .body = "There is nothing here; try /, /metrics or /healthz.\n"};
}

HttpReply health_of(const Sight& sight) {
  if (!sight.trouble) return {.body = "ok\n"};
  return {.status = 503, .body = "cannot commit: " + *sight.trouble + '\n'};
}

HttpReply curves_in(const Sight& sight, std::string_view job) {
  for (const auto& [id, json] : sight.curves_json) {
    if (to_string(id) == job) return {200, kJson, json};
  }
  return not_found();
}

HttpReply route(Observer& observer, std::string_view path) {
  if (const auto file = page_files().find(path == "/" ? "/index.html" : path); file != page_files().end())
    return {200, content_type_of(file->first), std::string(file->second)};
  const auto from_sight = [&observer](const auto& reply_from) -> HttpReply {
    if (const auto sight = observer.look()) return reply_from(*sight);
    return {.status = 503, .body = "the coordinator does not answer\n"};
  };
  if (path == "/healthz") return from_sight(health_of);
  if (path == "/metrics") {
    return from_sight([](const Sight& sight) {
      return HttpReply{200, "text/plain; version=0.0.4; charset=utf-8", sight.metrics};
    });
  }
  if (path == "/api/overview")
    return from_sight([](const Sight& sight) { return HttpReply{200, kJson, sight.overview_json}; });
  if (path.starts_with(kCurvesPath))
    return from_sight(
        [path](const Sight& sight) { return curves_in(sight, path.substr(kCurvesPath.size())); });
  return not_found();
}

}  // namespace

Address parse_web_address(std::string_view text) {
  Address address = parse_address(text, kDefaultWebPort);
  if (address.host == "*" && text.find('*') == text.npos) address.host = "127.0.0.1";
  return address;
}

struct WebMonitor::Parts {
  Parts(const StateDirectory& directory, const Address& address, const Flag& stop)
      : observer(directory),
        http(
            address, [this](std::string_view path) { return route(observer, path); }, stop) {}

  Observer observer;
  HttpServer http;
};

WebMonitor::WebMonitor(const StateDirectory& directory, const Address& address, const Flag& stop)
    : parts_(std::make_unique<Parts>(directory, address, stop)) {}

WebMonitor::~WebMonitor() { parts_->observer.stop(); }

const Address& WebMonitor::address() const { return parts_->http.address(); }

}  // namespace primeherd
