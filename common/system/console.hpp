#pragma once
// All that the programs print. Any thread may call these.

#include <cstddef>
#include <exception>
#include <string>
#include <string_view>

namespace primeherd::console {

/// Whoever read standard output has gone, as `head` does. The program ends quietly.
struct OutputClosed : std::exception {};

/// Writes to standard output at once. Throws if it cannot.
void print(std::string_view text);

/// A line on standard error, as plain text.
void warn(std::string_view line);
/// The same, unless quiet.
void note(std::string_view line);
/// A note that starts with the time, for programs that run unattended.
void log(std::string_view line);
/// The same for trouble, which is shown even when quiet.
void log_trouble(std::string_view line);
void set_quiet(bool quiet);

/// Whether the descriptor is a terminal on which control codes are welcome.
bool is_interactive(int descriptor);

struct Size {
  std::size_t columns = 80;
  std::size_t rows = 24;
};
Size terminal_size(int descriptor);

/// Rewrites the terminal's last line; an empty text removes it. Does nothing unless standard error is
/// interactive and we are not quiet.
void show_progress(std::string_view line);

/// "[#####.....]", with `cells` characters between the brackets.
std::string bar(double fraction, std::size_t cells);

}  // namespace primeherd::console
