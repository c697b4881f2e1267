#include <fluxlb/backends/detail/subdomain/halo.hpp>

#include <fluxlb/backends/detail/platform/mpi.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>

#if defined(FLUXLB_HAS_MPI) && defined(OPEN_MPI) && __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

namespace fluxlb::detail {

#ifdef FLUXLB_HAS_MPI

namespace {

bool mpi_takes_device_memory() {
#if defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
  if (MPIX_Query_cuda_support() == 1) return true;
#endif
  // Other MPIs cannot be asked.
  return Buffer::is_on_host() || std::getenv("FLUXLB_CUDA_AWARE_MPI") != nullptr;
}

}  // namespace

/// A device buffer, and a copy on the host if MPI needs one.
struct Parcel {
  explicit Parcel(Index bytes)
      : device("fluxlb::halo", bytes), host(mpi_takes_device_memory() ? 0 : bytes) {}
  void* for_mpi() { return host.empty() ? device.for_mpi() : host.data(); }

  Buffer device;
  std::vector<char> host;
};

struct Halo::Face {
  int direction;  // that leaves by it
  int rank;
  int numbers;
  Parcel out;
  Parcel in;
  MPI_Request requests[2]{MPI_REQUEST_NULL, MPI_REQUEST_NULL};
};

Halo::Halo(const Subdomain& domain) : domain_(domain) {
  for (int q = 1; q < 7; ++q) {
    const int rank = domain.partition.neighbours[q];
    if (rank < 0) continue;
    const Index numbers = face_numbers(domain.frame.layout, axis_of(q));
    const Index bytes = numbers * domain.frame.populations.bytes();
    faces_.push_back({q, rank, static_cast<int>(numbers), Parcel(bytes), Parcel(bytes)});
  }
}

void Halo::send(int axis) {
  const Frame& frame = domain_.frame;
  MPI_Datatype type = frame.populations.single ? MPI_FLOAT : MPI_DOUBLE;
  for (Face& face : faces_) {
    if (axis_of(face.direction) != axis) continue;
    pack_leaving(
        {frame.layout, frame.populations, frame.parity, face.direction, face.out.device.data()});
    // This also waits until the last step's arrivals have been read.
    finish_launches();
    if (!face.out.host.empty()) face.out.device.download(face.out.host.data());
    MPI_Irecv(face.in.for_mpi(), face.numbers, type, face.rank, opposite(face.direction),
              MPI_COMM_WORLD, &face.requests[0]);
    MPI_Isend(face.out.for_mpi(), face.numbers, type, face.rank, face.direction, MPI_COMM_WORLD,
              &face.requests[1]);
  }
}

void Halo::receive() {
  const Frame& frame = domain_.frame;
  for (Face& face : faces_) {
    MPI_Waitall(2, face.requests, MPI_STATUSES_IGNORE);
    if (!face.in.host.empty()) face.in.device.upload(face.in.host.data());
    unpack_arriving({frame.layout, frame.populations, frame.parity, opposite(face.direction),
                     face.in.device.data()});
  }
}

#else

struct Halo::Face {};
Halo::Halo(const Subdomain& domain) : domain_(domain) {}
void Halo::send(int /*axis*/) {}
void Halo::receive() {}

#endif

Halo::~Halo() = default;

}  // namespace fluxlb::detail
