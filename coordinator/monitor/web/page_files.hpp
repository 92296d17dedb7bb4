#pragma once

#include <map>
#include <string_view>

namespace primeherd {

/// The text of each file under page/, by a slash and its name.
const std::map<std::string_view, std::string_view>& page_files();

}  // namespace primeherd
