#include "tests/bench/load/crowd.hpp"

#include <fmt/format.h>
#include <sys/epoll.h>
#include <unistd.h>

#include <deque>
#include <random>
#include <set>
#include <sstream>

#include "common/protocol/codec.hpp"
#include "common/system/console.hpp"
#include "common/system/resources.hpp"
#include "common/transport/sockets.hpp"
#include "proto/work.pb.h"
#include "tests/bench/load/measure.hpp"

namespace primeherd::load {
namespace {

constexpr std::string_view kChildFlag = "--as-crowd";
constexpr std::size_t kWorkersPerProcess = 2500;

/// One process's part of a crowd. It prints a line for each event: a letter and a number.
class Troupe {
 public:
  explicit Troupe(const Crowd& crowd) : crowd_(crowd), client_key_(transport_key_of(crowd.token.invite)) {
    context_.set(zmq::ctxopt::max_sockets, static_cast<int>(crowd.workers) + 1);
    for (std::size_t i = 0; i < crowd.workers; ++i) {
      actors_.emplace_back();
      schedule(i, crowd.start + (crowd.settled - crowd.start) * 0.8 * i / crowd.workers);
    }
  }

  std::string play() {
    std::array<epoll_event, 256> ready{};
    while (steady_now() < crowd_.end) {
      const Seconds due = std::min(agenda_.empty() ? crowd_.end : agenda_.begin()->first, crowd_.end);
      const int count =
          epoll_wait(poller_.get(), ready.data(), ready.size(), poll_milliseconds(due - steady_now()));
      for (int i = 0; i < count; ++i) listen(ready[i].data.u64);
      // A few at a time, so that a reply is not kept waiting by our own work.
      for (int i = 0; i < 16 && !agenda_.empty() && agenda_.begin()->first <= steady_now(); ++i)
        speak(agenda_.extract(agenda_.begin()).value().second);
    }
    for (const Actor& actor : actors_) {
      if (actor.sent) note_wait(actor);
    }
    return std::move(log_);
  }

 private:
  struct Actor {
    SigningKey key{random_secret()};
    zmq::socket_t socket;
    std::uint64_t requests = 0;
    std::optional<Seconds> sent;
    Seconds due{};
    std::optional<Assignment> task;
    Seconds task_end{};
    bool has_had_task = false;
  };

  void schedule(std::size_t index, Seconds due) {
    agenda_.erase({actors_[index].due, index});
    agenda_.emplace(actors_[index].due = due, index);
  }

  void connect(std::size_t index) {
    zmq::socket_t& socket = actors_[index].socket = zmq::socket_t(context_, zmq::socket_type::dealer);
    socket.set(zmq::sockopt::linger, 0);
    socket.set(zmq::sockopt::curve_serverkey, as_text(crowd_.token.coordinator));
    socket.set(zmq::sockopt::curve_publickey, as_text(client_key_));
    socket.set(zmq::sockopt::curve_secretkey, as_text(crowd_.token.invite));
    socket.connect(prepare_for_tcp(socket, crowd_.token.address));
    epoll_event interest{EPOLLIN, {.u64 = index}};
    if (epoll_ctl(poller_.get(), EPOLL_CTL_ADD, socket.get(zmq::sockopt::fd), &interest) != 0)
      throw_errno("cannot watch a socket");
  }

  void speak(std::size_t index) {
    Actor& actor = actors_[index];
    wire::Request request;
    request.set_version(kProtocolVersion);
    request.set_id(++actor.requests);
    wire::Sender& sender = *request.mutable_sender();
    sender.set_machine_key(std::string(as_text(actor.key.public_key())));
    sender.set_session(1);
    sender.set_host("node-" + std::to_string(index));
    sender.set_threads(1);
    sender.set_memory_bytes(SieveOptions{}.memory_bytes);
    if (!actor.task) {
      request.mutable_ask();
    } else if (const Seconds left = actor.task_end - steady_now(); left > Seconds{0}) {
      request.mutable_heartbeat()->set_lease(static_cast<std::uint64_t>(actor.task->lease));
      request.mutable_heartbeat()->set_fraction(1 - left / crowd_.task_time);
    } else {
      const Claim claim{crowd_.token.coordinator, *actor.task,
                        std::make_shared<SieveOutput>(invented_counts(actor.task->work.interval))};
      encode(sign_claim(claim, actor.key), *request.mutable_report()->mutable_result());
      request.mutable_report()->mutable_next();
      actor.task.reset();
    }
    actor.sent = steady_now();
    if (!actor.socket) connect(index);
    actor.socket.send(zmq::buffer(request.SerializeAsString()), zmq::send_flags::none);
    listen(index);  // the descriptor signals only what happens after a read has found nothing
  }

