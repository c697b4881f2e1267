#include <fluxlb/backends/detail/platform/vector_maths.hpp>

#include <cstring>

#include <fluxlb/dsl/detail/graph/operations.hpp>

// Only the `finz` functions take the same path whatever the other lanes hold.
#if defined(FLUXLB_HAS_SLEEF) && defined(__AVX512F__)
#define FLUXLB_SLEEF(name) Sleef_finz_##name##f16_u10avx512f, Sleef_finz_##name##d8_u10avx512f
#elif defined(FLUXLB_HAS_SLEEF) && defined(__AVX2__) && defined(__FMA__)
#define FLUXLB_SLEEF(name) Sleef_finz_##name##f8_u10avx2, Sleef_finz_##name##d4_u10avx2
#endif

#ifdef FLUXLB_SLEEF
#include <sleef.h>
#endif

namespace fluxlb::detail {
namespace {

template <class Real>
struct Lanes {
  const Real* a;
  const Real* b;
  Real* out;
  int count;

  template <Op op>
  void run() const {
    if constexpr (is_costly(op)) {
      for (int l = 0; l < count; ++l) out[l] = call<op>(a[l], b[l]);
    }
  }

  /// Gives false if the lanes are no whole vectors.
  template <class Result, class Vector, class... Second>
  bool in_vectors(Result (*function)(Vector, Second...)) const {
    constexpr int width = sizeof(Vector) / sizeof(Real);
    if (count % width != 0) return false;
    const auto load = [](const Real* numbers) {
      Vector vector;
      std::memcpy(&vector, numbers, sizeof vector);
      return vector;
    };
    for (int l = 0; l < count; l += width) {
      const Vector result = function(load(a + l), static_cast<Second>(load(b + l))...);
      std::memcpy(out + l, &result, sizeof result);
    }
    return true;
  }
};

#ifdef FLUXLB_SLEEF
template <class Real>
bool map_with_sleef(Op op, const Lanes<Real>& lanes) {
  const auto with = [&](auto in_float, auto in_double) {
    if constexpr (std::is_same_v<Real, float>) {
      return lanes.in_vectors(in_float);
    } else {
      return lanes.in_vectors(in_double);
    }
  };
  switch (op) {
    case Op::exp: return with(FLUXLB_SLEEF(exp));
    case Op::log: return with(FLUXLB_SLEEF(log));
    case Op::sin: return with(FLUXLB_SLEEF(sin));
    case Op::cos: return with(FLUXLB_SLEEF(cos));
    case Op::tanh: return with(FLUXLB_SLEEF(tanh));
    case Op::erf: return with(FLUXLB_SLEEF(erf));
    case Op::atan: return with(FLUXLB_SLEEF(atan));
    case Op::pow: return with(FLUXLB_SLEEF(pow));
    default: return false;
  }
}
#endif

}  // namespace

template <class Real>
void map_costly(Op op, const Real* a, const Real* b, Real* out, int count) {
  const Lanes<Real> lanes{a, b, out, count};
#ifdef FLUXLB_SLEEF
  if (map_with_sleef(op, lanes)) return;
#endif
  dispatch(op, lanes);
}

template void map_costly(Op, const float*, const float*, float*, int);
template void map_costly(Op, const double*, const double*, double*, int);

}  // namespace fluxlb::detail
