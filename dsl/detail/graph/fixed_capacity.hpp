// Containers of fixed capacity: what a constant evaluation returns may not own heap memory.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace fluxlb::detail {

/// A list that drops what does not fit, and remembers that it did.
template <class T, int Capacity>
struct FixedList {
  T items[Capacity]{};
  int count = 0;
  bool overflowed = false;

  constexpr void push_back(const T& item) {
    if (count == Capacity) {
      overflowed = true;
    } else {
      items[count++] = item;
    }
  }
  constexpr int size() const { return count; }
  constexpr bool empty() const { return count == 0; }
  constexpr T& operator[](int i) { return items[i]; }
  constexpr const T& operator[](int i) const { return items[i]; }
  constexpr const T* begin() const { return items; }
  constexpr const T* end() const { return items + count; }
  constexpr std::span<const T> view() const { return {begin(), end()}; }
};

/// Text that is cut off at its capacity.
template <int Capacity>
struct FixedString {
  char chars[Capacity + 1]{};

  constexpr FixedString() = default;
  constexpr explicit FixedString(std::string_view text) { append(text); }

  constexpr std::string_view view() const { return chars; }
  constexpr bool empty() const { return chars[0] == '\0'; }

  template <class... Parts>
  constexpr FixedString& append(const Parts&... parts) {
    (append_part(parts), ...);
    return *this;
  }

 private:
  constexpr void append_part(std::string_view text) {
    std::size_t end = view().size();
    for (const char letter : text.substr(0, Capacity - end)) chars[end++] = letter;
  }
  constexpr void append_part(long long number) {
    if (number < 0) append_part("-");
    const long long magnitude = number < 0 ? -number : number;
    if (magnitude >= 10) append_part(magnitude / 10);
    append_part(std::string_view("0123456789").substr(magnitude % 10, 1));
  }
  template <int Other>
  constexpr void append_part(const FixedString<Other>& text) {
    append_part(text.view());
  }
};

inline constexpr int max_name_length = 47;
using Name = FixedString<max_name_length>;
using Message = FixedString<511>;

template <class... Parts>
constexpr Message message(const Parts&... parts) {
  Message text;
  text.append(parts...);
  return text;
}

}  // namespace fluxlb::detail
