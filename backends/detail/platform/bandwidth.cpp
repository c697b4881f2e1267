#include <fluxlb/backends/detail/platform/bandwidth.hpp>

#include <algorithm>
#include <array>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/launch.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// The numbers of each stream that one index covers.
constexpr Index run = on_host ? 4096 : 1;
constexpr Index line = on_host ? 8 : 1;

/// Memory serves several streams faster than one. They lie an odd number of lines apart.
template <int streams, int lookahead>
struct Update {
  double* numbers;
  Index length;

  FLUXLB_FUNCTION void operator()(Index index) const {
    for (Index first = index * run; first < (index + 1) * run; first += line) {
      for (int s = 0; s < streams; ++s) {
        double* x = numbers + s * length + first;
#ifndef __CUDACC__
        if (lookahead > 0) __builtin_prefetch(x + lookahead, 1);
#endif
        for (int i = 0; i < line; ++i) x[i] += 1;
      }
    }
  }
};

struct Triad {
  double* numbers;
  Index length;

  FLUXLB_INLINE static void apply(double* __restrict__ a, const double* __restrict__ b,
                                  const double* __restrict__ c) {
    for (Index i = 0; i < run; ++i) a[i] = b[i] + 3 * c[i];
  }
  FLUXLB_FUNCTION void operator()(Index index) const {
    double* a = numbers + index * run;
    apply(a, a + length, a + 2 * length);
  }
};

/// Sweeps until a gigabyte has moved, so that small arrays are timed well too.
template <class Sweep>
double bytes_per_second(const char* label, const Buffer& numbers, std::size_t count, int streams,
                        int moves) {
  const Index runs = (static_cast<Index>(count) - 4096) / streams / run;
  const Sweep sweep{numbers.data<double>(), runs * run + (on_host ? 72 : 0)};
  const double bytes = static_cast<double>(runs * run) * moves * sizeof(double);
  const int repeats = 1 + static_cast<int>(1e9 / bytes);
  const double seconds = seconds_on_all_ranks([&] {
    for (int r = 0; r < repeats; ++r) for_each_index(label, 0, runs, sweep);
  });
  return Runtime::ranks() * repeats * bytes / seconds;
}

template <int streams, int lookahead>
double sweep_in_place(const Buffer& numbers, std::size_t count) {
  return bytes_per_second<Update<streams, lookahead>>("fluxlb::update_sweep", numbers, count,
                                                      streams, 2 * streams);
}

constexpr std::array shapes{sweep_in_place<1, 0>, sweep_in_place<2, 0>,   sweep_in_place<4, 0>,
                            sweep_in_place<8, 0>, sweep_in_place<1, 256>, sweep_in_place<4, 128>,
                            sweep_in_place<8, 64>};

}  // namespace

Bandwidth::Bandwidth(std::size_t bytes)
    : count_(std::max<std::size_t>(bytes / sizeof(double), 1 << 16)),
      numbers_("fluxlb::bandwidth", count_ * sizeof(double)) {
  double best = 0;
  for (int shape = 0; shape < std::ssize(shapes); ++shape) {
    const double speed = std::max({update(shape), update(shape), update(shape)});
    if (speed > best) std::tie(best, shape_) = std::pair(speed, shape);
  }
}

double Bandwidth::update(int shape) const { return shapes[shape](numbers_, count_); }

double Bandwidth::triad() const {
  return bytes_per_second<Triad>("fluxlb::triad", numbers_, count_, 3, 3);
}

}  // namespace fluxlb::detail
