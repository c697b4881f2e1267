#include <fluxlb/apps/detail/io/read_file.hpp>

#include <fmt/format.h>
#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <system_error>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

namespace utf = boost::locale::utf;

template <class Unit>
std::basic_string<Unit> code_units(std::string_view bytes, bool big_endian) {
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t k = 0; k < units.size() * sizeof(Unit); ++k) {
    const std::size_t place = big_endian ? sizeof(Unit) - 1 - k % sizeof(Unit) : k % sizeof(Unit);
    units[k / sizeof(Unit)] |= static_cast<Unit>(static_cast<unsigned char>(bytes[k])) << 8 * place;
  }
  return units;
}

template <class Unit>
std::string to_utf8(std::basic_string_view<Unit> units) {
  constexpr utf::code_point byte_order_mark = 0xFEFF;
  constexpr utf::code_point no_break_space = 0xA0;
  constexpr utf::code_point dos_end_of_file = 0x1A;
  std::string text;
  text.reserve(units.size());
  utf::code_point previous = 0;
  for (auto next = units.begin(); next != units.end();) {
    const auto start = next;
    const utf::code_point point = utf::utf_traits<Unit>::decode(next, units.end());
    if (point == utf::illegal || point == utf::incomplete) {
      text += undecodable;
      next = start + 1;  // what follows may be a line's end
    } else if (point == '\r' || point == '\n') {
      if (previous != '\r' || point == '\r') text += '\n';
    } else if (point == no_break_space) {
      text += ' ';
    } else if (point != byte_order_mark && (point != dos_end_of_file || next != units.end())) {
      utf::utf_traits<char>::encode(point, std::back_inserter(text));
    }
    previous = point;
  }
  return text;
}

}  // namespace

std::string with_home(const std::string& path) {
  if (!path.starts_with('~')) return path;
  const std::size_t end = std::min(path.find('/'), path.size());
  const std::string user = path.substr(1, end - 1);
  // NOLINTBEGIN(concurrency-mt-unsafe): paths are read before any other thread starts.
  const char* home = user.empty() ? std::getenv("HOME") : nullptr;
  if (home == nullptr || *home == '\0') {
    const passwd* entry = user.empty() ? ::getpwuid(::getuid()) : ::getpwnam(user.c_str());
    home = entry != nullptr ? entry->pw_dir : nullptr;
  }
  // NOLINTEND(concurrency-mt-unsafe)
  if (home != nullptr) return home + path.substr(end);
  if (user.empty()) throw InputError("cannot find " + path + ", since HOME is not set");
  return path;
}

void require_readable(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0 || ::access(path.c_str(), R_OK) != 0) {
    throw InputError(
        fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  if (S_ISDIR(status.st_mode)) throw InputError(fmt::format("{} is a directory, not a file", path));
}

std::string read_file(const std::string& path, std::size_t max_mebibytes) {
  require_readable(path);
  const std::size_t limit = max_mebibytes << 20;
  const auto too_large = [&] {
    return InputError(fmt::format("{} is larger than the limit of {} MiB", path, max_mebibytes));
  };
  struct stat status {};
  if (::stat(path.c_str(), &status) == 0 && std::cmp_greater(status.st_size, limit)) {
    throw too_large();
  }
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (file.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), file.gcount());
    if (bytes.size() > limit) throw too_large();  // a pipe states no size
  }
  if (!file.eof()) throw InputError(fmt::format("cannot read {}", path));
  return bytes;
}

std::string decode_text(std::string_view bytes) {
  // Without a mark, the zero bytes of the first character tell the encoding: it is ASCII.
  const auto zero = [bytes](std::size_t k) { return k < bytes.size() && bytes[k] == '\0'; };
  const bool big_endian = zero(0) || bytes.starts_with("\xFE\xFF");
  if ((zero(0) && zero(1)) || (zero(2) && zero(3))) {
    return to_utf8<char32_t>(code_units<char32_t>(bytes, big_endian));
  }
  if (big_endian || zero(1) || bytes.starts_with("\xFF\xFE")) {
    return to_utf8<char16_t>(code_units<char16_t>(bytes, big_endian));
  }
  return to_utf8(bytes);
}

}  // namespace fluxlb::detail
