#include "tests/support/site.hpp"

#include <google/protobuf/util/json_util.h>

#include <sstream>

namespace primeherd::testing {

Words split(const std::string& text, char separator) {
  Words words;
  std::istringstream stream(text);
  for (std::string word; std::getline(stream, word, separator);) {
    if (!word.empty() || separator != ' ') words.push_back(word);
  }
  return words;
}

void parse_json(const std::string& text, google::protobuf::Message& message) {
  if (!google::protobuf::util::JsonStringToMessage(text, &message).ok())
    throw std::runtime_error("bad JSON: " + text);
}

std::unique_ptr<Process> Site::start(const Words& arguments, std::string_view input) const {
  return std::make_unique<Process>(launcher + Words{programs + "primeherd"} + arguments,
                                   environment + Words{"PRIMEHERD_STATE=" + state()}, input);
}

std::unique_ptr<Process> Site::start(const std::string& line) const { return start(split(line)); }

Finished Site::run(const std::string& line, std::string_view input) const {
  return start(split(line), input)->wait();
}

std::string Site::answer(const std::string& line) const {
  Finished finished = run(line);
  if (finished.status != 0) throw std::runtime_error("primeherd " + line + " failed: " + finished.err);
  if (finished.out.ends_with('\n')) finished.out.pop_back();
  return finished.out;
}

std::unique_ptr<Process> Site::serve(const std::string& options) {
  auto server = start("serve --threads 1 --listen " + address_ + " " + options);
  if (!server->says("Listening on ")) throw std::runtime_error("serve failed: " + server->err());
  address_ = status().listen();
  return server;
}

std::unique_ptr<Process> Site::worker(const std::string& token, const std::string& home,
                                      const Words& options) const {
  const Words usual{
      programs + "primeherd-worker", "--state", scratch / home, "--threads", "1", "--priority", "normal"};
  return std::make_unique<Process>(launcher + usual + options,
                                   environment + Words{"PRIMEHERD_JOIN=" + token});
}

view::Status Site::status() const {
  view::Status shown;
  parse_json(answer("status --json"), shown);
  return shown;
}

view::Job Site::job(const std::string& id) const {
  view::Status shown;
  parse_json(answer("status --json " + id), shown);
  return shown.jobs(0);
}

view::Workers Site::workers() const {
  view::Workers shown;
  parse_json(answer("workers --json"), shown);
  return shown;
}

}  // namespace primeherd::testing
