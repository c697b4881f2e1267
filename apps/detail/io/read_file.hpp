// The one place where users' files are read and decoded.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace fluxlb::detail {

/// What `decode_text` puts in place of bytes that it cannot decode.
inline constexpr std::string_view undecodable = "\xEF\xBF\xBD";

/// Replaces a leading "~" or "~user" by that home directory, as a shell does.
std::string with_home(const std::string& path);

/// Throws InputError unless `path` can be opened and is no directory.
void require_readable(const std::string& path);

/// Throws InputError if the file cannot be read or is larger than the limit.
std::string read_file(const std::string& path, std::size_t max_mebibytes);

/// From UTF-8, UTF-16 or UTF-32 with any line ending, to UTF-8 with '\n' and no byte-order mark.
std::string decode_text(std::string_view bytes);

}  // namespace fluxlb::detail
