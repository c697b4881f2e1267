#include <fluxlb/backends/detail/platform/messages.hpp>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <string_view>
#include <vector>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/detail/platform/mpi.hpp>

#if defined(FLUXLB_HAS_MPI) && defined(OPEN_MPI) && __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

namespace fluxlb::detail {

#ifdef FLUXLB_HAS_MPI

struct Messages::Requests {
  /// `post` is MPI_Isend or MPI_Irecv, which keep the order of the pieces.
  template <class Post, class Bytes>
  void start(Post post, Bytes bytes, std::size_t longest, int rank, int tag) {
    for (std::size_t first = 0; first < bytes.size(); first += longest) {
      post(bytes.data() + first, static_cast<int>(std::min(longest, bytes.size() - first)),
           MPI_BYTE, rank, tag, communicator(), &open.emplace_back());
    }
  }

  std::vector<MPI_Request> open;
};

void Messages::send(int rank, std::span<const std::byte> bytes, int tag) {
  requests_->start(MPI_Isend, bytes, longest_, rank, tag);
}

void Messages::receive(int rank, std::span<std::byte> bytes, int tag) {
  requests_->start(MPI_Irecv, bytes, longest_, rank, tag);
}

void Messages::wait() {
  std::vector<MPI_Request>& open = requests_->open;
  if (!open.empty()) MPI_Waitall(static_cast<int>(open.size()), open.data(), MPI_STATUSES_IGNORE);
  open.clear();
}

#else

struct Messages::Requests {};

void Messages::send(int /*rank*/, std::span<const std::byte> /*bytes*/, int /*tag*/) {
  throw std::logic_error("without MPI there is no other rank");
}

void Messages::receive(int rank, std::span<std::byte> bytes, int tag) { send(rank, bytes, tag); }
void Messages::wait() {}

#endif

Messages::Messages(std::size_t longest)
    : longest_(longest), requests_(std::make_unique<Requests>()) {}
Messages::Messages(Messages&&) noexcept = default;
Messages& Messages::operator=(Messages&&) noexcept = default;
Messages::~Messages() = default;

bool mpi_takes_device_memory() {
  if (Buffer::is_on_host()) return true;
  if (const char* said = std::getenv("FLUXLB_CUDA_AWARE_MPI")) return said != std::string_view("0");
#if defined(MPIX_GPU_SUPPORT_CUDA)  // MPICH 4
  int supported = 0;
  return MPIX_GPU_query_support(MPIX_GPU_SUPPORT_CUDA, &supported) == MPI_SUCCESS && supported != 0;
#elif defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT  // Open MPI
  return MPIX_Query_cuda_support() == 1;
#else
  return false;
#endif
}

}  // namespace fluxlb::detail
