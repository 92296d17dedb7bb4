#include "tests/monitor/browser.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>

#include "common/protocol/json.hpp"
#include "tests/monitor/helpers.hpp"
#include "tests/support/skip.hpp"

namespace primeherd::testing {
namespace {

using google::protobuf::Struct;

Descriptor open_new_pipe(const std::string& path, int flags) {
  mkfifo(path.c_str(), S_IRUSR | S_IWUSR);
  Descriptor pipe(open(path.c_str(), O_RDWR | O_CLOEXEC | flags));
  if (!pipe) throw_errno("cannot make " + path);
  return pipe;
}

std::string in_quotes(const std::string& text) {
  google::protobuf::Value value;
  value.set_string_value(text);
  return to_json(value);
}

}  // namespace

bool has_browser() {
  const bool found = Process({"sh", "-c", "command -v chromium"}).wait().status == 0;
  if (!found) report_skip("there is no chromium on the PATH");
  return found;
}

Browser::Browser(const std::string& url)
    : commands_(open_new_pipe(scratch_ / "commands", 0)),
      replies_(open_new_pipe(scratch_ / "replies", O_NONBLOCK)) {
  Words command{"sh", "-c", R"(exec "$@" 3<"$0/commands" 4>"$0/replies")", scratch_.path(), "chromium"};
  command =
      command + split(
                    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
                    "--disable-component-update --disable-sync --no-proxy-server --disable-dev-shm-usage "
                    "--remote-debugging-pipe");
  command.emplace_back("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
  command.push_back("--user-data-dir=" + scratch_ / "profile");
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  process_.emplace(command + Words{"about:blank"}, Words{"XDG_CONFIG_HOME=" + scratch_ / "config"});

  const std::string tab =
      call("Target.createTarget", R"({"url":"about:blank"})").fields().at("targetId").string_value();
  session_ = call("Target.attachToTarget", R"({"flatten":true,"targetId":)" + in_quotes(tab) + "}")
                 .fields()
                 .at("sessionId")
                 .string_value();
  call("Runtime.enable");
  call("Log.enable");
  call("Page.navigate", R"({"url":)" + in_quotes(url) + "}");
}

Browser::~Browser() {
  // Asked to close, it ends its own children before their directory goes.
  static_cast<void>(write_all(commands_.get(), std::string(R"({"id":0,"method":"Browser.close"})") + '\0'));
  static_cast<void>(eventually([this] { return process_->has_ended(); }));
}

std::string Browser::next_message() {
  const bool has_one = eventually([this] {
    std::array<char, 4096> buffer{};
    for (ssize_t count = 0; (count = read(replies_.get(), buffer.data(), buffer.size())) > 0;)
      unread_.append(buffer.data(), count);
    return unread_.find('\0') != std::string::npos || process_->has_ended();
  });
  const std::size_t end = unread_.find('\0');
  if (!has_one || end == std::string::npos)
    throw std::runtime_error("Chromium is silent: " + process_->err());
  std::string message = unread_.substr(0, end);
  unread_.erase(0, end + 1);
  return message;
}

Struct Browser::call(const std::string& method, const std::string& parameters) {
  const std::string session = session_.empty() ? "" : R"(,"sessionId":)" + in_quotes(session_);
  const std::string command =
      fmt::format(R"({{"id":{},"method":"{}","params":{}{}}})", ++last_id_, method, parameters, session);
  if (!write_all(commands_.get(), command + '\0')) throw_errno("cannot write to Chromium");
  for (;;) {
    const std::string text = next_message();
    if (!text.starts_with(fmt::format(R"({{"id":{},)", last_id_))) {
      if (has(text, "Runtime.exceptionThrown") || has(text, R"("source":"security")"))
        complaints_.push_back(text);
      continue;
    }
    Struct reply;
    parse_json(text, reply);
    if (!reply.fields().contains("result") || has(text, "exceptionDetails")) throw std::runtime_error(text);
    return reply.fields().at("result").struct_value();
  }
}

std::string Browser::evaluate(const std::string& expression) {
  const Struct result =
      call("Runtime.evaluate", R"({"expression":)" + in_quotes("String(" + expression + ")") + "}");
  return result.fields().at("result").struct_value().fields().at("value").string_value();
}

std::string Browser::text_of(const std::string& selector) {
  return evaluate("document.querySelector(" + in_quotes(selector) + ")?.textContent ?? ''");
}

int Browser::count_of(const std::string& selector) {
  return std::stoi(evaluate("document.querySelectorAll(" + in_quotes(selector) + ").length"));
}

void Browser::imitate_phone_in_the_dark() {
  call("Emulation.setDeviceMetricsOverride",
       R"({"width":360,"height":740,"deviceScaleFactor":1,"mobile":true})");
  call("Emulation.setEmulatedMedia", R"({"features":[{"name":"prefers-color-scheme","value":"dark"}]})");
}

}  // namespace primeherd::testing
