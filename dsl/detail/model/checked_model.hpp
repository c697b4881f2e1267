// A system's model, and the compile error for a mistake in its listing.
#pragma once

#include <cstddef>
#include <string_view>
#include <utility>

#include <fluxlb/dsl/detail/model/model.hpp>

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

/// The compiler prints the template arguments, and with them the user's own names.
template <Quote... Mistake>
consteval void mistake_in_listing() {
  static_assert(sizeof...(Mistake) == 0, "fluxlb: the listing has the mistake that is quoted here");
}

template <class System, std::size_t Length, std::size_t... Piece>
consteval void quote_mistake(std::index_sequence<Piece...>) {
  mistake_in_listing<Quote<Length>(model_of<System>.error.view().substr(Piece * Length))...>();
}

/// Whether the listing is sound. If it is not, that is a compile error, and callers should leave
/// out all that would add others.
template <class System>
consteval bool check_listing() {
  constexpr std::size_t length = model_of<System>.error.view().size();
  if constexpr (length > 0) {
#ifdef __clang__
    constexpr std::size_t piece = 32;  // it cuts longer strings short
#else
    constexpr std::size_t piece = length;
#endif
    quote_mistake<System, piece>(std::make_index_sequence<(length - 1) / piece + 1>());
  }
  return length == 0;
}

}  // namespace fluxlb::detail
