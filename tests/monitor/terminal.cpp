#include "tests/monitor/terminal.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <array>

#include "tests/monitor/helpers.hpp"

namespace primeherd::testing {
namespace {

constexpr std::string_view kHome = "\033[H";

std::string without_control_codes(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\033') {
      while (i < text.size() && std::isalpha(static_cast<unsigned char>(text[i])) == 0) ++i;
    } else if (text[i] != '\r') {
      plain += text[i];
    }
  }
  return plain;
}

}  // namespace

Terminal::Terminal(const Site& site, const std::string& arguments, const Words& environment)
    : master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  if (!master_ || unlockpt(master_.get()) != 0) throw_errno("cannot make a terminal");
  const std::string device = ptsname(master_.get());
  slave_ = Descriptor(open(device.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  resize(80, 24);
  first_mode_ = mode();
  process_.emplace(
      Words{"sh", "-c", R"(exec setsid --ctty "$@" <"$0" >"$0")", device, "env", "TERM=xterm", "NO_COLOR="} +
      environment + Words{program("primeherd"), "--state", site.state()} + split(arguments));
}

void Terminal::type(std::string_view keys) const {
  if (!write_all(master_.get(), keys)) throw_errno("cannot type");
}

void Terminal::resize(unsigned short columns, unsigned short rows) const {
  const winsize size{rows, columns};
  ioctl(master_.get(), TIOCSWINSZ, &size);
}

const std::string& Terminal::output() {
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(master_.get(), buffer.data(), buffer.size())) > 0;)
    output_.append(buffer.data(), count);
  return output_;
}

Words Terminal::frame() {
  const std::size_t footer = output().rfind("q quits");
  if (footer == std::string::npos) return {};
  const std::size_t start = output_.rfind(kHome, footer);
  return split(without_control_codes(output_.substr(start, output_.find(kHome, footer) - start)), '\n');
}

bool Terminal::shows(std::string_view text) {
  return eventually([&] {
    const Words rows = frame();
    return std::any_of(rows.begin(), rows.end(), [text](const std::string& row) { return has(row, text); });
  });
}

std::string Terminal::mode() const {
  termios now{};
  tcgetattr(slave_.get(), &now);
  return std::to_string(now.c_lflag) + " " + std::to_string(now.c_iflag) +
         std::string(std::begin(now.c_cc), std::end(now.c_cc));
}

bool Terminal::is_as_found() {
  const auto is_undone = [this](const char* change, const char* reverse) {
    const std::size_t changed = output().rfind(change);
    return changed == std::string::npos || output_.find(reverse, changed) != std::string::npos;
  };
  return mode() == first_mode_ && is_undone("\033[?1049h", "\033[?1049l") &&
         is_undone("\033[?25l", "\033[?25h") && is_undone("\033[?7l", "\033[?7h");
}

}  // namespace primeherd::testing
