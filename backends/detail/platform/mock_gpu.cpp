#include <fluxlb/backends/detail/platform/mock_gpu.hpp>

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <list>
#include <new>
#include <numeric>
#include <random>
#include <span>
#include <utility>
#include <vector>

namespace fluxlb::detail::mock_gpu {
namespace {

constexpr std::byte poison{0xff};  // NaN in either precision, and -1 as an index

std::size_t page_bytes() { return sysconf(_SC_PAGESIZE); }

std::size_t rounded_up(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

void report(const char* mistake, const std::string& label) {
  std::fprintf(stderr, "mock GPU: %s %s\n", mistake, label.c_str());
}

/// Laid out as [guard page][slack][data][guard page], so the first word past the data faults.
class Allocation {
 public:
  Allocation(std::string label, std::size_t bytes) : label_(std::move(label)) {
    const std::size_t inner = rounded_up(bytes, page_bytes());
    const std::size_t outer = inner + 2 * page_bytes();
    void* start = mmap(nullptr, outer, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    mapping_ = {static_cast<std::byte*>(start), outer};
    pages_ = mapping_.subspan(page_bytes(), inner);
    data_ = pages_.last(rounded_up(bytes, sizeof(double)));
    open();
    std::ranges::fill(pages_, poison);
    close();
  }
  Allocation(const Allocation&) = delete;
  Allocation& operator=(const Allocation&) = delete;

  ~Allocation() {
    open();
    const std::span slack = pages_.first(pages_.size() - data_.size());
    if (std::ranges::count(slack, poison) != std::ssize(slack)) {
      report("a write before the start of", label_);
      std::abort();
    }
    munmap(mapping_.data(), mapping_.size());
  }

  void* data() const { return data_.data(); }
  void open() const { mprotect(pages_.data(), pages_.size(), PROT_READ | PROT_WRITE); }
  void close() const {
    if (!exposed_) mprotect(pages_.data(), pages_.size(), PROT_NONE);
  }
  void expose() {
    if (!std::exchange(exposed_, true)) open();
  }

  void explain_fault_at(const void* address) const {
    const auto within = [&](std::span<std::byte> range) {
      return address >= range.data() && address < range.data() + range.size();
    };
    if (!within(mapping_)) return;
    report(within(data_) ? "the host touched" : "an access past the ends of", label_);
  }

 private:
  std::string label_;
  std::span<std::byte> mapping_;
  std::span<std::byte> pages_;
  std::span<std::byte> data_;
  bool exposed_ = false;
};

struct Launch {
  Index first;
  Index count;
  std::function<void(Index)> body;
};

/// Like a stream, it serves one thread of the host.
struct Device {
  std::list<Allocation> allocations;
  std::vector<Launch> waiting;
  Counts counts;
  std::mt19937_64 random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a failure must be repeatable
  struct sigaction earlier_handler {};
};

Device& device();

/// On the return the access faults again, and meets the handler that was there before.
void explain_fault(int /*signal*/, siginfo_t* fault, void* /*context*/) {
  for (const Allocation& each : device().allocations) each.explain_fault_at(fault->si_addr);
  sigaction(SIGSEGV, &device().earlier_handler, nullptr);
}

/// Never destroyed, since a static object may hold its memory.
Device& device() {
  static Device* const instance = [] {
    auto* made = new Device;
    struct sigaction handler {};
    handler.sa_sigaction = explain_fault;
    handler.sa_flags = SA_SIGINFO;
    sigaction(SIGSEGV, &handler, &made->earlier_handler);
    return made;
  }();
  return *instance;
}

/// A stride that shares no factor with the count visits each index once.
void run_shuffled(const Launch& launch) {
  std::uniform_int_distribution<Index> any(0, launch.count - 1);
  Index stride = any(device().random);
  while (std::gcd(stride, launch.count) != 1) ++stride;
  Index offset = any(device().random);
  for (Index done = 0; done < launch.count; ++done) {
    launch.body(launch.first + offset);
    offset = (offset + stride) % launch.count;
  }
}

/// Runs the waiting launches and then `work`, with the memory open.
void catch_up(const std::function<void()>& work) {
  for (const Allocation& each : device().allocations) each.open();
  for (const Launch& launch : std::exchange(device().waiting, {})) run_shuffled(launch);
  work();
  for (const Allocation& each : device().allocations) each.close();
}

}  // namespace

Counts counts() { return device().counts; }

std::shared_ptr<void> allocate(const std::string& label, std::size_t bytes) {
  ++device().counts.allocations;
  std::list<Allocation>& all = device().allocations;
  const auto allocation = all.emplace(all.end(), label, bytes);
  return {allocation->data(), [allocation](void* /*data*/) {
            fence();
            device().allocations.erase(allocation);
          }};
}

void expose(const void* memory) {
  for (Allocation& each : device().allocations) {
    if (each.data() == memory) each.expose();
  }
}

void launch(Index first, Index last, std::function<void(Index)> body) {
  ++device().counts.launches;
  device().waiting.push_back({first, last - first, std::move(body)});
}

void fence() {
  if (!device().waiting.empty()) catch_up([] {});
}

void copy(void* to, const void* from, std::size_t bytes) {
  ++device().counts.copies;
  catch_up([&] { std::memcpy(to, from, bytes); });
}

}  // namespace fluxlb::detail::mock_gpu
