#pragma once
// The one way in which a file that a person saved, be it a config, a token or a table, becomes text.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace primeherd {

/// As `read_file`, but the name "-" stands for standard input.
std::optional<std::string> read_file_or_input(const std::string& name, std::size_t limit);

/// Turns UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, into UTF-8 without one, and every kind
/// of line end into `\n`. Bytes of an older code page stay as they are: nothing says which page it is, and
/// in a path they name the file. Throws InputError, "line N: cause", for what is not text.
std::string decode_text(std::string bytes);

/// The lines of decoded text, without their ends. Line N is at index N - 1.
std::vector<std::string_view> lines_of(std::string_view text);

/// Removes the blanks at both ends, with the no-break spaces and invisible marks that pasting brings along.
std::string_view trim_pasted(std::string_view text);

/// The text with its ASCII letters in lower case.
std::string lower_case(std::string_view text);

}  // namespace primeherd