  void listen(std::size_t index) {
    Actor& actor = actors_[index];
    for (zmq::message_t bytes; actor.socket.recv(bytes, zmq::recv_flags::dontwait);) {
      wire::Reply reply;
      if (!reply.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) || reply.has_refusal())
        throw std::runtime_error("a request was refused: " + reply.refusal().text());
      if (reply.id() != 0) {
        take(index, reply);
      } else if (!actor.sent) {
        schedule(index, steady_now());
      }
    }
  }

  void take(std::size_t index, const wire::Reply& reply) {
    Actor& actor = actors_[index];
    const Seconds now = steady_now();
    note_wait(actor);
    actor.sent.reset();
    if (reply.has_receipt()) {
      if (reply.receipt().outcome() != wire::Receipt::ACCEPTED)
        throw std::runtime_error("a result was not accepted: " + reply.receipt().reason());
      if (now >= crowd_.settled && now < crowd_.end) log_ += "a 1\n";
    }
    if (reply.drop()) actor.task.reset();
    if (reply.has_task()) {
      actor.task = decode(reply.task());
      const bool is_first = !std::exchange(actor.has_had_task, true);
      actor.task_end = now + crowd_.task_time * (is_first ? std::uniform_real_distribution()(random_) : 1);
    }
    const Seconds advised = now + Seconds{reply.next_request_ms() / 1000.0};
    schedule(index, actor.task ? std::min(actor.task_end, advised) : advised);
  }

  void note_wait(const Actor& actor) {
    const Seconds now = steady_now();
    if (actor.requests == 1) log_ += fmt::format("f {}\n", (now - *actor.sent).count());
    if (now >= crowd_.settled) log_ += fmt::format("w {}\n", (now - *actor.sent).count());
  }

  const Crowd crowd_;
  const PublicKey client_key_;
  zmq::context_t context_;
  const Descriptor poller_{epoll_create1(EPOLL_CLOEXEC)};
  std::deque<Actor> actors_;
  std::set<std::pair<Seconds, std::size_t>> agenda_;
  std::mt19937_64 random_{random_number()};
  std::string log_;
};

void add_log(const std::string& log, CrowdReport& report) {
  std::istringstream lines(log);
  char kind = 0;
  for (double number = 0; lines >> kind >> number;) {
    if (kind == 'a') ++report.accepted;
    if (kind == 'w') report.waits.emplace_back(number);
    if (kind == 'f') report.first_waits.emplace_back(number);
  }
}

}  // namespace

CrowdReport run_crowd(const Crowd& crowd, const std::function<void()>& meanwhile) {
  std::deque<Process> troupes;
  for (std::size_t started = 0; started < crowd.workers; started += kWorkersPerProcess) {
    testing::Words words{"/proc/self/exe", std::string(kChildFlag), to_string(crowd.token),
                         std::to_string(std::min(kWorkersPerProcess, crowd.workers - started))};
    for (const Seconds time : {crowd.task_time, crowd.start, crowd.settled, crowd.end})
      words.push_back(std::to_string(time.count()));
    troupes.emplace_back(words);
  }
  meanwhile();
  sleep_until(crowd.end);
  CrowdReport report;
  for (Process& troupe : troupes) {
    const testing::Finished finished = troupe.wait();
    if (finished.status != 0) throw std::runtime_error("the workers failed: " + finished.err);
    add_log(finished.out, report);
  }
  return report;
}

void play_if_child(int argc, const char* const* argv) {
  if (argc != 8 || argv[1] != kChildFlag) return;
  const auto time = [argv](int place) { return Seconds{std::stod(argv[place])}; };
  try {
    raise_descriptor_limit();
    Troupe troupe({parse_token(argv[2]), std::stoul(argv[3]), time(4), time(5), time(6), time(7)});
    console::print(troupe.play());
    // Hanging up at once would be a burst of load on those that still measure.
    sleep_until(time(7) + Seconds{0.2});
    _exit(0);
  } catch (const std::exception& error) {
    console::warn(error.what());
    _exit(1);
  }
}

}  // namespace primeherd::load
