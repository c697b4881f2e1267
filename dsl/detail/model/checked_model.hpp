// A system's model, and the compile error for a mistake in its listing.
#pragma once

#include <cstddef>
#include <string_view>
#include <utility>

#include <fluxlb/dsl/detail/model/model.hpp>
#include <type_traits>

namespace fluxlb::detail {

template <class System>
inline constexpr Model model_of = System::declare();

/// Text that fills its array, as Clang needs in order to print it as text.
template <std::size_t Length>
struct Quote {
  char text[Length + 1];

  constexpr explicit Quote(std::string_view from) {
    for (std::size_t i = 0; i < Length; ++i) text[i] = i < from.size() ? from[i] : ' ';
    text[Length] = '\0';
  }
};

/// It is never defined. A compiler that needs it says so in the line of its error, with the text.
template <Quote... Text>
struct mistake_in_listing;

template <class System>
inline constexpr std::size_t mistake_length = model_of<System>.error.view().size();

/// Clang cuts longer strings short, so it gets whole words up to this length in each.
#ifdef __clang__
inline constexpr std::size_t longest_quote = 35;
#else
inline constexpr std::size_t longest_quote = sizeof(Message);
#endif

template <class System, std::size_t from, Quote... Text>
constexpr auto* quoted_mistake() {
  if constexpr (from >= mistake_length<System>) {
    return static_cast<mistake_in_listing<Text...>*>(nullptr);
  } else {
    constexpr std::size_t length = [] {
      const std::string_view rest = model_of<System>.error.view().substr(from);
      if (rest.size() <= longest_quote) return rest.size();
      const std::size_t blank = rest.rfind(' ', longest_quote - 1);
      return blank < longest_quote ? blank + 1 : longest_quote;
    }();
    return quoted_mistake<System, from + length, Text...,
                          Quote<length>(model_of<System>.error.view().substr(from))>();
  }
}

template <class System>
using Mistake = std::remove_pointer_t<decltype(quoted_mistake<System, 0>())>;

/// The type that a function returns. With a mistake in the listing, calling it is a compile error
/// at the caller's own line.
template <class System, class Result>
using IfSound = std::conditional_t<mistake_length<System> == 0, Result, Mistake<System>>;

/// With a mistake in the listing, that is a compile error. Callers should leave out all that would
/// add others.
template <class System>
constexpr void check_listing() {
  static_assert(sizeof(IfSound<System, char>) > 0);
}

}  // namespace fluxlb::detail
