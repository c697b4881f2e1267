// A system's model, and the compile error for a mistake in its listing.
#pragma once

#include <fluxlb/dsl/detail/model.hpp>

namespace fluxlb::detail {

template <class System>
inline constexpr Model model_of = System::declare();

/// The compiler prints the template argument, and with it the user's own names.
template <Message Mistake>
consteval void mistake_in_listing() {
#if defined(__clang__) && __clang_major__ >= 18  // it shortens arguments, but computes messages
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wc++26-extensions"
  static_assert(Mistake.empty(), Mistake.view());
#pragma clang diagnostic pop
#else
  static_assert(Mistake.empty(), "fluxlb: the listing has the mistake that is quoted above");
#endif
}

/// Whether the listing is sound. If it is not, that is a compile error, and callers should leave
/// out all that would add others.
template <class System>
consteval bool check_listing() {
  if constexpr (!model_of<System>.error.empty()) mistake_in_listing<model_of<System>.error>();
  return model_of<System>.error.empty();
}

}  // namespace fluxlb::detail
